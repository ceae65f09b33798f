"""What a project assumes: what its readers recorded, and what follows from its present state."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from solver.blade.calibration import DIRECTIONS
from solver.blade.full_modes import lacking
from solver.blade.modes import Direction
from solver.core.provenance import is_within
from solver.core.units import format_quantity
from solver.fatigue.targets import TargetTable
from solver.project.project import Project
from solver.project.slots.assessment import GEARBOX
from solver.project.slots.fatigue import loads_slot
from solver.project.static_assumptions import static_assumptions
from solver.rig.exciter_inventory import ASSUMED
from solver.rig.layout import directions_of

RATINGS = ("turbine.rated_power", "turbine.rated_speed")
_ESTIMATED = dict(zip(RATINGS, ("rated power", "rated rotor speed"), strict=True))
_ESTIMATED["turbine.hub_height"] = "hub height"


@dataclass(frozen=True)
class Assumption:
    """`name` is the dotted path of the value, and `note` says what was assumed."""

    name: str
    note: str
    sets_load: bool = False
    confirmed: bool = False

    @property
    def holds_up_plan(self) -> bool:
        """Whether the test plan is a draft because of this assumption."""
        return self.sets_load and not self.confirmed


def assumptions_of(project: Project) -> list[Assumption]:
    """Every assumption in the project, with those that set the load of its test first."""
    record = project.provenance
    found = {
        each.name: replace(each, confirmed=record.confirmed.get(each.name) == each.note)
        for part in (_of_blade, _of_turbine, _of_targets, _of_rig, _of_static)
        for each in part(project)
    }
    for name, origin in record.origins.items():
        if origin.is_assumed and origin.note:
            sets_load = origin.sets_load and is_tested(project, name)
            found[name] = Assumption(name, origin.note, sets_load, origin.confirmed)
    return sorted(found.values(), key=lambda each: not each.sets_load)


def confirm(project: Project, names: Iterable[str] | None = None) -> Project:
    """Return the project with some assumptions confirmed, or with all of them.

    The name of a part, such as `targets.flap`, stands for every assumption within it. A confirmed
    assumption is still listed, but no longer makes the test plan a draft.
    """
    parts = None if names is None else list(names)
    origins, confirmed = dict(project.provenance.origins), dict(project.provenance.confirmed)
    for each in assumptions_of(project):
        if parts is None or any(is_within(each.name, part) for part in parts):
            if (origin := origins.get(each.name)) and origin.is_assumed and origin.note:
                origins[each.name] = origin.replace(confirmed=True)
            else:
                confirmed[each.name] = each.note
    return project.updated({"provenance.origins": origins, "provenance.confirmed": confirmed})


def is_tested(project: Project, name: str) -> bool:
    """False for what lies in the target table of a direction that the rig does not test."""
    untested = {*DIRECTIONS} - {*directions_of(project.rig.direction)}
    return not any(is_within(name, f"targets.{direction}") for direction in untested)


def is_placeholder(source: str) -> bool:
    """Whether a table's source marks it as invented. Older projects say "stand-in"."""
    return any(word in source.lower() for word in ("placeholder", "stand-in"))


def _of_blade(project: Project) -> Iterator[Assumption]:
    blade, calibration = project.blade, project.calibration
    if blade is None:
        return
    if is_placeholder(blade.source):
        yield Assumption("blade:placeholder", "The blade's section table is a placeholder.")
    if not calibration.active:
        note = "The blade model is the section table as given, not calibrated."
        yield Assumption("blade:calibration", note)
    for direction in DIRECTIONS:
        name = f"{direction}_damping"
        measured = calibration.enabled and getattr(calibration, name) is not None
        if not measured and project.origin(f"blade.{name}").kind == "default":
            value = format_quantity(getattr(blade, name), "%")
            note = f"No {direction} damping is given, so {value} of critical is assumed."
            yield Assumption(f"blade.{name}", note)
    if blade.twist is None:
        yield Assumption("blade.twist", "The blade has no twist, which is taken as zero.")
    if not project.rig.planar and _has_rig(project) and (note := lacking(blade)):
        yield Assumption("rig:sections", note)
    if blade.chord is None and project.aero is None:
        note = "The blade has no chord, so air drag is left out and clamp zones are typical."
        yield Assumption("blade.chord", note)


def _of_turbine(project: Project) -> Iterator[Assumption]:
    if project.aero is not None and project.aero.polars:
        for name, words in _ESTIMATED.items():
            if project.value_at(name) is None:
                note = f"No {words} is given, so it is estimated from the size of the rotor."
                yield Assumption(name, note)
    if project.gearbox.stand_in and project.result(GEARBOX):
        note = "The gearbox is a placeholder, scaled to the rated torque."
        yield Assumption("gearbox.stand_in", note)


def _of_targets(project: Project) -> Iterator[Assumption]:
    tested = directions_of(project.rig.direction)
    for direction in DIRECTIONS:
        if (table := project.targets.given(direction)) is None:
            continue
        if is_placeholder(table.source):
            note = f"The {direction} targets are placeholders, not design loads."
            yield Assumption(f"targets.{direction}:placeholder", note)
        corrected = direction in tested and project.rig.match == "mean-corrected"
        if corrected and _lacks_strength(project, direction, table):
            name = f"targets.{direction}:strength"
            note = (
                f"Where no {direction} static strength is given, the mean correction takes the "
                "lowest strength that withstands the design loads, and lowers no target."
            )
            yield Assumption(name, note, project.origin(name).kind != "unrecorded")
    counted = [direction for direction in DIRECTIONS if loads_slot(project, direction)]
    if counted and project.origin(name := "targets.life.design_life").kind == "default":
        life = format_quantity(project.value_at(name), "years")
        note = f"No design life is given, so the targets from time series are for {life}."
        yield Assumption(name, note, any(direction in tested for direction in counted))


def _lacks_strength(project: Project, direction: Direction, table: TargetTable) -> bool:
    return any(
        getattr(table, f"{side}_strength") is None
        and getattr(project.targets.goodman, f"{direction}_{side}") is None
        for side in ("positive", "negative")
    )


def _of_rig(project: Project) -> Iterator[Assumption]:
    rig = project.rig
    for fixture in rig.layout.fixtures:
        if fixture.name == ASSUMED:
            direction, mass = fixture.acts_in(rig.direction), format_quantity(fixture.mass, "kg", 6)
            note = f"No {direction} exciter was given, so one of {mass} is assumed."
            yield Assumption(f"rig:{direction}-exciter", note)
    if rig.stand.height is None and _has_rig(project):
        note = "No root height is given, so the stand is taken to be as high as the test needs."
        yield Assumption("rig.stand.height", note)


def _has_rig(project: Project) -> bool:
    return bool(project.rig.layout.fixtures or project.targets.flap or project.targets.edge)


def _of_static(project: Project) -> Iterator[Assumption]:
    return (Assumption(*each) for each in static_assumptions(project.static))
