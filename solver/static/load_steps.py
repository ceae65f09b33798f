"""What each winch, wire and gauge should read at each load step."""

from collections.abc import Iterable, Iterator

import numpy as np

from solver.core.errors import InputError
from solver.static.evaluation import ordered_pulls
from solver.static.mechanics import BentBlade
from solver.static.problem import StaticProblem
from solver.static.results import LoadSteps, SheetLine
from solver.static.settings import Reading, StaticTest

_LARGE_DIFFERENCE, _SMALL = 0.1, 0.1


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
        channels = list(_channels(problem, BentBlade(problem.mounted, pulls, step), start, step))
        for channel, unit, expected in channels:
            line = SheetLine(step=step, channel=channel, unit=unit, expected=expected)
            if read := readings.pop(reading_key(step, channel), None):
                # A value near zero is judged by the size of its kind, and not by its own.
                floor = _SMALL * max(abs(each[2]) for each in channels if each[1] == unit)
                is_off = abs(read.value - expected) > _LARGE_DIFFERENCE * max(abs(expected), floor)
                line = line.replace(measured=read.value, is_off=is_off)
            lines.append(line)
    notes = _warnings(problem.test, lines, readings.values())
    return LoadSteps(lines=tuple(lines), warnings=tuple(notes))


def _warnings(
    test: StaticTest, lines: list[SheetLine], unmatched: Iterable[Reading]
) -> Iterator[str]:
    forces = {each.full_force for each in test.readings if each.full_force is not None}
    if any(abs(each - test.full_force) > 1e-3 * test.full_force for each in forces):
        yield "Some values were measured with other forces than the present ones."
    if lost := ", ".join(dict.fromkeys(f'"{each.channel}"' for each in unmatched)):
        yield f"Measured values of {lost} are kept, but match no line of the present sheet."
    if off := ", ".join(dict.fromkeys(f'"{line.channel}"' for line in lines if line.is_off)):
        yield (
            f"These differ from the expected values by more than {100 * _LARGE_DIFFERENCE:g} %: "
            f"{off}. Check them before raising the load."
        )


def _channels(
    problem: StaticProblem, bent: BentBlade, start: BentBlade, step: float
) -> Iterator[tuple[str, str, float]]:
    # A name holds its position, so that a reading never follows a saddle to another place.
    names = [f"S{number} at {each.position:g} m" for number, each in enumerate(bent.pulls, 1)]
    for name, pull in zip(names, bent.pulls, strict=True):
        yield f"Force, {name}", "kN", step * pull.force
    yield "Root moment with weight", "kN m", float(bent.moments(np.zeros(1))[0, 0])
    if problem.targets is not None:
        stations, targets = problem.demands()
        yield (
            "Highest share of a target",
            "%",
            float((bent.moments(stations)[:, 0] / targets).max()),
        )
    places = np.append(bent.position, problem.length)
    moved = bent.deflection(places) - start.deflection(places)
    for name, value in zip([*names, "tip"], moved.tolist(), strict=True):
        yield f"Deflection, {name}", "mm", value
    for name, value in zip(names, bent.travel_from(start).tolist(), strict=True):
        yield f"Cable travel, {name}", "mm", value
    if gauges := [each for each in problem.settings.gauges if each.position <= problem.length]:
        for gauge, value in zip(gauges, bent.strains(gauges) - start.strains(gauges), strict=True):
            yield f"Strain, {gauge.name}", "µm/m", float(value)
