"""The outlines of a windIO blade's sections, from its aerofoils, chord and reference axis."""

import numpy as np

from solver.blade.sections import interpolated
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.fatigue.coverage.outline import Outlines, resampled
from solver.formats.imported import Imported
from solver.formats.models.yaml_tree import Node

_SPAN = np.linspace(0, 1, 51)


def add_outlines(found: Imported, root: Node, shape: Node, length: float) -> None:
    """Only coverage needs them, so a file that cannot give them is still read."""
    found.changes["coverage.outlines"] = None
    try:
        found.changes["coverage.outlines"] = outlines = _outlines(root, shape, length)
    except InputError as error:
        found.missing.append(f"The outlines of the sections: {error.cause} ({error.place}).")
    else:
        if outlines:
            found.read.append("The outlines of the sections, for the strain round them.")


def _outlines(root: Node, shape: Node, length: float) -> Outlines | None:
    listed, nose = root.get("airfoils"), shape.get("section_offset_y", "pitch_axis")
    span, names = _placed(shape)
    if listed is None or nose is None or len(names) < 2:
        return None
    given = {each.need("name").text(): each.get("coordinates") for each in listed.items()}
    used = [coordinates for name in names if (coordinates := given.get(name))]
    if len(used) < len(names):
        return None
    if (aside := shape.get("section_offset_x")) and _along(aside).any():
        raise aside.error("an offset across the chord is not read")
    profiles = interpolated(span, np.array([_profile(each) for each in used]), _SPAN)
    if thickness := shape.get("rthick"):
        profiles[..., 1] *= (_along(thickness) / _thickness(profiles))[:, None]
    chord = _along(shape.need("chord"))
    sections = profiles * chord[:, None, None]
    # Version 2 gives the leading edge's distance from the axis in metres, and version 1 in chords.
    sections[..., 0] += (_along(nose) * (1 if shape.get("section_offset_y") else chord))[:, None]
    kept = chord > 0
    source = f"the aerofoils of {root.file.name}"
    return Outlines.of(_SPAN[kept] * length, list(sections[kept]), frame="chord", source=source)


def _placed(shape: Node) -> tuple[Floats, list[str]]:
    if placed := shape.get("airfoils"):
        span = [place.need("spanwise_position").number() for place in placed.items()]
        return np.array(span), [place.need("name").text() for place in placed.items()]
    if placed := shape.get("airfoil_position"):
        names = [name.text() for name in placed.need("labels").items()]
        return placed.need("grid").numbers(len(names)), names
    return np.empty(0), []


def _along(curve: Node) -> Floats:
    grid = curve.need("grid").numbers()
    return np.asarray(np.interp(_SPAN, grid, curve.need("values").numbers(grid.size)))


def _profile(coordinates: Node) -> Floats:
    """For a unit chord, with x forward from the leading edge."""
    x = coordinates.need("x").numbers()
    y = coordinates.need("y").numbers(x.size)
    if x.size < 3 or not np.ptp(x) or not np.ptp(y):
        raise coordinates.error("an aerofoil needs three or more points that are not on one line")
    return resampled(np.column_stack([x.min() - x, y]) / np.ptp(x))


def _thickness(profiles: Floats) -> Floats:
    """The greatest, across the chord. The suction side comes first, from the trailing edge."""
    half = profiles.shape[1] // 2
    sides = ((each[:half], each[half:][::-1]) for each in profiles)
    return np.array(
        [(upper[:, 1] - np.interp(upper[:, 0], *lower.T)).max() for upper, lower in sides]
    )
