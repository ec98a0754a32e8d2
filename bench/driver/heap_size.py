"""Time against heap size, with each collector held to the same fixed heap."""

import chart
from report import at_most, megabytes, table
from runs import BUILD, Exhausted, compare, run, workload

FACTORS = [1.5, 2, 3, 4, 6, 8]
HEAPS = ["precise", "generational", "boehm"]
SVG = BUILD / "bench/heap-size.svg"


def fixed_heap(name, heap, size):
    if heap == "boehm":
        variables = ["GC_INITIAL_HEAP_SIZE", "GC_MAXIMUM_HEAP_SIZE"]
    else:
        variables = ["FLIPGC_MIN_HEAP", "FLIPGC_MAX_HEAP"]
    return workload(name, heap).given(**dict.fromkeys(variables, size))


def seconds_in(name, heap, size, expected, repeats):
    """None if the workload does not fit."""
    try:
        result = compare({heap: fixed_heap(name, heap, size)}, repeats)[heap]
    except Exhausted:
        return None
    if result.output != expected:
        raise SystemExit(f"bench: {name}-{heap} is wrong in a heap of {size} bytes")
    return result.seconds


def check(curves, heap):
    """A size at which only Boehm fits is one at which it wins."""
    ratios = {
        factor: (ours or float("inf")) / boehm
        for factor, ours, boehm in zip(FACTORS, curves[heap], curves["boehm"])
        if boehm is not None
    }
    if not ratios:
        raise SystemExit("bench: Boehm fits in none of the heaps")
    worst = max(ratios, key=ratios.get)
    at_most(f"{heap}: time / boehm at worst ({worst} x live)", ratios[worst], 1)


def measure_curves(name, repeats):
    usual = run(workload(name, "precise"))
    live = usual.figure("live")
    curves = {heap: [] for heap in HEAPS}
    for factor in FACTORS:
        size = int(factor * live) // 4096 * 4096
        for heap, curve in curves.items():
            curve.append(seconds_in(name, heap, size, usual.output, repeats))

    title = f"{name}, {megabytes(live)} live"
    table(
        f"{title}: seconds in a heap of so many times that",
        ["heap", *FACTORS],
        [
            [heap, *(f"{seconds:.3f}" if seconds else "no fit" for seconds in curve)]
            for heap, curve in curves.items()
        ],
    )
    for heap in HEAPS[:-1]:
        check(curves, heap)
    return title, curves


def heap_size(options):
    names = options.chosen(["trees", "map", "cache"])
    panels = dict(measure_curves(name, options.long_repeats) for name in names)
    SVG.write_text(chart.draw(FACTORS, panels))
    print(f"\n   drawn in {SVG}")


SECTIONS = {"heap-size": heap_size}
