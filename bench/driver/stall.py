"""The gaps between a server's requests, with and without FLIPGC_MAX_PAUSE."""

import re
import subprocess
from collections import Counter
from dataclasses import dataclass
from statistics import median

import chart
from report import at_most, megabytes, milliseconds, table
from runs import BIN, BUILD, LAUNCHER, Result, checksum, interleave, launched
from runs import require_agreement, summarise, workload

SVG = BUILD / "bench/stalls.svg"
MODES = {"default": {}, "5ms": {"FLIPGC_MAX_PAUSE": "5ms"}}

# For each case: the program's variant, and what multiplies its scale.
CASES = {
    "table": ("table", 1),
    "quarter": ("table", 0.25),
    "fourfold": ("table", 4),
    "threads": ("threads", 1),
    "array": ("array", 1),
    "list": ("list", 1),
    "weak": ("weak", 1),
}
PEERS = ["glibc", "boehm"]

# The longest stall allowed, in seconds.
TARGETS = {
    "generational": 0.010,
    "released": 0.010,
    "precise": 0.025,
    "plain": 0.025,
    "boehm-interface": 0.025,
    "leaking": 0.025,
    "ignore-free": 0.025,
}


@dataclass
class Stalls:
    run: Result
    longest: float
    percentile: float  # the 99.9th
    tail: list


def tail(results):
    """For each length in seconds, rising: the share of gaps at least as long."""
    counts = Counter()
    for result in results:
        for length, count in re.findall(rb"^gaps (\d+) (\d+)$", result.output, re.M):
            counts[int(length) / 1e9] += int(count)
    left = total = sum(counts.values())
    points = []
    for length in sorted(counts):
        points.append((length, left / total))
        left -= counts[length]
    return points


def summarise_stalls(results):
    pooled = tail(results)
    return Stalls(
        summarise(results),
        median(tail([result])[-1][0] for result in results),
        max(length for length, share in pooled if share > 0.001),
        pooled,
    )


def command_for(heap, variant, scale):
    def build(name):
        return workload("stall", name, scale, variant)

    if heap == "boehm-interface":
        return launched(build("boehm"), "--boehm")
    if heap == "leaking":
        return launched(build("leaking"))
    if heap == "ignore-free":
        return launched(build("glibc")).given(FLIPGC_IGNORE_FREE=1)
    return build(heap)


def why_missing(heap):
    if heap == "released" and not (BIN / "stall-released").exists():
        return "RELEASED_INCLUDE was not given to make"
    if heap == "boehm-interface":
        if b"--boehm" not in subprocess.check_output([LAUNCHER, "--help"]):
            return "the launcher has no --boehm"
    return None


def available(heaps):
    reasons = {heap: why_missing(heap) for heap in heaps}
    for heap, reason in reasons.items():
        if reason:
            print(f"\n{heap} is left out: {reason}")
    return [heap for heap in heaps if not reasons[heap]]


def measure(case, heaps, modes, options):
    variant, factor = CASES[case]
    commands = {
        (heap, mode): command_for(heap, variant, factor * options.scale).given(
            **MODES[mode]
        )
        for heap in heaps
        for mode in (["default"] if heap in PEERS else modes)
    }
    results = interleave(commands, options.long_repeats)
    require_agreement(results, checksum)
    return {key: summarise_stalls(each) for key, each in results.items()}


def print_stalls(case, stalls):
    live = next(iter(stalls.values())).run.figure("live")
    table(
        f"stalls, {case}: {megabytes(live)} live",
        ["heap", "pause", "longest", "99.9%", "time", "peak RSS"],
        [
            [*key, milliseconds(s.longest), f"{s.percentile * 1e6:.1f} us"]
            + [f"{s.run.seconds:.2f} s", megabytes(s.run.rss)]
            for key, s in stalls.items()
        ],
    )


def check(heap, bounded, default):
    at_most(f"{heap}: longest stall", bounded.longest, TARGETS[heap], milliseconds)
    if default:
        ratio = bounded.run.seconds / default.run.seconds
        at_most(f"{heap}: time / without the option", ratio, 1.35)
        what = f"{heap}: RSS (that without the option)"
        at_most(what, bounded.run.rss, default.run.rss, megabytes)


def panels_of(case, stalls, modes):
    return {
        f"{case}, {mode}": {
            heap: each.tail
            for (heap, its_mode), each in stalls.items()
            if its_mode == mode or heap in PEERS
        }
        for mode in modes
    }


def stall(options):
    cases, heaps, modes = options.choose(CASES, [*PEERS, *TARGETS], MODES)
    heaps = available(heaps)
    if not heaps:
        raise SystemExit("bench: none of the chosen heaps can be run")
    panels = {}
    for case in cases:
        # The variants' only target is the stall, and they take long.
        both = case == "table" or "default" in options.cases
        its_modes = modes if both else ["5ms"]
        stalls = measure(case, heaps, its_modes, options)
        print_stalls(case, stalls)
        for heap in heaps:
            if (heap, "5ms") in stalls:
                check(heap, stalls[heap, "5ms"], stalls.get((heap, "default")))
        panels |= panels_of(case, stalls, its_modes)
    SVG.write_text(chart.draw_tails(panels))
    print(f"\n   drawn in {SVG}")


SECTIONS = {"stall": stall}
