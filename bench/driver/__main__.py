"""Runs flipgc's benchmarks from the build directory; see bench/README."""

import argparse
import sys
from functools import partial

import copying
import heap_size
import lisp
import preload
import report
import runs
import workloads

SECTIONS = {
    "trees": partial(workloads.on_every_heap, "trees"),
    "map": partial(workloads.on_every_heap, "map"),
    "cache": partial(workloads.on_every_heap, "cache"),
    "lisp": lisp.lisp,
    "threads": workloads.threads,
    "tenfold": workloads.tenfold,
    "locality": copying.locality,
    "copy": copying.copy_rate,
    "heap-size": heap_size.heap_size,
    "preload": preload.real_programs,
    "start-up": preload.start_up,
}


class Options:
    """What the command line asks of one section."""

    def __init__(self, request, repeats):
        self.section, _, cases = request.partition(":")
        self.cases = cases.split(",") if cases else []
        self.repeats = repeats or 3
        self.long_repeats = repeats or 1

    def chosen(self, cases):
        if not set(self.cases) <= set(cases):
            sys.exit(f"bench: the cases of {self.section} are {', '.join(cases)}")
        return self.cases or list(cases)


def parse_requests():
    parser = argparse.ArgumentParser(prog="bench", description=__doc__)
    parser.add_argument(
        "sections",
        nargs="*",
        metavar="section[:case,...]",
        help=f"any of {', '.join(SECTIONS)}; by default all",
    )
    parser.add_argument(
        "-r",
        "--repeats",
        type=int,
        help="runs of each program; by default 3, or 1 of the long ones",
    )
    arguments = parser.parse_intermixed_args()
    if arguments.repeats is not None and arguments.repeats < 1:
        parser.error("there must be at least one repeat")
    requests = [Options(s, arguments.repeats) for s in arguments.sections or SECTIONS]
    if any(request.section not in SECTIONS for request in requests):
        parser.error(f"the sections are {', '.join(SECTIONS)}")
    return requests


def main():
    requests = parse_requests()
    if not (runs.BIN / "measure").exists():
        sys.exit("bench: run `make bench` in the build directory")
    for setting in runs.inherited_settings():
        print(f"not at default settings: {setting}")
    try:
        for request in requests:
            SECTIONS[request.section](request)
    except runs.Exhausted as failure:
        sys.exit(str(failure))
    report.summary()


main()
