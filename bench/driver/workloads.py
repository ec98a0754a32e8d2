"""trees, map and cache on every heap; at ten times the size; on two threads."""

from report import MB, at_least, at_most, megabytes, milliseconds, table
from runs import compare, pauses, run, workload

FLIPGC = ["precise", "generational", "plain"]
BY_HAND = ["glibc", "mimalloc"]

# For each workload: flipgc's build, its peer, and the ratio of time to reach.
TIME_TARGETS = {
    "trees": [
        ("precise", "boehm", 0.45),
        ("precise", "glibc", 0.85),
        ("generational", "boehm", 0.25),
        ("generational", "glibc", 0.50),
        ("generational", "mimalloc", 1.0),
        ("plain", "boehm-plain", 0.70),
    ],
    "map": [
        ("precise", "boehm", 0.50),
        ("generational", "boehm", 0.40),
        ("plain", "boehm-plain", 0.70),
    ],
    "cache": [
        ("precise", "boehm", 0.45),
        ("precise", "glibc", 1.0),
        ("generational", "boehm", 0.20),
        ("generational", "glibc", 0.50),
        ("generational", "mimalloc", 1.0),
        ("plain", "boehm-plain", 0.70),
    ],
}
RSS_PER_LIVE_BYTE = {"precise": 4, "generational": 3}
RSS_ALLOWANCE = 24 * MB

# How much worse a figure may be at ten times the size, and still "hold".
HOLDS = 1.25


def commands_for(name):
    heaps = [*FLIPGC, "boehm", "boehm-roomy", "boehm-plain"]
    heaps += BY_HAND if name != "map" else []
    commands = {heap: workload(name, heap) for heap in heaps}
    room = max(run(commands[heap]).rss for heap in RSS_PER_LIVE_BYTE)
    commands["boehm-roomy"] = workload(name, "boehm").given(GC_INITIAL_HEAP_SIZE=room)
    return commands


def pause_cells(paused):
    if paused is None:
        return ["", "", ""]
    return [paused.count, milliseconds(paused.median), milliseconds(paused.longest)]


def print_heaps(name, results, paused):
    def row(heap, result):
        ratio = result.seconds / results["boehm"].seconds
        cells = [f"{result.seconds:.3f} s", f"{ratio:.2f}", megabytes(result.rss)]
        return [heap, *cells, *pause_cells(paused.get(heap))]

    table(
        f"{name}: {megabytes(results['boehm'].figure('live'))} live at the peak",
        ["heap", "time", "/ boehm", "peak RSS", "pauses", "median", "longest"],
        [row(heap, result) for heap, result in results.items()],
    )


def check_rss(what, heap, result):
    factor = RSS_PER_LIVE_BYTE[heap]
    bound = factor * result.figure("live") + RSS_ALLOWANCE
    at_most(f"{what}: RSS ({factor} x live + 24 MB)", result.rss, bound, megabytes)


def check_pauses(ours, boehm):
    what = "generational: {} pause (boehm's{})".format
    at_most(what("median", " / 20"), ours.median, boehm.median / 20, milliseconds)
    at_most(what("longest", ""), ours.longest, boehm.longest, milliseconds)


def on_every_heap(name, options):
    commands = commands_for(name)
    results = compare(commands, options.repeats)
    paused = {h: pauses(c) for h, c in commands.items() if h not in BY_HAND}
    print_heaps(name, results, paused)

    for heap, peer, target in TIME_TARGETS[name]:
        ratio = results[heap].seconds / results[peer].seconds
        at_most(f"{heap}: time / {peer}", ratio, target)
    for heap in RSS_PER_LIVE_BYTE:
        check_rss(heap, heap, results[heap])
    bound = 2.5 * results["boehm-plain"].rss + RSS_ALLOWANCE
    what = "plain: RSS (2.5 x boehm-plain + 24 MB)"
    at_most(what, results["plain"].rss, bound, megabytes)
    if name == "cache":
        check_pauses(paused["generational"], paused["boehm"])


def check_tenfold_pauses():
    small, large = (pauses(workload("cache", "generational", n)) for n in (1, 10))
    what = "cache, generational: median pause (at 1x, + 25%)"
    at_most(what, large.median, HOLDS * small.median, milliseconds)


def tenfold(options):
    print("\nten times the size\n")
    for name in options.chosen(TIME_TARGETS):
        small, large = (
            compare({h: workload(name, h, scale) for h in RSS_PER_LIVE_BYTE}, repeats)
            for scale, repeats in [(1, options.repeats), (10, options.long_repeats)]
        )
        for heap, result in large.items():
            growth = result.seconds / 10 / small[heap].seconds
            unit = "update" if name == "map" else "object"
            at_most(f"{name}, {heap}: time per {unit} / at 1x", growth, HOLDS)
            check_rss(f"{name}, {heap}", heap, result)
        if name == "cache":
            check_tenfold_pauses()


def threads(options):
    heaps = [*FLIPGC, "boehm", *BY_HAND]
    one, two = (
        compare({h: workload("trees", h, 1, count) for h in heaps}, options.repeats)
        for count in (1, 2)
    )
    gain = {heap: 2 * one[heap].seconds / two[heap].seconds for heap in heaps}
    table(
        "trees on each of two threads",
        ["heap", "one thread", "two", "throughput", "peak RSS"],
        [
            [h, f"{one[h].seconds:.3f} s", f"{two[h].seconds:.3f} s"]
            + [f"{gain[h]:.2f}", megabytes(two[h].rss)]
            for h in heaps
        ],
    )
    for heap in FLIPGC:
        at_least(f"{heap}: throughput / one thread's", gain[heap], 1.5)
        at_most(f"{heap}: time / boehm", two[heap].seconds / two["boehm"].seconds, 0.5)
