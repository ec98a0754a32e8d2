"""How fast a flip copies, and how well it lays out what it copies."""

from statistics import median

from report import at_least, at_most, table
from runs import interleave, workload

NODE_SIZES = [16, 56, 248, 1016]


def medians(results, *names):
    return [median(result.figure(name) for result in results) for name in names]


def locality(options):
    print("\nwalking 1 GB after a flip\n")
    shapes = options.chosen(["tree", "lists"])
    commands = {shape: workload("locality", "precise", shape) for shape in shapes}
    for shape, results in interleave(commands, options.long_repeats).items():
        fresh, flipped, copied = medians(results, "fresh", "flipped", "copied")
        at_least(f"{shape}: share that the flip moved", copied, 0.99)
        at_most(f"{shape}: time / freshly built ({fresh:.3f} s)", flipped / fresh, 1.1)


def copy_rate(options):
    def row(size, results):
        flip, memcpy = medians(results, "flip", "memcpy")
        rates = [f"{rate / 1e9:.1f} GB/s" for rate in (flip, memcpy)]
        return [f"8 + {size} bytes", *rates, f"{flip / memcpy:.2f}"]

    commands = {size: workload("copy", "precise", size) for size in NODE_SIZES}
    table(
        "copying a tree of 64 MB",
        ["node", "flip", "memcpy", "ratio"],
        [row(*each) for each in interleave(commands, options.repeats).items()],
    )


SECTIONS = {"locality": locality, "copy": copy_rate}
