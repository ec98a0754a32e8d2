"""The Lisp example on its three programs, beside the same source on Boehm."""

from report import at_most, megabytes, table
from runs import SOURCE, compare, run, workload

PROGRAMS = SOURCE / "man/examples/lisp/programs"


def on_each_heap(program, repeats):
    ours, boehm = (workload("lisp", h, program) for h in ("generational", "boehm"))
    roomy = boehm.given(GC_INITIAL_HEAP_SIZE=run(ours).rss)
    return compare({"flipgc": ours, "boehm": boehm, "boehm-roomy": roomy}, repeats)


def lisp(options):
    names = options.chosen(sorted(path.stem for path in PROGRAMS.glob("*.lisp")))
    results = {n: on_each_heap(PROGRAMS / f"{n}.lisp", options.repeats) for n in names}
    table(
        "the Lisp example",
        ["program", "flipgc", "", "boehm", "", "boehm-roomy", ""],
        [
            [name]
            + [c for r in each.values() for c in (f"{r.seconds:.3f} s", megabytes(r.rss))]
            for name, each in results.items()
        ],
    )
    for name, each in results.items():
        ratio = each["flipgc"].seconds / each["boehm"].seconds
        at_most(f"{name}: time / boehm", ratio, 0.60)


SECTIONS = {"lisp": lisp}
