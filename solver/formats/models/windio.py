"""windIO turbine files: version 1 in radians, version 2 in degrees."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from solver.aero.geometry import Polar
from solver.blade.sections import interpolated, rigid_inertia
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import DEGREE, RPM
from solver.formats.imported import Imported
from solver.formats.models.polars import blended
from solver.formats.models.section_matrix import (
    UPPER_TERMS,
    beam_columns,
    from_hawc2_axes,
    from_upper,
    has_hawc2_axes,
    in_beamdyn_axes,
    upper_index,
    with_sweep,
)
from solver.formats.models.windio_outlines import add_outlines
from solver.formats.models.yaml_tree import Node, read_yaml

_LEAST_NODES = 20
_SAME_DIAMETER = 0.025
"""Writers differ by less than this over how cone and prebend count toward the diameter."""
_MARK = re.compile(r"""^(\{?[ \t]*")?(windIO_version|components|assembly|airfoils)"?:""", re.M)


def is_windio(text: str) -> bool:
    return bool(_MARK.search(text))


def read_windio(path: Path) -> Imported:
    root = read_yaml(path)
    blade = root.need("components.blade")
    shape = blade.need("outer_shape", "outer_shape_bem")
    second = blade.get("outer_shape") is not None
    found = Imported(f"windIO v{1 + second}", str(path))
    angle = DEGREE if second else 1.0
    axis = blade.need("reference_axis", "outer_shape_bem.reference_axis")
    length = _length(found, root, float(np.ptp(_curve(axis.need("z"))[1])), angle)
    _read_structure(found, blade, shape, length, angle)
    grid, chord = _curve(shape.need("chord"))
    shape.need("chord.values").refuse(chord < 0, "the chord must not be negative")
    nodes = grid if grid.size >= _LEAST_NODES else np.union1d(grid, np.linspace(0, 1, 41))
    found.set_aero(
        path,
        position=nodes * length,
        chord=np.interp(nodes, grid, chord),
        twist=np.interp(nodes, *_curve(shape.need("twist"))) * angle,
        **_polars(found, root, shape, nodes, angle),
    )
    if (bend := axis.get("x")) and (curve := _curve(bend))[1].any():
        found.add_to_blade("prebend", curve[0] * length, curve[1])
    if aft := axis.get("y"):
        with_sweep(found, _curve(aft)[0] * length, -_curve(aft)[1])
    add_outlines(found, root, shape, length)
    _read_machine(found, root, angle)
    return found


def _length(found: Imported, root: Node, drawn: float, angle: float) -> float:
    """WISDEM stretches the reference axis to the rotor's diameter, and saves it unstretched."""
    paths = ("assembly.rotor_diameter", "components.hub.diameter", "components.hub.cone_angle")
    rotor, hub, cone = (node.number() if (node := root.get(path)) else 0.0 for path in paths)
    length = float(rotor / np.cos(cone * angle) - hub) / 2
    if not hub or length <= 0 or abs(length - drawn) < _SAME_DIAMETER * drawn:
        return drawn
    found.warnings.append(
        f"The reference axis is {drawn:g} m long, but the rotor's diameter of {rotor:g} m leaves "
        f"{length:.2f} m for the blade. As in WISDEM, the blade is scaled to fit the diameter. "
        f"Set the diameter to 0 to keep the length of the axis."
    )
    return length


def _grid(parent: Node) -> Floats:
    node = parent.need("grid")
    grid = node.numbers()
    node.refuse(np.diff(grid, prepend=grid[0]) < 0, "the grid must increase")
    return grid


def _curve(node: Node) -> tuple[Floats, Floats]:
    grid = _grid(node)
    return grid, node.need("values").numbers(grid.size)


def _read_structure(found: Imported, blade: Node, shape: Node, length: float, angle: float) -> None:
    elastic = blade.get(
        "structure.elastic_properties", "elastic_properties", "elastic_properties_mb.six_x_six"
    )
    stiffness = elastic and elastic.get("stiffness_matrix", "stiff_matrix")
    if elastic is None or stiffness is None:
        if blade.get("structure.layers", "internal_structure_2d_fem"):
            found.assumed.append("Mass and stiffness are not computed from the layup.")
        return
    grid, terms = _grid(stiffness), _stiffness_terms(stiffness)
    if abs(grid[0]) > 1e-4 or abs(grid[-1] - 1) > 1e-3:
        raise stiffness.need("grid").error("the grid must run from 0 to 1")

    def make_error(row: int, freedom: int, cause: str) -> InputError:
        if rows := stiffness.get("values"):
            return rows.items()[row].items()[upper_index(freedom)].error(cause)
        return stiffness.need(f"K{freedom + 1}{freedom + 1}").items()[row].error(cause)

    twist = np.interp(grid, *_curve(elastic.get("twist") or shape.need("twist"))) * angle
    matrices = from_upper(terms)
    mass_grid, inertia = _inertia(elastic.need("inertia_matrix"))
    inertia = from_hawc2_axes(inertia) if has_hawc2_axes(matrices) else inertia
    # Each quantity has its own grid, and a section at every point of either loses nothing.
    both = grid if np.array_equal(grid, mass_grid) else np.union1d(grid, mass_grid)
    beside = inertia if both is grid else interpolated(mass_grid, inertia, grid)
    columns = beam_columns(found, in_beamdyn_axes(found, matrices), twist, make_error, beside)
    if both is not grid:
        inertia, sections = interpolated(mass_grid, inertia, both), columns.pop("sections", None)
        columns = {k: v if v is None else np.interp(both, grid, v) for k, v in columns.items()}
        columns["sections"] = sections and sections.resampled(grid, both)
    mass = inertia[:, 0, 0]
    found.set_blade(found.file, position=(both - both[0]) * length, mass=mass, **columns)
    if elastic.get("point_mass"):
        found.warnings.append("The blade's point masses are left out.")


def _rows(matrix: Node) -> Floats:
    rows, count = matrix.need("values"), _grid(matrix).size
    if len(rows.items()) != count:
        raise rows.error(f"there are {len(rows.items())} rows for a grid of {count}")
    return np.array([row.numbers(len(UPPER_TERMS)) for row in rows.items()])


def _stiffness_terms(matrix: Node) -> Floats:
    if matrix.get("values"):
        return _rows(matrix)
    count = _grid(matrix).size
    given = {term: matrix.get(f"K{term}") for term in UPPER_TERMS}
    given |= {term: matrix.need(f"K{term}") for term in ("44", "55")}
    terms = np.array([n.numbers(count) if n else np.zeros(count) for n in given.values()]).T
    if given["33"] is None:
        terms[:, upper_index(2)] = np.inf
    return terms


def _inertia(matrix: Node) -> tuple[Floats, Floats]:
    """The grid, and (section, 6, 6) from rows of 21 terms or from the named terms."""
    grid, node = _grid(matrix), matrix.need("mass", "values")
    if matrix.get("mass"):
        mass, x, y, edge, flap, polar, product = (
            term.numbers(grid.size) if (term := matrix.get(name)) else np.zeros(grid.size)
            for name in ("mass", "cm_x", "cm_y", "i_edge", "i_flap", "i_plr", "i_cp")
        )
        zero, polar = np.zeros(grid.size), polar if polar.any() else edge + flap
        rotary = np.array([[edge, -product, zero], [-product, flap, zero], [zero, zero, polar]]).T
        inertia = rigid_inertia(mass, np.column_stack([x, y, zero]), rotary)
    else:
        inertia = from_upper(_rows(matrix))
    node.refuse(inertia[:, 0, 0] < 0, "the mass must not be negative")
    return grid, inertia


def _polars(
    found: Imported, root: Node, shape: Node, nodes: Floats, angle: float
) -> dict[str, Any]:
    if (listed := root.get("airfoils")) is None:
        return {}
    airfoils = {airfoil.need("name").text(): airfoil for airfoil in listed.items()}
    if placed := shape.get("airfoils"):
        names = [place.need("name") for place in placed.items()]
        span = np.array([place.need("spanwise_position").number() for place in placed.items()])
    elif placed := shape.get("airfoil_position"):
        names = placed.need("labels").items()
        span = placed.need("grid").numbers(len(names))
    else:
        return {}
    for name in names:
        if name.text() not in airfoils:
            raise name.error(
                f'the airfoil "{name.text()[:60]}" is not defined; is the file cut off?'
            )
    used = {name.text(): airfoils[name.text()] for name in names}
    if not all(airfoil.get("polars") for airfoil in used.values()):
        return {}
    polars = {name: _polar(name, airfoil, angle) for name, airfoil in used.items()}
    found.assumed.append("Each airfoil's first polar is used, blended linearly along the span.")
    return blended([polars[name.text()] for name in names], span, nodes)


def _polar(name: str, airfoil: Node, unit: float) -> Polar:
    table = airfoil.need("polars").items()[0]
    if sets := table.get("re_sets"):
        table = sets.items()[0]
    lift, drag = _curve(table.need("cl", "c_l")), _curve(table.need("cd", "c_d"))
    angle = np.union1d(lift[0], drag[0])
    return Polar(
        name=name, angle=angle * unit, lift=np.interp(angle, *lift), drag=np.interp(angle, *drag)
    )


def _read_machine(found: Imported, root: Node, angle: float) -> None:
    def value(*paths: str, unit: float = 1.0) -> float | None:
        node = root.get(*paths)
        return None if node is None else node.number() * unit

    old, new = "components.nacelle.drivetrain", "components.drivetrain"
    orientation = root.get("assembly.rotor_orientation")
    upwind = -1.0 if orientation and orientation.text().lower() == "downwind" else 1.0
    tilts = (f"{new}.outer_shape.uptilt", f"{old}.uptilt", f"{old}.uptilt_angle")
    speeds = ("control.supervisory.maxOmega", "control.torque.VS_maxspd")
    found.set_turbine(
        blades=value("assembly.number_of_blades"),
        hub_radius=value("components.hub.diameter", unit=0.5),
        hub_height=value("assembly.hub_height") or None,
        cone=value("components.hub.cone_angle", unit=angle * upwind),
        tilt=value(*tilts, unit=angle * upwind),
        overhang=value(f"{new}.outer_shape.overhang", f"{old}.overhang", unit=upwind),
        rated_power=value("assembly.rated_power", "control.supervisory.rated_power") or None,
        rated_speed=value("control.rated_rotor_speed", unit=RPM) or value(*speeds) or None,
        cut_in=value("assembly.cut_in_wind_speed", "control.supervisory.Vin"),
        cut_out=value("assembly.cut_out_wind_speed", "control.supervisory.Vout"),
    )
    tip_speed = value("control.supervisory.maxTS")
    radius = value("assembly.rotor_diameter", unit=0.5)
    if tip_speed and radius:
        rated = found.changes.get("turbine.rated_speed", np.inf)
        found.set_turbine(rated_speed=min(rated, tip_speed / radius))
    if ratio := value(f"{new}.gearbox.gear_ratio", f"{old}.gear_ratio"):
        found.changes["turbine.drivetrain.gear_ratio"] = ratio
    if "turbine.hub_radius" in found.changes:
        found.read.append("The rotor's geometry and ratings.")
    found.missing.append("The tower's and the nacelle's structure, which are not read from windIO.")
