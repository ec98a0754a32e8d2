"""Runs flipgc's benchmarks from the build directory; see bench/README."""

import argparse
import importlib
import sys
from pathlib import Path

import report
import runs


def find_sections():
    """Any module in this folder may map names to functions in a SECTIONS."""
    sections = {}
    for path in sorted(Path(__file__).parent.glob("[a-z]*.py")):
        sections |= getattr(importlib.import_module(path.stem), "SECTIONS", {})
    return sections


SECTIONS = find_sections()


class Options:
    """What the command line asks of one section."""

    def __init__(self, request, arguments):
        self.section, _, cases = request.partition(":")
        self.cases = cases.split(",") if cases else []
        self.repeats = arguments.repeats or 3
        self.long_repeats = arguments.repeats or 1
        self.scale = arguments.scale

    def choose(self, *lists):
        """Of each list, the names that were asked for, or else all of it."""
        if not set(self.cases) <= set().union(*lists):
            known = "; ".join(", ".join(names) for names in lists)
            sys.exit(f"bench: the cases of {self.section} are {known}")
        return [[n for n in names if n in self.cases] or list(names) for names in lists]

    def chosen(self, cases):
        return self.choose(cases)[0]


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
    parser.add_argument(
        "-s",
        "--scale",
        type=float,
        default=1,
        help="multiplies the workloads' data and work; the targets are for 1",
    )
    arguments = parser.parse_intermixed_args()
    if arguments.repeats is not None and arguments.repeats < 1:
        parser.error("there must be at least one repeat")
    requests = [Options(s, arguments) for s in arguments.sections or SECTIONS]
    if any(request.section not in SECTIONS for request in requests):
        parser.error(f"the sections are {', '.join(SECTIONS)}")
    return requests


def main():
    requests = parse_requests()
    if not (runs.BIN / "measure").exists():
        sys.exit("bench: run `make bench` in the build directory")
    for setting in runs.inherited_settings():
        print(f"not at default settings: {setting}")
    if requests[0].scale != 1:
        print(f"not at the scale of the targets: {requests[0].scale:g}")
    try:
        for request in requests:
            SECTIONS[request.section](request)
    except runs.Exhausted as failure:
        sys.exit(str(failure))
    report.summary()


main()
