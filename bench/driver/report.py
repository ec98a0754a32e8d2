"""Tables, and figures beside their targets."""

import math

MB = 1 << 20

verdicts = []


def megabytes(size):
    return f"{size / MB:.0f} MB"


def milliseconds(seconds):
    return f"{seconds * 1000:.2f} ms"


def ratio_cells(result, peer):
    """Time as a ratio to the peer's, and peak RSS."""
    if math.isinf(result.seconds):
        return ["no fit", ""]
    if math.isinf(peer.seconds):
        return time_cells(result)
    return [f"{result.seconds / peer.seconds:.2f}", megabytes(result.rss)]


def time_cells(result):
    if math.isinf(result.seconds):
        return ["no fit", ""]
    return [f"{result.seconds:.3f} s", megabytes(result.rss)]


def in_pairs(names):
    """Headings for columns that each have two cells."""
    return [cell for name in names for cell in (name, "")]


def table(title, heading, rows):
    rows = [[str(cell) for cell in row] for row in [heading, *rows]]
    widths = [max(map(len, column)) for column in zip(*rows)]
    print(f"\n{title}\n")
    for name, *cells in rows:
        figures = (cell.rjust(width) for cell, width in zip(cells, widths[1:]))
        print(" ", name.ljust(widths[0]), *figures, sep="  ")
    print(flush=True)


def verdict(what, figure, target, met):
    verdicts.append(met)
    print(
        f"   {what:<52}{figure:>9}   {target:<18}{'ok' if met else 'MISSED'}",
        flush=True,
    )


def at_most(what, value, limit, show="{:.2f}".format):
    verdict(what, show(value), f"at most {show(limit)}", value <= limit)


def at_least(what, value, limit, show="{:.2f}".format):
    verdict(what, show(value), f"at least {show(limit)}", value >= limit)


def summary():
    if verdicts:
        print(f"\n{sum(verdicts)} of {len(verdicts)} targets met")
