"""Any file or pasted text that can be imported, recognised by its content."""

from pathlib import Path

import numpy as np

from solver.core.units import format_quantity
from solver.formats.blade_table import read_blade_table
from solver.formats.imported import Imported, naming, same_length
from solver.formats.openfast.deck import openfast_kind, read_openfast
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.plausibility import aero_warnings, blade_warnings
from solver.formats.table import read_grids
from solver.formats.text import Pasted, Source, read_text
from solver.project.project import Project


def read_source(
    source: Source, options: ImportOptions = NO_OPTIONS, project: Project | None = None
) -> Imported:
    """`project` is the open one, which gives span fractions a length and a polar its blade."""
    # Absurd values overflow on the way to the models, which then refuse them.
    with naming(str(source)), np.errstate(all="ignore"):
        found = _read(source, options, project)
        if found.length is not None:
            _finish_blade(found, options)
        found.as_project()
    return found


def _read(source: Source, options: ImportOptions, project: Project | None) -> Imported:
    if not isinstance(source, Pasted) and (kind := openfast_kind(read_text(source, 2**16))):
        return read_openfast(Path(source), kind, options)
    return read_blade_table(read_grids(source, options)[0], options)


def _finish_blade(found: Imported, options: ImportOptions) -> None:
    """What holds for a blade from any format: flags, plausibility, and what it lacks."""
    if found.aero is not None:
        found.add_to_blade("chord", found.aero.position, found.aero.chord)
    blade, aero, length = found.blade, found.aero, found.length or 0.0
    if options.length is not None and abs(options.length - length) > 1e-3 * length:
        found.warnings.append(
            f"The file gives a length of {length:g} m, so the {options.length:g} m is not used."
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
            "The file has no mass or stiffness, so it opens for its geometry alone. Modes, "
            "response and rig planning need a section table."
        )
    else:
        if blade.flap_shear is not None:
            found.read.append("Shear stiffness, which the beam uses.")
        if blade.prebend is not None:
            tip = format_quantity(blade.prebend[-1], "m", 3)
            found.assumed.append(
                f"The beam is straight; the prebend, {tip}, serves tower clearance."
            )
        if not found.has_damping:
            found.assumed.append(f"Structural damping is {blade.flap_damping:.1%} of critical.")
    if found.aero is None or not found.aero.polars:
        found.missing.append("Polars, which wind loads by blade-element momentum need.")
    if "turbine.hub_radius" not in found.changes:
        found.missing.append("The hub radius, which only a turning blade needs.")
