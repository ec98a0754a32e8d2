"""SVG charts, of time against heap size and of stalls: a line for each heap."""

import math

PLOT_WIDTH, PLOT_HEIGHT = 260, 220
LEFT, TOP, GAP, BOTTOM = 60, 60, 55, 55
COLUMNS = 3
LEGEND_WIDTH, LEGEND_LINE = 200, 18

# The axes of a chart of stalls, in powers of ten.
DURATIONS = {-6: "1 us", -4: "100 us", -2: "10 ms", 0: "1 s", 2: "100 s"}
SHARES = {0: "all", -2: "1%", -4: "0.01%", -6: "1e-6", -8: "1e-8"}

# Label, colour and dashes: the lines differ without colour too.
STYLES = {
    "precise": ("flipgc, precise", "#0072b2", "none"),
    "generational": ("flipgc, generational", "#009e73", "7 3"),
    "boehm": ("Boehm", "#d55e00", "2 3"),
    "plain": ("flipgc, no annotations", "#cc79a7", "10 3 2 3"),
    "released": ("flipgc, released header", "#117733", "4 4"),
    "boehm-interface": ("flipgc --boehm", "#e69f00", "12 4"),
    "leaking": ("flipgc, leaking malloc", "#56b4e9", "6 2 2 2 2 2"),
    "ignore-free": ("flipgc, free ignored", "#332288", "1 5"),
    "glibc": ("glibc", "#777777", "3 1"),
}


def text(x, y, words, anchor="middle"):
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{words}</text>'


def line(points, colour, dashes="none", width=2):
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return (
        f'<polyline points="{path}" fill="none" stroke="{colour}" '
        f'stroke-width="{width}" stroke-dasharray="{dashes}"/>'
    )


def ticks_up_to(highest):
    """From zero, in at most six round steps."""
    unit = 10 ** math.floor(math.log10(highest / 6))
    step = next(unit * n for n in (1, 2, 5, 10) if unit * n * 6 >= highest)
    return [step * i for i in range(math.ceil(highest / step) + 1)]


def time_panel(title, factors, curves):
    ticks = ticks_up_to(max(s for curve in curves.values() for s in curve if s))
    middle, bottom = LEFT + PLOT_WIDTH / 2, TOP + PLOT_HEIGHT

    def x(factor):
        return LEFT + PLOT_WIDTH * (factor - 1) / (factors[-1] - 1)

    def y(seconds):
        return bottom - PLOT_HEIGHT * seconds / ticks[-1]

    yield text(middle, TOP - 12, title)
    yield text(middle, bottom + 38, "heap size / live data")
    for tick in ticks:
        yield line([(LEFT, y(tick)), (LEFT + PLOT_WIDTH, y(tick))], "#ddd", width=1)
        yield text(LEFT - 6, y(tick) + 4, f"{tick:g} s", "end")
    for factor in factors:
        yield text(x(factor), bottom + 18, f"{factor:g}")
    for heap, curve in curves.items():
        _, colour, dashes = STYLES[heap]
        points = [(x(f), y(seconds)) for f, seconds in zip(factors, curve) if seconds]
        yield line(points, colour, dashes)
        for cx, cy in points:
            yield f'<circle cx="{cx:.1f}" cy="{cy:.1f}" r="3" fill="{colour}"/>'


def along(axis, value):
    """How far a value lies along a logarithmic axis, from 0 to 1."""
    share = (math.log10(value) - min(axis)) / (max(axis) - min(axis))
    return min(max(share, 0), 1)


def tail_panel(title, tails):
    middle, bottom = LEFT + PLOT_WIDTH / 2, TOP + PLOT_HEIGHT

    def x(seconds):
        return LEFT + PLOT_WIDTH * along(DURATIONS, seconds)

    def y(share):
        return bottom - PLOT_HEIGHT * along(SHARES, share)

    yield text(middle, TOP - 12, title)
    yield text(middle, bottom + 38, "share of gaps that are at least this long")
    for power, label in SHARES.items():
        level = y(10**power)
        yield line([(LEFT, level), (LEFT + PLOT_WIDTH, level)], "#ddd", width=1)
        yield text(LEFT - 6, level + 4, label, "end")
    for power, label in DURATIONS.items():
        yield line([(x(10**power), TOP), (x(10**power), bottom)], "#ddd", width=1)
        yield text(x(10**power), bottom + 18, label)
    for heap, tail in tails.items():
        _, colour, dashes = STYLES[heap]
        points = [(x(seconds), y(share)) for seconds, share in tail if seconds > 0]
        steps = [
            corner
            for (before, _), (across, level) in zip(points[:1] + points, points)
            for corner in [(before, level), (across, level)]
        ]
        yield line([*steps, (points[-1][0], bottom)], colour, dashes)


def legend(heaps, per_line):
    for index, heap in enumerate(heaps):
        label, colour, dashes = STYLES[heap]
        row, column = divmod(index, per_line)
        left, level = 12 + column * LEGEND_WIDTH, 16 + row * LEGEND_LINE
        yield line([(left, level), (left + 30, level)], colour, dashes)
        yield text(left + 36, level + 4, label, "start")


def page(panels, draw_panel):
    """`panels` maps titles to what `draw_panel` takes: a curve for each heap."""
    heaps = dict.fromkeys(heap for curves in panels.values() for heap in curves)
    across, down = PLOT_WIDTH + GAP, TOP + PLOT_HEIGHT + BOTTOM
    width = LEFT + min(len(panels), COLUMNS) * across
    per_line = width // LEGEND_WIDTH
    top = (len(heaps) - 1) // per_line * LEGEND_LINE
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" '
        f'height="{top + math.ceil(len(panels) / COLUMNS) * down}" '
        'font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>',
        *legend(heaps, per_line),
    ]
    for index, (title, curves) in enumerate(panels.items()):
        row, column = divmod(index, COLUMNS)
        parts.append(f'<g transform="translate({column * across} {top + row * down})">')
        parts += [*draw_panel(title, curves), "</g>"]
    return "\n".join([*parts, "</svg>\n"])


def draw(factors, panels):
    """None in a curve leaves a point out."""
    return page(panels, lambda title, curves: time_panel(title, factors, curves))


def draw_tails(panels):
    return page(panels, tail_panel)
