"""What each winch, wire and gauge should read at each load step."""

from collections.abc import Iterator

import numpy as np

from solver.core.errors import InputError
from solver.core.units import percent
from solver.static.evaluation import ordered_pulls
from solver.static.mechanics import BentBlade
from solver.static.problem import StaticProblem
from solver.static.results import LARGE_DIFFERENCE, LoadSteps, SheetLine
from solver.static.settings import Reading


def reading_key(step: float, channel: str) -> tuple[float, str]:
    return round(step, 6), " ".join(channel.casefold().split())


def load_steps(problem: StaticProblem) -> LoadSteps:
    """Deflections and strains count from the blade with its saddles on and its cables slack."""
    pulls = ordered_pulls(problem)
    if not pulls:
        raise InputError(f'"{problem.test.title}" has no pulls yet')
    start = BentBlade(problem.mounted, pulls, 0.0)
    readings: dict[tuple[float, str], Reading] = {
        reading_key(each.step, each.channel): each for each in problem.test.readings
    }
    lines = []
    for step in problem.settings.steps:
        bent = BentBlade(problem.mounted, pulls, step)
        for channel, unit, expected in _channels(problem, bent, start, step):
            read = readings.pop(reading_key(step, channel), None)
            measured = None if read is None else read.value
            lines.append(
                SheetLine(
                    step=step, channel=channel, unit=unit, expected=expected, measured=measured
                )
            )
    notes = []
    if readings:
        lost = ", ".join(dict.fromkeys(f'"{each.channel}"' for each in readings.values()))
        notes.append(f"Measured values of {lost} are kept, but match no line of the present sheet.")
    worst = max(lines, key=lambda line: abs(line.difference or 0))
    if abs(difference := worst.difference or 0) > LARGE_DIFFERENCE:
        notes.append(
            f'At the {100 * worst.step:g} % step, "{worst.channel}" differs from the expected '
            f"value by {percent(abs(difference))}. Check it before raising the load."
        )
    return LoadSteps(lines=tuple(lines), warnings=tuple(notes))


def _channels(
    problem: StaticProblem, bent: BentBlade, start: BentBlade, step: float
) -> Iterator[tuple[str, str, float]]:
    # A name holds its position, so that a reading never follows a saddle to another place.
    names = [f"S{number} at {each.position:g} m" for number, each in enumerate(bent.pulls, 1)]
    for name, pull in zip(names, bent.pulls, strict=True):
        yield f"Force, {name}", "kN", step * pull.force
    yield "Root moment with weight", "kN m", float(bent.moments(np.zeros(1))[0, 0])
    places = np.append(bent.position, problem.length)
    moved = bent.deflection(places) - start.deflection(places)
    for name, value in zip([*names, "tip"], moved.tolist(), strict=True):
        yield f"Deflection, {name}", "mm", value
    for name, value in zip(names, bent.travel_from(start).tolist(), strict=True):
        yield f"Cable travel, {name}", "mm", value
    if gauges := [each for each in problem.settings.gauges if each.position <= problem.length]:
        for gauge, value in zip(gauges, bent.strains(gauges) - start.strains(gauges), strict=True):
            yield f"Strain, {gauge.name}", "µm/m", float(value)
