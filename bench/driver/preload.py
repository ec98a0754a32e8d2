"""Debian's programs, unchanged, with each malloc preloaded in turn."""

import subprocess
import sys
from statistics import geometric_mean

from report import MB, at_most, megabytes, milliseconds, table
from runs import BUILD, INPUTS, SOURCE, Command, compare

WORK = SOURCE / "tests/malloc/programs"
SIZE = "10"
PROGRAMS = "python3 perl lua node bash sqlite3 jq gcc xz sort git".split()
LIBRARIES = {
    "glibc": "",
    "flipgc": BUILD / ".libs/libflipgc-malloc.so",
    "mimalloc": "libmimalloc.so",
    "jemalloc": "libjemalloc.so",
}


def under_each_malloc(command, repeats):
    commands = {n: command.given(LD_PRELOAD=path) for n, path in LIBRARIES.items()}
    return compare(commands, repeats)


def require_libraries():
    """The loader only warns of a library that it cannot preload."""
    for name, path in LIBRARIES.items():
        maps = subprocess.check_output(
            ["env", f"LD_PRELOAD={path}", "cat", "/proc/self/maps"], text=True
        )
        if path and f"lib{name}" not in maps:
            sys.exit(f"bench: cannot preload {path}; see bench/README")


def ratio(results, malloc):
    return results[malloc].seconds / results["glibc"].seconds


def row(program, results):
    cells = [program]
    for malloc, result in results.items():
        plain = malloc == "glibc"
        time = f"{result.seconds:.3f} s" if plain else f"{ratio(results, malloc):.2f}"
        cells += [time, megabytes(result.rss)]
    return cells


def real_programs(options):
    require_libraries()
    subprocess.run([sys.executable, WORK / "prepare", SIZE, INPUTS], check=True)
    results = {
        program: under_each_malloc(
            Command(["sh", WORK / "run", program, SIZE, INPUTS]), options.repeats
        )
        for program in options.chosen(PROGRAMS)
    }
    means = {
        malloc: geometric_mean(ratio(each, malloc) for each in results.values())
        for malloc in LIBRARIES
    }
    table(
        "real programs: time as a ratio to glibc's, and peak RSS",
        ["program", *(cell for malloc in LIBRARIES for cell in (malloc, ""))],
        [row(*each) for each in results.items()]
        + [["geometric mean", *(c for m in means.values() for c in (f"{m:.2f}", ""))]],
    )
    at_most("geometric mean of time / glibc", means["flipgc"], 0.90)
    slowest = max(results, key=lambda program: ratio(results[program], "flipgc"))
    what = f"{slowest}, the slowest: time / glibc"
    at_most(what, ratio(results[slowest], "flipgc"), 1.25)
    for program, each in results.items():
        bound = 1.3 * each["glibc"].rss + 16 * MB
        what = f"{program}: RSS (1.3 x glibc + 16 MB)"
        at_most(what, each["flipgc"].rss, bound, megabytes)


def start_up(options):
    """Of a program that does call malloc, since the heap may start lazily."""
    require_libraries()
    command = Command(["/usr/bin/basename", "a/b"], runs=300)
    results = under_each_malloc(command, options.repeats)
    added = {m: r.seconds - results["glibc"].seconds for m, r in results.items()}
    table(
        "starting and ending basename",
        ["malloc", "time", "added"],
        [[m, milliseconds(r.seconds), milliseconds(added[m])] for m, r in results.items()],
    )
    at_most("time that flipgc adds", added["flipgc"], 0.001, milliseconds)


SECTIONS = {"preload": real_programs, "start-up": start_up}
