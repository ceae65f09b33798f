"""Which of the project's loads stand for service, and what that choice assumes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.core.errors import InputError
from solver.core.units import format_quantity, percent
from solver.fatigue.coverage.needed import ServiceLoads
from solver.fatigue.coverage.settings import ServiceSource
from solver.fatigue.lifetime import LifetimeLoads
from solver.presentation import coverage_notes as notes
from solver.project.project import Project, Slot
from solver.project.slots.fatigue import IMPORTED_LOADS, SIMULATED_LOADS, loads_slot
from solver.rig.layout import directions_of
from solver.studies.rig.targets import exponents, target_warnings, with_lifetime

_SLOTS: dict[ServiceSource, Slot[LifetimeLoads]] = {
    "imported": IMPORTED_LOADS,
    "simulated": SIMULATED_LOADS,
}


class Service(NamedTuple):
    loads: ServiceLoads
    kind: ServiceSource
    source: str
    stale: bool
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]


def service_loads(project: Project, tests: Sequence[Project]) -> Service:
    """`tests` are the project with each fatigue test open; their load factors apply."""
    project = _reweighted(project)
    kind = _chosen(project)
    slot = _SLOTS.get(kind)
    series = project.result(slot) if slot else None
    flap, edge = project.targets.flap, project.targets.edge
    # Tables fill in between counted stations only if they are the same loads.
    fills = all(slot is None or loads_slot(project, each) is slot for each in DIRECTIONS)
    slopes, factors = exponents(project), [_factor(project, tests, each) for each in DIRECTIONS]
    loads = ServiceLoads(
        series.directional if series else None,
        (flap, edge) if flap and edge and fills else None,
        (slopes["flap"], slopes["edge"]),
        (factors[0], factors[1]),
    )
    if not loads.position.size:
        raise InputError(notes.no_service_loads(flap is not None, edge is not None))
    used = [slot] if slot else [loads_slot(project, each) for each in DIRECTIONS]
    stale = any(project.is_stale(each) for each in used if each)
    warnings = [notes.stale_service(kind, fills)] * stale
    if series and slot:
        warnings += _differences(project, slot, loads)
        warnings += series.warnings
    else:
        warnings += _unused_series(project)
        warnings += [text for each in DIRECTIONS for text in target_warnings(project, each)]
    source = series.source if series else "the flap and edge targets"
    assumptions = tuple(notes.service_assumptions(loads, kind))
    if series and not fills and project.origin("targets.life.design_life").kind == "default":
        life = format_quantity(project.targets.life.design_life, "years")
        assumptions += (f"No design life is given, so the service loads are for {life}.",)
    return Service(loads, kind, source, stale, assumptions, (*warnings, *_left_out(project, loads)))


def with_service_loads(
    project: Project, slot: Slot[LifetimeLoads], loads: LifetimeLoads
) -> Project:
    """With these loads standing for service. Target tables from another source are kept."""
    if loads.directional is None:
        raise InputError("coverage needs a flap and an edge channel at one station in every series")
    project, kind = (
        with_lifetime(project, slot, loads, ()),
        next(k for k in _SLOTS if _SLOTS[k] is slot),
    )
    is_chosen = project.coverage.service == "auto" and _chosen(project) == kind
    return project if is_chosen else project.updated({"coverage.service": kind})


def _reweighted(project: Project) -> Project:
    """Imported loads that gave no targets follow the climate and the life at once."""
    gave_targets = any(loads_slot(project, each) is IMPORTED_LOADS for each in DIRECTIONS)
    if gave_targets or not (project.targets.records and project.is_stale(IMPORTED_LOADS)):
        return project
    from solver.studies.rig.lifetime_loads import weight_imported  # It loads the file readers.

    return project.with_result(IMPORTED_LOADS, weight_imported(project))


def _chosen(project: Project) -> ServiceSource:
    """The series behind the targets, even if stale; else any that are not; else the targets."""
    wanted = project.coverage.service
    held = [k for k, slot in _SLOTS.items() if (f := project.result(slot)) and f.directional]
    if wanted != "auto":
        if wanted != "targets" and wanted not in held:
            raise InputError(notes.no_series(wanted), place="Service loads")
        return wanted
    behind = [k for k in held if any(loads_slot(project, d) is _SLOTS[k] for d in DIRECTIONS)]
    fresh = [kind for kind in held if not project.is_stale(_SLOTS[kind])]
    return next(iter(behind or fresh), "targets")


def _factor(project: Project, tests: Sequence[Project], direction: Direction) -> float:
    """The factor depends on a test's cycles, so the largest of this direction's tests is taken."""
    testing = [each for each in tests if direction in directions_of(each.rig.direction)]
    tables = (each.targets.for_test(direction) for each in testing or [project])
    return max((table.factor for table in tables if table), default=1.0)


def _differences(project: Project, slot: Slot[LifetimeLoads], loads: ServiceLoads) -> Iterator[str]:
    """Of target tables that came from elsewhere."""
    for direction, angle, factor in zip(DIRECTIONS, (0, np.pi / 2), loads.factors, strict=True):
        table = project.targets.given(direction)
        if table is None or loads_slot(project, direction) is slot:
            continue
        text = f"The {direction} targets did not come from the time series that stand for service"
        shares = [
            np.interp(position, table.position, table.amplitude) / table.factor * factor / needed
            for position in loads.position
            if table.position[0] <= position <= table.position[-1]
            and (needed := loads.amplitudes(position, np.array([angle]), table.cycles)[0]) > 0
        ]
        if shares:
            text += f", and are {percent(min(shares))} to {percent(max(shares))} of their loads"
        yield f"{text}. {notes.USE_TARGETS}"


def _unused_series(project: Project) -> Iterator[str]:
    if project.coverage.service == "auto":
        for kind, slot in _SLOTS.items():
            if series := project.result(slot):
                yield notes.unused_series(kind, series.directional is not None)


def _left_out(project: Project, loads: ServiceLoads) -> Iterator[str]:
    tables = (project.targets.given(each) for each in DIRECTIONS)
    listed = np.unique(np.concatenate([[], *(t.position[t.amplitude > 0] for t in tables if t)]))
    outside = (listed < loads.position[0] - 1e-3) | (listed > loads.position[-1] + 1e-3)
    if outside.any():
        yield (
            f"Coverage is not known at {notes.places(listed[outside])}, where the service loads "
            "do not have both flap and edge."
        )
