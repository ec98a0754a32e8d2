"""Each workload on every heap; at ten times the size; on two threads."""

from functools import partial

from report import MB, at_least, at_most, megabytes, milliseconds, table
from runs import compare, pauses, run, workload

FLIPGC = ["precise", "generational", "plain"]
BOEHM = ["boehm", "boehm-roomy", "boehm-plain"]
BY_HAND = ["glibc", "mimalloc"]

RSS_PER_LIVE_BYTE = {"precise": 4, "generational": 3}
RSS_ALLOWANCE = 24 * MB

# How much worse a figure may be at ten times the size, and still "hold".
HOLDS = 1.25


def command_for(name, heap, scale):
    if heap != "boehm-roomy":
        return workload(name, heap, scale)
    room = max(run(workload(name, ours, scale)).rss for ours in RSS_PER_LIVE_BYTE)
    return workload(name, "boehm", scale).given(GC_INITIAL_HEAP_SIZE=room)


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
    chosen = options.chosen(FLIPGC + BOEHM + (BY_HAND if name != "map" else []))
    heaps = dict.fromkeys([*chosen, "boehm"])
    commands = {heap: command_for(name, heap, options.scale) for heap in heaps}
    results = compare(commands, options.repeats)
    paused = {h: pauses(c) for h, c in commands.items() if h not in BY_HAND}
    print_heaps(name, results, paused)
    if name == "cache" and "generational" in heaps:
        check_pauses(paused["generational"], paused["boehm"])


def check_tenfold_pauses():
    small, large = (pauses(workload("cache", "generational", n)) for n in (1, 10))
    what = "cache, generational: median pause (at 1x, + 25%)"
    at_most(what, large.median, HOLDS * small.median, milliseconds)


def tenfold(options):
    print("\nten times the size\n")
    for name in options.chosen(["trees", "map", "cache"]):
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
    chosen = options.chosen([*FLIPGC, "boehm", *BY_HAND])
    heaps = dict.fromkeys([*chosen, "boehm"])
    scale = options.scale
    one, two = (
        compare({h: workload("trees", h, scale, count) for h in heaps}, options.repeats)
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
    for heap in (heap for heap in FLIPGC if heap in heaps):
        at_least(f"{heap}: throughput / one thread's", gain[heap], 1.5)
        at_most(f"{heap}: time / boehm", two[heap].seconds / two["boehm"].seconds, 0.5)


SECTIONS = {
    name: partial(on_every_heap, name)
    for name in ["trees", "map", "cache", "splay", "queue"]
} | {"threads": threads, "tenfold": tenfold}
