"""The submerged hull divided into strips, and its hydrostatics."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import grouped
from solver.offshore.platform import Member

MAX_STRIPS = 1500
_GAUSS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))


class Strip(NamedTuple):
    """A slice of a member, or an end of one. `face` is the area seen looking against `axis`."""

    point: Floats
    axis: Floats
    radius: float
    volume: float = 0.0
    added_volume: float = 0.0
    drag_area: float = 0.0
    face: float = 0.0
    axial_added_volume: float = 0.0
    axial_drag_area: float = 0.0


@dataclass(frozen=True)
class Buoyancy:
    """`restoring` is divided by the water's specific weight."""

    volume: float
    centre: Floats
    restoring: Floats


def wet_strips(members: tuple[Member, ...]) -> list[Strip]:
    strips = [strip for member in members for strip in _slices(member)] + _ends(members)
    if len(strips) > MAX_STRIPS:
        cause = f"needs {grouped(len(strips))} strips, over the limit of {grouped(MAX_STRIPS)}"
        raise InputError(cause, place="Hull")
    return strips


def _from_top(member: Member) -> tuple[Floats, Floats, float, float]:
    """The upper end, the direction to the lower, the radius there and its change per metre."""
    ends, radii = member.ends, np.array([member.diameter1, member.diameter2]) / 2
    if member.z1 < member.z2:
        ends, radii = ends[::-1], radii[::-1]
    length = member.length
    return ends[0], (ends[1] - ends[0]) / length, radii[0], (radii[1] - radii[0]) / length


def _slices(member: Member) -> Iterator[Strip]:
    """Two Gauss points per element. Elements lengthen with depth, as the wave motion decays."""
    if min(member.z1, member.z2) >= 0:
        return
    top, axis, top_radius, taper = _from_top(member)
    cuts = [top[2] / -axis[2] if top[2] > 0 else 0.0]
    while cuts[-1] < member.length:
        depth = -(top[2] + axis[2] * cuts[-1])
        piece = min(2 + depth / 2, 10 / max(math.hypot(axis[0], axis[1]), 1 / 3))
        cuts.append(min(cuts[-1] + piece, member.length))
    for start, end in pairwise(cuts):
        length = (end - start) / 2
        for share in _GAUSS:
            along = start + share * (end - start)
            radius = top_radius + taper * along
            volume, face = math.pi * radius**2 * length, -2 * math.pi * radius * taper * length
            yield Strip(
                top + along * axis,
                axis,
                radius,
                volume,
                added_volume=member.added_mass * volume,
                drag_area=member.drag * 2 * radius * length,
                face=face,
                axial_added_volume=abs(face * taper) * radius / math.hypot(1, taper),
            )


def _ends(members: tuple[Member, ...]) -> list[Strip]:
    """The submerged end faces. Where members join end to end, only the exposed ring counts."""
    joints: list[tuple[Floats, Floats, Floats]] = []
    for member in members:
        top, axis, top_radius, taper = _from_top(member)
        for along, outward in ((0.0, -axis), (member.length, axis)):
            point, radius = top + along * axis, top_radius + taper * along
            area = math.pi * radius**2
            sizes = np.array([area, 2 / 3 * area * radius, member.end_drag * area])
            for other, normal, total in joints:
                if math.dist(point, other) < 1e-3 and abs(normal @ outward) > 0.9999:
                    total += np.sign(normal @ outward) * sizes
                    break
            else:
                joints.append((point, outward, sizes))
    return [
        Strip(
            point,
            normal,
            0.0,
            face=area,
            axial_added_volume=abs(hemisphere),
            axial_drag_area=abs(drag),
        )
        for point, normal, (area, hemisphere, drag) in joints
        if point[2] < -1e-9 and abs(area) > 1e-9
    ]


def _waterplane(members: tuple[Member, ...]) -> Floats:
    """The integral over the waterplane of v v^T, with v = (1, x, y)."""
    moments = np.zeros((3, 3))
    for member in members:
        if min(member.z1, member.z2) < 0 <= max(member.z1, member.z2):
            top, axis, top_radius, taper = _from_top(member)
            along = top[2] / -axis[2]
            radius, lean = top_radius + taper * along, axis[:2] / axis[2]
            area = math.pi * radius**2 / -axis[2]
            place = np.array([1.0, *(top + along * axis)[:2]])
            moments += area * np.outer(place, place)
            moments[1:, 1:] += area * radius**2 / 4 * (np.eye(2) + np.outer(lean, lean))
    return moments


def buoyancy(members: tuple[Member, ...]) -> Buoyancy:
    """Displaced volume V (m^3), centre of buoyancy (3,) in m, and restoring matrix C / (rho g).

    C / (rho g) is (6, 6): the area moments of the waterplane in heave, roll and pitch, plus V z_B
    in roll and pitch, and -V x_B and -V y_B from yaw to roll and pitch. It excludes the weight.
    """
    slices = [strip for member in members for strip in _slices(member)]
    if not slices:
        raise InputError("has no member under water, so it has no buoyancy", place="Hull")
    volume = sum(strip.volume for strip in slices)
    centre = np.sum([strip.volume * strip.point for strip in slices], axis=0) / volume
    # A point of the waterplane rises by heave + y roll - x pitch.
    rise = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])
    restoring = np.zeros((6, 6))
    restoring[2:5, 2:5] = rise @ _waterplane(members) @ rise.T
    restoring[[3, 4], [3, 4]] += volume * centre[2]
    restoring[3:5, 5] = -volume * centre[:2]
    return Buoyancy(volume, centre, restoring)


def point_motion(point: Floats) -> Floats:
    """The 3 x 6 matrix from the platform's small motions to those of a point on it."""
    return np.hstack([np.eye(3), np.cross(np.eye(3), point).T])
