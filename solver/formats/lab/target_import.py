"""Files of targets, as an import into a project."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.core.units import format_quantity
from solver.fatigue.plausibility import target_doubts
from solver.formats.imported import Choice, Imported
from solver.formats.lab.loads.counts import TRANSITION_CHOICES
from solver.formats.lab.loads.meaning import DIRECTION_CHOICES
from solver.formats.lab.targets import TargetFile, read_targets
from solver.formats.options import ImportOptions, flag_of
from solver.formats.tables.text import Pasted, Source
from solver.project.project import Project

_OPTIONAL = ("life", "station", "occurrences", "transitions", "repeats")


def import_targets(
    source: Source | Sequence[Source],
    options: ImportOptions,
    project: Project | None,
    direction: Direction | None = None,
    fallback: Direction = "flap",
) -> Imported:
    """`project` gives the blade. `direction` and `fallback` are as for `read_targets`."""
    sources = [source] if isinstance(source, str | Path | Pasted) else source
    blade = project.blade if project else None
    has_hub = project is not None and project.origin("turbine.hub_radius").kind != "default"
    hub_radius = project.turbine.hub_radius if project and has_hub else None
    length = blade.length if blade else None
    targets = read_targets(sources, direction, options, length, hub_radius, fallback)
    found = Imported("Target moments", str(sources[0]), page="Fatigue rig", origins=targets.origins)
    for name, table in targets.tables.items():
        found.changes[f"targets.{name}"] = table
        found.read.append(
            f"{name.capitalize()} targets at {table.position.size} "
            f"station{'s' * (table.position.size > 1)}, up to "
            f"{format_quantity(table.amplitude.max(), 'kN m')}: {table.basis}."
        )
        found.warnings += target_doubts(table, name, blade)
    found.assumed += targets.notes
    found.warnings += targets.warnings
    found.warnings += [
        no_effect(name, found)
        for name in _OPTIONAL
        if getattr(options, name) is not None and name not in targets.used
    ]
    found.choices += _choices(targets, options)
    for account in targets.accounts:
        found.add_account(account)
    found.note_columns(options.columns, options.units)
    found.answers += _answers(targets, options)
    found.note_files(Path(each) for each in sources if not isinstance(each, Pasted))
    return found


def _answers(targets: TargetFile, options: ImportOptions) -> Iterator[str]:
    """Those that the plan does not print as values of the table."""
    measures = (each for name, each in targets.origins.items() if name.endswith(":measure"))
    if any(each.kind == "typed" for each in measures):
        yield f"The moments are read as {options.moments}s, as specified."
    for name in _OPTIONAL:
        if (value := getattr(options, name)) is not None and name in targets.used:
            shown = format_quantity(value, "years") if name == "life" else value
            yield f"It is read with {name} = {shown}, as specified."


def no_effect(option: str, found: Imported) -> str:
    """The warning for an option that the files had no use for."""
    return f"{flag_of(option)} has no effect on {Path(found.file).name}."


def _choices(targets: TargetFile, options: ImportOptions) -> list[Choice]:
    """What the file leaves open, and the preview lets the user change."""
    choices = []
    for name in DIRECTIONS:
        origins = {key.partition(":")[2]: o for key, o in targets.origins.items() if name in key}
        if len(targets.tables) == 1 and origins and origins["direction"].kind != "file":
            choices.append(Choice("direction", DIRECTION_CHOICES, name))
        if "transitions" in origins and origins["transitions"].kind != "file":
            choices.append(Choice("transitions", TRANSITION_CHOICES, options.transitions or "half"))
    return list({choice.option: choice for choice in choices}.values())
