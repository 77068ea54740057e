"""Gap against time as an SVG picture, with a line for each solver."""

import math
from statistics import mean

# A run's designs, each with the seconds at which it was found and its gap in percent.
History = list[tuple[float, float]]

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 760, 400, 64, 640, 48, 352
FIRST_SECOND, LEAST_GAP, NO_DESIGN = 0.01, 0.01, 100.0
COLOURS = ["#0b7285", "#c2410c", "#6d28d9"]


def mean_gap(runs: list[History], seconds: float) -> float:
    """No design counts as 100%, like any dearer one, and a design under the reference as 0."""
    return mean(max(0.0, min([NO_DESIGN] + [gap for found, gap in run if found <= seconds])) for run in runs)


def picture(solvers: dict[str, list[History]], last_second: float, title: str) -> str:
    def x(seconds: float) -> float:
        return LEFT + (RIGHT - LEFT) * math.log(seconds / FIRST_SECOND, last_second / FIRST_SECOND)

    def y(gap: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * math.log(max(gap, LEAST_GAP) / LEAST_GAP, NO_DESIGN / LEAST_GAP)

    def text(left: float, top: float, words: str, anchor: str = "start", colour: str = "#333") -> str:
        return f'<text x="{left:.0f}" y="{top:.0f}" text-anchor="{anchor}" fill="{colour}">{words}</text>'

    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>', text(LEFT, 26, title)]
    for gap in (0.01, 0.1, 1, 10, 100):
        parts += [
            f'<path d="M{LEFT} {y(gap):.0f}H{RIGHT}" stroke="#ddd"/>',
            text(LEFT - 8, y(gap) + 5, f"{gap}%", "end"),
        ]
    for tick in (10.0**power for power in range(-2, math.floor(math.log10(last_second)) + 1)):
        parts.append(f'<path d="M{x(tick):.0f} {TOP}V{BOTTOM}" stroke="#ddd"/>')
        parts.append(text(x(tick), BOTTOM + 22, f"{tick:g} s", "middle"))
    times = [FIRST_SECOND * (last_second / FIRST_SECOND) ** (step / 90) for step in range(91)]
    label_top = 0.0
    for colour, (name, runs) in sorted(
        zip(COLOURS, solvers.items()), key=lambda line: -mean_gap(line[1][1], last_second)
    ):
        points = " ".join(f"{x(seconds):.0f},{y(mean_gap(runs, seconds)):.0f}" for seconds in times)
        parts.append(f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2.5"/>')
        last = mean_gap(runs, last_second)
        label_top = max(y(last) + 5, label_top + 18)
        parts.append(
            text(RIGHT + 8, label_top, f"{name} {last:.2f}%" if last < 1 else f"{name} {last:.0f}%", colour=colour)
        )
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="15">'
    return "\n".join([head, *parts, "</svg>\n"])
