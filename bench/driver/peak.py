"""Whether memory goes back to the system after a program drops its data."""

from statistics import median

from report import at_most, megabytes, table
from runs import checksum, interleave, require_agreement, workload

FLIPGC = ["plain", "precise", "generational"]
SECONDS = range(6)


def peak(options):
    heaps = options.chosen([*FLIPGC, "boehm", "glibc"])
    commands = {heap: workload("peak", heap, options.scale) for heap in heaps}
    results = interleave(commands, options.long_repeats)
    require_agreement(results, checksum)
    rss = {
        heap: [median(result.figure(f"rss{s}") for result in each) for s in SECONDS]
        for heap, each in results.items()
    }
    table(
        f"RSS after dropping {megabytes(results[heaps[0]][0].figure('live'))}",
        ["heap", "before", *(f"{second} s" for second in SECONDS[1:])],
        [[heap, *map(megabytes, sizes)] for heap, sizes in rss.items()],
    )
    for heap, (before, *_, after) in rss.items():
        if heap in FLIPGC:
            what = f"{heap}: RSS after {SECONDS[-1]} s (a tenth of that before)"
            at_most(what, after, before / 10, megabytes)


SECTIONS = {"peak": peak}
