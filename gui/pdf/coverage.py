"""The span-by-angle map of coverage, and the polar plot of its least-tested station."""

import numpy as np

from gui.pdf.canvas import INK, NOTE, RULE, SMALL, WHITE, Canvas, tint
from gui.pdf.charts import round_ticks
from gui.pdf.flow import LEFT, WIDTH
from gui.theme import BLUE, GREEN, GREY, OLIVE, ORANGE, PINK, RED
from solver.core.units import format_number
from solver.fatigue.coverage.results import Coverage, ratio_of
from solver.presentation import coverage_figure as figure
from solver.presentation.report import POSITION_AXIS

COVERAGE_HEIGHT = 232.0
_MAP_LEFT, _MAP_RIGHT = LEFT + 34, LEFT + 262
_RADIUS = 58.0
_OF_TESTS = (ORANGE, GREEN, PINK, OLIVE)


def draw_coverage(canvas: Canvas, found: Coverage, top: float) -> None:
    ceiling, floor = top + 17, top + COVERAGE_HEIGHT - 36
    _draw_map(canvas, found, top, floor)
    _draw_scale(canvas, found, ceiling, floor)
    _draw_polar(canvas, found, top)


def _colour(ratio: float, limits: tuple[float, float]) -> str:
    share = (ratio - 1) / (limits[1] - 1)
    return tint(BLUE if share > 0 else RED, min(abs(share), 1))


def _draw_map(canvas: Canvas, found: Coverage, top: float, floor: float) -> None:
    edges, limits, ceiling = figure.cell_edges(found.position), figure.colour_range(found), top + 17
    height = (floor - ceiling) / found.angle.size

    def across(position: float) -> float:
        return float(np.interp(position, edges[[0, -1]], [_MAP_LEFT, _MAP_RIGHT]))

    def up(angle: float) -> float:
        return floor - height * (angle / np.pi * found.angle.size + 0.5)

    for (station, k), ratio in np.ndenumerate(found.ratio):
        left, right = map(across, edges[station : station + 2].tolist())
        fill = RULE if np.isnan(ratio) else _colour(ratio, limits)
        canvas.box((left, floor - (k + 1) * height, right - left, height), fill, fill)
    canvas.box((_MAP_LEFT, ceiling, _MAP_RIGHT - _MAP_LEFT, floor - ceiling), None, INK)
    for angle in found.angle:
        canvas.text(_MAP_LEFT - 5, up(angle) - 5, f"{np.degrees(angle):.0f}", SMALL, 1)
    canvas.upright_text(LEFT, (ceiling + floor) / 2, "Direction [deg]: 0 flap, 90 edge", SMALL)
    for tick in round_ticks(edges[0], edges[-1], 8):
        if edges[0] <= tick <= edges[-1]:
            canvas.line(across(tick), [floor, floor + 2])
            canvas.text(across(tick), floor + 9, format_number(tick), SMALL, 0.5)
    canvas.text((_MAP_LEFT + _MAP_RIGHT) / 2, floor + 20, POSITION_AXIS, SMALL, 0.5)
    marks = [
        (name, fill, [(across(place.position), up(place.angle))])
        for name, fill, place in (("Least", INK, found.least), ("Most", WHITE, found.most))
    ]
    for (name, kinds), fill in zip(figure.MARKS.items(), (ORANGE, GREY), strict=True):
        at = found.position[np.isin(found.status, kinds)]
        marks.append((name, fill, [(across(each), floor + 5.5) for each in at]))
    left = _MAP_LEFT
    for name, fill, centres in (each for each in marks if each[2]):
        for centre in [(left + 3, top + 7), *centres]:
            canvas.dot(*centre, 2.4, fill, INK)
        canvas.text(left + 9, top + 2, name, SMALL)
        left += 18 + SMALL.width(name)


def _draw_scale(canvas: Canvas, found: Coverage, ceiling: float, floor: float) -> None:
    limits, left, steps = figure.colour_range(found), _MAP_RIGHT + 8, 41
    height = (floor - ceiling) / steps
    for k, ratio in enumerate(np.linspace(*limits, steps)):
        fill = _colour(ratio, limits)
        canvas.box((left, floor - (k + 1) * height, 8, height), fill, fill)
    canvas.box((left, ceiling, 8, floor - ceiling), None, INK)
    for ratio, y in zip(np.linspace(*limits, 5), np.linspace(floor, ceiling, 5), strict=True):
        more = " +" * bool(ratio == limits[1] < found.most.ratio - 5e-3)
        canvas.text(left + 11, y - 5, f"{ratio:.2f}{more}", SMALL)


def _draw_polar(canvas: Canvas, found: Coverage, top: float) -> None:
    station = found.least.station
    rings, x, y = figure.rings(found.ratio[station]), LEFT + WIDTH - _RADIUS - 32, top + 92
    scale = _RADIUS / rings[-1]

    def draw(half: np.ndarray, colour: str, width: float, dash: bool = False) -> None:
        across, up = figure.polar_curve(half)
        known = ~np.isnan(across)
        canvas.line(x + scale * across[known], y - scale * up[known], colour, width, dash)

    canvas.text(x, top + 2, f"Ratio at {found.position[station]:.4g} m", SMALL, 0.5)
    for radius in rings:
        draw(np.full(36, radius), RULE, 0.25)
    for degrees in range(0, 360, 45):
        across, up = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
        canvas.line([x, x + _RADIUS * across], [y, y - _RADIUS * up], RULE, 0.25)
        lines = figure.SIDES.get(degrees, "").splitlines()
        first = y - (_RADIUS + 3) * up - len(lines) * NOTE.leading * (1 + up) / 2
        for k, line in enumerate(lines):
            start = x + (_RADIUS + 3) * across
            canvas.text(start, first + k * NOTE.leading, line, NOTE, (1 - across) / 2)
    curves = [("Needed", np.ones(36), GREY, 0.8), ("All tests", found.ratio[station], BLUE, 1.4)]
    for test, colour in zip(found.tests, _OF_TESTS, strict=False) if found.tests[1:] else ():
        alone = ratio_of(test.amplitude[station], found.needed[station])
        curves.append((test.title, alone, colour, 0.6))
    for k, (name, half, colour, width) in reversed(list(enumerate(curves))):
        draw(half, colour, width, dash=not k)
        left, row = x - 86 + 84 * (k % 2), y + _RADIUS + 24 + SMALL.leading * (k // 2)
        canvas.line([left, left + 12], row + 5, colour, width, not k)
        canvas.text(left + 15, row, SMALL.elided(name, 68), SMALL)
    for radius in rings:
        canvas.text(
            x - 0.38 * scale * radius, y + 0.92 * scale * radius - 5, f"{radius:g}", NOTE, 0.5
        )
