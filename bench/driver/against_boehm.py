"""Time as a ratio to Boehm's: at defaults, and in the memory that Boehm took."""

import math
from statistics import geometric_mean

from heap_size import fixed_heap
from report import MB, at_most, in_pairs, megabytes, ratio_cells, table, time_cells
from runs import NO_FIT, compare, run, workload

WORKLOADS = ["trees", "map", "cache", "splay", "queue"]
HEAPS = ["plain", "precise", "generational"]
WITH_STRINGS = ["cache", "splay", "queue", "gcbench"]

TITLES = {"defaults": "at defaults", "held": "held to Boehm's peak RSS"}
MEAN_TARGETS = {
    "defaults": {"plain": 0.50, "precise": 0.42, "generational": 0.33},
    "held": {"plain": 0.70, "precise": 0.60, "generational": 0.50},
}
WORST_TARGETS = {"defaults": 0.85, "held": 1.0}
GCBENCH_HEAPS = {"2x": 2, "3x": 3}


def peer_of(name, heap):
    """The build for Boehm that is told as much about strings as this one."""
    return "boehm-plain" if heap == "plain" and name in WITH_STRINGS else "boehm"


def command_for(name, heap, memory, scale):
    command = workload(name, heap, scale)
    if memory == "defaults":
        return command
    return lambda earlier: command.held_to(
        FLIPGC_MAX_HEAP=earlier[peer_of(name, heap)].rss
    )


def measure(name, heaps, memories, options):
    """For each memory and heap: flipgc's result, and its peer's."""
    peers = {heap: peer_of(name, heap) for heap in heaps}
    commands = {peer: workload(name, peer, options.scale) for peer in peers.values()}
    for memory in memories:
        for heap in heaps:
            commands[memory, heap] = command_for(name, heap, memory, options.scale)
    results = compare(commands, options.repeats)
    return {
        memory: {heap: (results[memory, heap], results[peers[heap]]) for heap in heaps}
        for memory in memories
    }


def ratio(pair):
    """Infinite if flipgc did not fit, and 0 if Boehm alone did not."""
    ours, peer = pair
    return math.inf if ours is NO_FIT else ours.seconds / peer.seconds


def mean_ratio(rows, heap):
    return geometric_mean(ratio(row[heap]) for row in rows.values())


def print_rows(title, rows, heaps, with_means=False):
    """A row maps each heap to flipgc's result and its peer's."""
    peers = {"boehm-plain" if heap == "plain" else "boehm": heap for heap in heaps}
    lines = [
        [name]
        + [cell for heap in heaps for cell in ratio_cells(*row[heap])]
        + [cell for heap in peers.values() for cell in time_cells(row[heap][1])]
        for name, row in rows.items()
    ]
    if with_means:
        means = [f"{mean_ratio(rows, heap):.2f}" for heap in heaps]
        lines.append(["geometric mean", *in_pairs(means + [""] * len(peers))])
    title += ": time as a ratio to Boehm's, and peak RSS"
    table(title, ["", *in_pairs([*heaps, *peers])], lines)


def check_times(memory, rows, heap):
    if len(rows) == len(WORKLOADS):
        target = MEAN_TARGETS[memory][heap]
        at_most(f"{heap}: geometric mean", mean_ratio(rows, heap), target)
    worst = max(rows, key=lambda name: ratio(rows[name][heap]))
    what = f"{heap}: {worst}, the slowest"
    at_most(what, ratio(rows[worst][heap]), WORST_TARGETS[memory])


def check_rss(name, row):
    for heap, (ours, peer) in row.items():
        what = f"{name}, {heap}: RSS (1.5 x Boehm's + 10 MB)"
        at_most(what, ours.rss, 1.5 * peer.rss + 10 * MB, megabytes)


def check_generations(name, row):
    if {"generational", "precise"} <= row.keys():
        cost = ratio(row["generational"]) / ratio(row["precise"])
        at_most(f"{name}: generational / precise", cost, 1.15)


def collector(options):
    names, heaps, memories = options.choose(WORKLOADS, HEAPS, TITLES)
    results = {name: measure(name, heaps, memories, options) for name in names}
    for memory in memories:
        rows = {name: results[name][memory] for name in names}
        print_rows(TITLES[memory], rows, heaps, with_means=len(rows) > 1)
        for heap in heaps:
            check_times(memory, rows, heap)
        for name, row in rows.items():
            check_generations(name, row)
        if memory == "defaults":
            for name, row in rows.items():
                check_rss(name, row)


def sort(options):
    heaps = options.chosen(HEAPS)
    row = measure("sort", heaps, ["defaults"], options)["defaults"]
    print_rows("sorting an old array", {"sort": row}, heaps)
    if "generational" in row:
        at_most("sort: generational / boehm", ratio(row["generational"]), 1.5)
    check_generations("sort", row)


def measure_gcbench(size, heaps, options):
    peers = {heap: peer_of("gcbench", heap) for heap in heaps}
    commands = {
        heap: fixed_heap("gcbench", heap, size, options.scale)
        for heap in [*peers.values(), *heaps]
    }
    results = compare(commands, options.repeats)
    return {heap: (results[heap], results[peers[heap]]) for heap in heaps}


def gcbench(options):
    sizes, heaps = options.choose(GCBENCH_HEAPS, HEAPS)
    live = run(workload("gcbench", "precise", options.scale)).figure("live")
    rows = {
        size: measure_gcbench(GCBENCH_HEAPS[size] * live, heaps, options)
        for size in sizes
    }
    print_rows(f"GCBench in fixed heaps, {megabytes(live)} live", rows, heaps)
    if "plain" in heaps:
        for size, row in rows.items():
            at_most(f"plain, {size} live: time / boehm-plain", ratio(row["plain"]), 1)


SECTIONS = {"collector": collector, "sort": sort, "gcbench": gcbench}
