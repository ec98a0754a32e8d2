"""Running programs in turn, and reducing their runs to medians."""

import math
import os
import re
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field, replace
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path.cwd()
BIN = BUILD / "bench/bin"
INPUTS = BUILD / "bench/inputs"
LAUNCHER = BUILD / "flipgc"
EXIT_EXHAUSTED = 3


@dataclass
class Command:
    words: list
    variables: dict = field(default_factory=dict)
    runs: int = 1  # for what is too quick to time once
    may_not_fit: bool = False  # running out of heap is a result, not a failure

    def given(self, **variables):
        return replace(self, variables={**self.variables, **variables})

    def held_to(self, **limits):
        return replace(self.given(**limits), may_not_fit=True)

    def line(self):
        settings = [f"{name}={value}" for name, value in self.variables.items()]
        return settings + [str(word) for word in self.words]


@dataclass
class Result:
    seconds: float
    rss: int
    output: bytes

    def figure(self, name):
        """The number on the output's line that starts with the name."""
        return float(re.search(rf"^{name} (\S+)$", self.output.decode(), re.M)[1])


NO_FIT = Result(math.inf, 0, b"")


class Exhausted(Exception):
    """The workload did not fit in the heap that it was given."""


def workload(name, heap, *arguments):
    return Command([BIN / f"{name}-{heap}", *arguments])


def launched(command, *flags):
    return replace(command, words=[LAUNCHER, *flags, *command.words])


def run(command):
    done = subprocess.run(
        [BIN / "measure", str(command.runs), *command.line()],
        stdin=subprocess.DEVNULL,
        capture_output=True,
    )
    *complaints, figures = done.stderr.decode(errors="replace").splitlines()
    if done.returncode == EXIT_EXHAUSTED and command.may_not_fit:
        return NO_FIT
    if done.returncode != 0:
        failure = f"status {done.returncode} from {' '.join(command.line())}"
        kind = Exhausted if done.returncode == EXIT_EXHAUSTED else SystemExit
        raise kind("\n".join([f"bench: {failure}", *complaints]))
    seconds, rss = figures.split()
    return Result(float(seconds), int(rss), done.stdout)


def summarise(results):
    """The median time and the highest peak."""
    if NO_FIT in results:
        return NO_FIT
    return Result(
        statistics.median(result.seconds for result in results),
        max(result.rss for result in results),
        results[0].output,
    )


def run_round(commands):
    """In place of a command may stand a function of the results before it."""
    results = {}
    for name, command in commands.items():
        results[name] = run(command(results) if callable(command) else command)
    return results


def interleave(commands, repeats):
    """Runs each command once per round, so that all meet the same noise."""
    rounds = [run_round(commands) for _ in range(repeats)]
    return {name: [each[name] for each in rounds] for name in commands}


def checksum(result):
    """What builds must agree on, if they print measurements as well."""
    return re.search(rb"^checksum .*", result.output, re.M)[0]


def require_agreement(results, answer=lambda result: result.output):
    answers = {
        answer(result): name
        for name, each in results.items()
        for result in each
        if result is not NO_FIT
    }
    if len(answers) > 1:
        lines = [f"  {name}: {given!r:.200}" for given, name in answers.items()]
        sys.exit("\n".join(["bench: builds of one program disagree", *lines]))


def compare(commands, repeats):
    """Summarises commands that must all print the same."""
    results = interleave(commands, repeats)
    require_agreement(results)
    return {name: summarise(each) for name, each in results.items()}


@dataclass
class Pauses:
    count: int
    median: float
    longest: float


def pauses(command):
    """In seconds, from a run of its own, since tracing takes time."""
    with tempfile.TemporaryDirectory() as folder:
        trace = Path(folder, "trace")
        run(command.given(FLIPGC_TRACE=trace))
        durations = re.findall(r'"dur": *([0-9.]+)', trace.read_text())
    seconds = [float(duration) / 1e6 for duration in durations] or [0]
    return Pauses(len(durations), statistics.median(seconds), max(seconds))


def inherited_settings():
    """The variables that would keep a run from being at default settings."""
    prefixes = ("FLIPGC_", "GC_", "MIMALLOC_", "MALLOC_", "LD_PRELOAD")
    return [f"{n}={v}" for n, v in os.environ.items() if n.startswith(prefixes)]
