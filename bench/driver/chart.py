"""An SVG of time against heap size: a panel per workload, a line per heap."""

import math

PLOT_WIDTH, PLOT_HEIGHT = 260, 220
LEFT, TOP, GAP, BOTTOM = 60, 60, 55, 55

# Label, colour and dashes: the lines differ without colour too.
STYLES = {
    "precise": ("flipgc, precise", "#0072b2", "none"),
    "generational": ("flipgc, generational", "#009e73", "7 3"),
    "boehm": ("Boehm", "#d55e00", "2 3"),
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


def panel(left, title, factors, curves):
    ticks = ticks_up_to(max(s for curve in curves.values() for s in curve if s))
    middle, bottom = left + PLOT_WIDTH / 2, TOP + PLOT_HEIGHT

    def x(factor):
        return left + PLOT_WIDTH * (factor - 1) / (factors[-1] - 1)

    def y(seconds):
        return bottom - PLOT_HEIGHT * seconds / ticks[-1]

    yield text(middle, TOP - 12, title)
    yield text(middle, bottom + 38, "heap size / live data")
    for tick in ticks:
        yield line([(left, y(tick)), (left + PLOT_WIDTH, y(tick))], "#ddd", width=1)
        yield text(left - 6, y(tick) + 4, f"{tick:g} s", "end")
    for factor in factors:
        yield text(x(factor), bottom + 18, f"{factor:g}")
    for heap, curve in curves.items():
        _, colour, dashes = STYLES[heap]
        points = [(x(f), y(seconds)) for f, seconds in zip(factors, curve) if seconds]
        yield line(points, colour, dashes)
        for cx, cy in points:
            yield f'<circle cx="{cx:.1f}" cy="{cy:.1f}" r="3" fill="{colour}"/>'


def legend():
    left = 12
    for label, colour, dashes in STYLES.values():
        yield line([(left, 16), (left + 24, 16)], colour, dashes)
        yield text(left + 28, 20, label, "start")
        left += 40 + 6 * len(label)


def draw(factors, panels):
    """`panels` maps titles to curves; None in a curve leaves a point out."""
    width = LEFT + len(panels) * (PLOT_WIDTH + GAP)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" '
        f'height="{TOP + PLOT_HEIGHT + BOTTOM}" '
        'font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>',
        *legend(),
    ]
    for index, (title, curves) in enumerate(panels.items()):
        parts += panel(LEFT + index * (PLOT_WIDTH + GAP), title, factors, curves)
    return "\n".join([*parts, "</svg>\n"])
