"""Debian's users of libgc.so.1, unchanged, on Boehm's library and on flipgc's."""

import subprocess
from statistics import geometric_mean

from report import MB, at_most, megabytes, table
from runs import INPUTS, SOURCE, Command, compare, launched

RUN = ["sh", SOURCE / "tests/boehm/programs/run"]
WORKS = "w3m guile-trees guile-threads guile-weak guile-compile ecl neko nix".split()
SIZE = "10"


def measure(work, repeats):
    INPUTS.mkdir(parents=True, exist_ok=True)
    subprocess.run([*RUN, "--prepare", work, SIZE, INPUTS], check=True)
    command = Command([*RUN, work, SIZE, INPUTS])
    results = compare({"boehm": command, "flipgc": launched(command, "--boehm")}, repeats)
    return results["flipgc"], results["boehm"]


def boehm_programs(options):
    results = {work: measure(work, options.repeats) for work in options.chosen(WORKS)}
    ratios = {work: ours.seconds / peer.seconds for work, (ours, peer) in results.items()}
    table(
        "programs built for Boehm: time as a ratio to Boehm's, and peak RSS",
        ["program", "flipgc", "", "boehm", ""],
        [
            [work, f"{ratios[work]:.2f}", megabytes(ours.rss)]
            + [f"{peer.seconds:.3f} s", megabytes(peer.rss)]
            for work, (ours, peer) in results.items()
        ],
    )
    at_most("geometric mean of time / Boehm's", geometric_mean(ratios.values()), 0.80)
    slowest = max(ratios, key=ratios.get)
    at_most(f"{slowest}, the slowest: time / Boehm's", ratios[slowest], 1.05)
    for work, (ours, peer) in results.items():
        what = f"{work}: RSS (1.25 x Boehm's + 8 MB)"
        at_most(what, ours.rss, 1.25 * peer.rss + 8 * MB, megabytes)


SECTIONS = {"boehm-programs": boehm_programs}
