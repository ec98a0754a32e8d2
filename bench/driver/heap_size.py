"""Time against heap size, with each collector held to the same fixed heap."""

import chart
from report import at_most, megabytes, table
from runs import BUILD, NO_FIT, require_agreement, run, summarise, workload

FACTORS = [1.5, 2, 3, 4, 6, 8]
HEAPS = ["precise", "generational", "boehm"]
SVG = BUILD / "bench/heap-size.svg"


def fixed_heap(name, heap, size, scale):
    if heap.startswith("boehm"):
        variables = ["GC_INITIAL_HEAP_SIZE", "GC_MAXIMUM_HEAP_SIZE"]
    else:
        variables = ["FLIPGC_MIN_HEAP", "FLIPGC_MAX_HEAP"]
    whole_pages = int(size) // 4096 * 4096
    return workload(name, heap, scale).held_to(**dict.fromkeys(variables, whole_pages))


def seconds_in(command, usual, repeats):
    """None if the workload does not fit."""
    results = [run(command) for _ in range(repeats)]
    require_agreement({" ".join(command.line()): results, "at defaults": [usual]})
    return None if NO_FIT in results else summarise(results).seconds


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


def measure_curves(name, options):
    usual = run(workload(name, "precise", options.scale))
    live = usual.figure("live")
    curves = {heap: [] for heap in HEAPS}
    for factor in FACTORS:
        for heap, curve in curves.items():
            command = fixed_heap(name, heap, factor * live, options.scale)
            curve.append(seconds_in(command, usual, options.long_repeats))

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
    panels = dict(measure_curves(name, options) for name in names)
    SVG.write_text(chart.draw(FACTORS, panels))
    print(f"\n   drawn in {SVG}")


SECTIONS = {"heap-size": heap_size}
