"""Any file or pasted text that can be imported, recognised by its content."""

from collections.abc import Callable
from pathlib import Path
from typing import Literal

import numpy as np

from solver.aero.geometry import Polar
from solver.core.errors import InputError, errors_in_file
from solver.core.units import format_quantity
from solver.formats import registry, routing
from solver.formats.imported import Imported, same_length
from solver.formats.lab.lab_file import read_lab
from solver.formats.models import bmodes, precomp, qblade, wamit, windio
from solver.formats.models.hawc2.model import hawc2_kind, read_hawc2
from solver.formats.models.openfast import aerodyn, deck
from solver.formats.models.plausibility import aero_warnings, blade_warnings
from solver.formats.models.polars import import_polar
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.routing import import_wind, is_series, not_a_model, read_tables, table_kind
from solver.formats.series.bts import is_bts
from solver.formats.series.recognition import series_format
from solver.formats.tables.grid import text_grid
from solver.formats.tables.text import Pasted, Source, read_bytes, read_text
from solver.formats.tables.workbook import is_workbook
from solver.project.project import Project

_HEAD_BYTES = 2**16
SourceKind = Literal[
    "turbine",
    "blade",
    "geometry",
    "polar",
    "hull",
    "wind",
    "targets",
    "layout",
    "series",
    "unknown",
]
_TABLE_KINDS: dict[str | None, SourceKind] = {
    routing.BLADE: "blade",
    routing.BLADE_PARTS: "blade",
    routing.UNNAMED_BLADE: "blade",
    routing.MATRICES: "blade",
    routing.GEOMETRY: "geometry",
    routing.POLAR: "polar",
    routing.TARGETS: "targets",
    routing.LAYOUT: "layout",
    routing.SERIES: "series",
    routing.WIND: "wind",
}
_MODELS = (
    (deck.openfast_kind, deck.read_openfast),
    (bmodes.bmodes_kind, bmodes.read_bmodes),
    (precomp.precomp_kind, precomp.read_precomp),
    (qblade.qblade_kind, qblade.read_qblade),
    (hawc2_kind, read_hawc2),
)
_POLARS: dict[str, Callable[[Path, Imported], Polar]] = {
    deck.POLAR: aerodyn.read_polar,
    qblade.POLAR: qblade.read_polar,
}


def read_source(
    source: Source, options: ImportOptions = NO_OPTIONS, project: Project | None = None
) -> Imported:
    """`project` is the open one, which gives span fractions a length and a polar its blade."""
    # Absurd values overflow on the way to the models, which then refuse them.
    with errors_in_file(str(source)), np.errstate(all="ignore"):
        found = _read(source, options, project)
        if found.length is not None:
            _finish_blade(found, options)
        found.as_project()
    return found


def _read(source: Source, options: ImportOptions, project: Project | None) -> Imported:
    if not isinstance(source, Pasted) and series_format(Path(source)):
        raise not_a_model(Path(source))
    if isinstance(source, Pasted) or is_workbook(source):
        return read_tables(source, options, project)
    path = Path(source)
    start = read_bytes(path, 4)
    if is_bts(start):
        return import_wind(path, project)
    if _is_lab_file(path):
        return read_lab(path, (project or Project()).rig)
    if registry.WAMIT.matches(path):
        return _read_wamit(path, project)
    text = read_text(path, _HEAD_BYTES)
    if _is_results(text):
        raise not_a_model(path)
    if windio.is_windio(text) or registry.WINDIO.matches(path):
        return windio.read_windio(path)
    for recognise, read in _MODELS:
        if kind := recognise(text):
            if kind in _POLARS:
                return _read_polar(path, kind, project)
            return read(path, kind, options)
    if path.stat().st_size > _HEAD_BYTES and is_series(text_grid(path, _HEAD_BYTES)):
        raise not_a_model(path)
    return read_tables(path, options, project)


def source_kind(path: str | Path) -> SourceKind:
    """What a file holds, so that files can be imported in order. It never raises or asks."""
    try:
        return _kind(Path(path))
    except InputError:
        return "unknown"


def _kind(path: Path) -> SourceKind:
    if series_format(path):
        return "series"
    if is_workbook(path):
        return _TABLE_KINDS.get(table_kind(path), "unknown")
    if is_bts(read_bytes(path, 4)):
        return "wind"
    if registry.WAMIT.matches(path):
        return "hull"
    if _is_lab_file(path):
        return "layout"
    text = read_text(path, _HEAD_BYTES)
    is_whole = registry.is_one_of(path, *registry.WHOLE_TURBINES) or path.suffix.lower() == ".trb"
    if is_whole or windio.is_windio(text):
        return "turbine"
    if kind := next(filter(None, (recognise(text) for recognise, _ in _MODELS)), None):
        return "polar" if kind in _POLARS else "geometry" if "Aero" in kind else "blade"
    start = Pasted(text.rpartition("\n")[0] or text) if path.stat().st_size > _HEAD_BYTES else path
    return "series" if _is_results(text) else _TABLE_KINDS.get(table_kind(start), "unknown")


def _is_lab_file(path: Path) -> bool:
    return path.suffix.lower() == ".toml"


def _is_results(text: str) -> bool:
    return "predictions were generated" in text[:500].lower() and "\nTime" in text


def _read_polar(path: Path, kind: str, project: Project | None) -> Imported:
    notes = Imported(kind, str(path))
    found = import_polar(_POLARS[kind](path, notes), str(path), project)
    found.assumed += notes.assumed
    return found


def _read_wamit(path: Path, project: Project | None) -> Imported:
    """These files are bare numbers, so only their suffix tells what they are."""
    if project is None or project.offshore.platform is None:
        cause = "WAMIT files describe a floating platform; open a project that has one first"
        raise InputError(cause, file=path)
    flow = wamit.read_wamit(path)
    found = Imported("WAMIT coefficients", str(path), page="Assessment")
    found.changes["offshore"] = project.offshore.updated({"platform.potential": flow})
    found.read.append(f"Added mass, damping and wave loads at {flow.frequency.size} frequencies.")
    found.assumed.append("WAMIT's length scale is 1 m.")
    return found


def _finish_blade(found: Imported, options: ImportOptions) -> None:
    """What holds for a blade from any format: flags, plausibility, and what it lacks."""
    if found.aero is not None:
        found.add_to_blade("chord", found.aero.position, found.aero.chord)
    blade, aero, length = found.blade, found.aero, found.length or 0.0
    if options.length is not None and abs(options.length - length) > 1e-3 * length:
        found.warnings.append(
            f"The file gives a length of {length:g} m, so the given {options.length:g} m is "
            "not used."
        )
    if blade and aero and not same_length(float(aero.position[-1]), length):
        found.warnings.append(
            f"The aerodynamic table ends at {aero.position[-1]:g} m, the structure at {length:g} m."
        )
    found.set_turbine(hub_radius=options.hub_radius)
    found.warnings += (blade_warnings(blade) if blade else []) + (
        aero_warnings(aero) if aero else []
    )
    found.warnings[:] = dict.fromkeys(found.warnings)
    _note_gaps(found)


def _note_gaps(found: Imported) -> None:
    blade = found.blade
    if blade is None:
        found.warn_missing(
            "The file has no mass or stiffness, so only its geometry is imported. Modes, "
            "response and rig planning need a section table."
        )
    else:
        if blade.flap_shear is not None:
            found.read.append("Shear stiffness, which the beam model uses.")
        if blade.prebend is not None:
            tip = format_quantity(blade.prebend[-1], "m", 3)
            found.read.append(f"A prebend of {tip}, used on the rig and for tower clearance.")
        if not found.has_damping:
            found.assumed.append(
                f"Damping is not read, and is taken as {blade.flap_damping:.1%} of critical."
            )
    if found.aero is None or not found.aero.polars:
        found.missing.append("Polars, which are needed for blade-element momentum wind loads.")
    if "turbine.hub_radius" not in found.changes:
        found.missing.append("The hub radius, which is needed only for a rotating blade.")
