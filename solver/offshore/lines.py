"""Mooring loads, from a lumped-mass model or from a quasi-static catenary."""

import math
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.jit import fast_kernel, kernel
from solver.core.units import GRAVITY
from solver.offshore.catenary import catenary, catenary_shape
from solver.offshore.mooring import Line, Mooring
from solver.offshore.sea import Sea
from solver.offshore.waves import current

LONGEST_STEP = 0.0125
SETTLING_TIME = 30.0
SETTLING_RATE = 0.8

# Columns of `Lines.constants`. From MASS on, they are for one node or segment.
LENGTH, WEIGHT, STIFFNESS, MASS, AXIAL_MASS, DRAG, AXIAL_DRAG, DASHPOT, BED, BED_DASHPOT = range(10)


class MooringState(NamedTuple):
    """The state of all mooring lines, in SI units. `substeps` is 0 for the catenary model.

    `position`, `velocity` and the current `flow` are (line, node, 3), from the anchor up.
    `fairlead` (platform axes), `anchor`, `arm` (the rotated fairlead) and `force` (on the fairlead)
    are (line, 3). `constants` is (line, 10) and `tension` is (line,).
    """

    substeps: int
    constants: Floats
    fairlead: Floats
    anchor: Floats
    position: Floats
    velocity: Floats
    flow: Floats
    arm: Floats
    force: Floats
    tension: Floats


def submerged_weight(line: Line, sea: Sea) -> float:
    return (line.mass - sea.density * line.area) * GRAVITY


def _constants(line: Line, mooring: Mooring, sea: Sea) -> list[float]:
    segment_length = line.length / mooring.segments
    displaced, pressure = sea.density * line.area, sea.density / 2 * line.diameter * segment_length
    return [
        line.length,
        submerged_weight(line, sea),
        line.stiffness,
        (line.mass + line.added_mass * displaced) * segment_length,
        (line.mass + line.axial_added_mass * displaced) * segment_length,
        pressure * line.drag,
        pressure * line.axial_drag * math.pi,
        line.damping * math.sqrt(line.stiffness * line.mass),
        mooring.seabed_stiffness * line.diameter * segment_length,
        mooring.seabed_damping * line.diameter * segment_length,
    ]


def stable_step(mooring: Mooring) -> float:
    """0.9 times the stability limit of symplectic Euler, in s, and at most `LONGEST_STEP`.

    The limit is 2 (sqrt(1 + zeta^2) - zeta) / w, for the highest axial mode w = 2 sqrt(EA / m) / l0
    with damping ratio zeta, mass per metre m and segment length l0.
    """
    steps = [LONGEST_STEP]
    for line in mooring.lines:
        fastest = 2 * math.sqrt(line.stiffness / line.mass) * mooring.segments / line.length
        steps.append(1.8 / fastest * (math.hypot(1, line.damping) - line.damping))
    return min(steps)


def _check(line: Line, sea: Sea, place: str) -> None:
    if submerged_weight(line, sea) <= 1e-4 * line.mass:
        cause = (
            f"must be heavier than water, but its mass is {line.mass:.4g} kg/m and it displaces "
            f"{sea.density * line.area:.4g} kg/m"
        )
        raise InputError(cause, place=place)
    if line.fairlead_z <= -sea.depth:
        raise InputError(f"has its fairlead under the seabed, {sea.depth:.4g} m down", place=place)
    fairlead = (line.fairlead_x, line.fairlead_y, line.fairlead_z)
    distance = math.dist(fairlead, (line.anchor_x, line.anchor_y, -sea.depth))
    if distance > 1.25 * line.length:
        cause = f"is {line.length:.5g} m long, but its anchor is {distance:.5g} m away"
        raise InputError(cause, place=place)


def static_lines(mooring: Mooring, sea: Sea) -> MooringState:
    """The lines as catenaries."""
    for number, line in enumerate(mooring.lines, 1):
        _check(line, sea, f"Line {number}")
    lines, count = mooring.lines, len(mooring.lines)
    fairleads = [(line.fairlead_x, line.fairlead_y, line.fairlead_z) for line in lines]
    anchors = [(line.anchor_x, line.anchor_y, -sea.depth) for line in lines]
    nodes = (count, mooring.segments + 1, 3)
    return MooringState(
        substeps=0,
        constants=np.array([_constants(line, mooring, sea) for line in lines]).reshape(count, 10),
        fairlead=np.array(fairleads, float).reshape(count, 3),
        anchor=np.array(anchors, float).reshape(count, 3),
        position=np.zeros(nodes),
        velocity=np.zeros(nodes),
        flow=np.zeros(nodes),
        arm=np.zeros((count, 3)),
        force=np.zeros((count, 3)),
        tension=np.zeros(count),
    )


def line_shapes(lines: MooringState, offset: Floats, points: int) -> Floats:
    """(line, point, 3) along the catenaries, with the platform at `offset`."""
    _rotate_fairleads(lines.fairlead, offset, lines.arm)
    shapes = np.zeros((len(lines.anchor), points, 3))
    for index, (anchor, constants) in enumerate(zip(lines.anchor, lines.constants, strict=True)):
        reach = offset[:3] + lines.arm[index] - anchor
        span = math.hypot(reach[0], reach[1])
        length, weight, stiffness = constants[:MASS]
        distance, rise = catenary_shape(span, reach[2], length, weight, stiffness, points)
        shapes[index] = anchor + np.outer(distance / max(span, 1e-9), reach)
        shapes[index, :, 2] = anchor[2] + rise
    return shapes


def grounded_lengths(lines: MooringState) -> Floats:
    """The length of each catenary on the seabed, max(L - V / w, 0), at its last solution."""
    return np.maximum(
        lines.constants[:, LENGTH] + lines.force[:, 2] / lines.constants[:, WEIGHT], 0
    )


def initial_lines(mooring: Mooring, sea: Sea, offset: Floats, step: float) -> MooringState:
    """The chosen model, at rest with the platform at `offset`, to be advanced by `step`."""
    lines = static_lines(mooring, sea)
    if mooring.model == "catenary":
        return lines
    lines.position[:] = line_shapes(lines, offset, mooring.segments + 1)
    lines.flow[:] = current(lines.position[..., 2], sea)
    # Straight segments are shorter than the arcs they replace, so the line has to settle.
    longest = stable_step(mooring)
    for index in range(len(mooring.lines)):
        end = lines.position[index, -1].copy()
        _advance(lines, index, end, longest, math.ceil(SETTLING_TIME / longest), SETTLING_RATE)
    return lines._replace(substeps=math.ceil(step / longest))


@kernel
def _rotate_fairleads(fairlead: Floats, offset: Floats, arm: Floats) -> None:
    """Rotate the fairleads: arm = Rx(roll) Ry(pitch) Rz(yaw) fairlead, both (line, 3) in m."""
    cr, cp, cy = math.cos(offset[3]), math.cos(offset[4]), math.cos(offset[5])
    sr, sp, sy = math.sin(offset[3]), math.sin(offset[4]), math.sin(offset[5])
    for line in range(len(fairlead)):
        x, y, z = fairlead[line, 0], fairlead[line, 1], fairlead[line, 2]
        x, y = cy * x - sy * y, sy * x + cy * y
        x, z = cp * x + sp * z, cp * z - sp * x
        arm[line, 0], arm[line, 1], arm[line, 2] = x, cr * y - sr * z, sr * y + cr * z


@fast_kernel
def _advance(
    lines: MooringState, line: int, end: Floats, dt: float, count: int, settling_rate: float
) -> None:
    """Advance one lumped-mass line by `count` symplectic Euler steps of `dt` seconds.

    The top node moves at constant velocity to `end` (3,), in m. Each interior node obeys

        (m_n (I - t t^T) + m_t t t^T) r'' = T_above - T_below + drag + seabed - w l0 e_z
        |T| = max(EA (l - l0) / l0 + c l', 0)
        drag = rho d l0 (Cd |u_n| u_n + pi Cd_t |u_t| u_t) / 2        (Morison)
        seabed = d l0 (k_b (z_b - z) - c_b z') e_z, where z < z_b

    with tangent t, node masses m_n and m_t (added mass included), segment length l (l0
    unstretched), diameter d, and u the current minus the node's velocity. `settling_rate` is an
    extra damping rate in 1/s. The force on the fairlead, in N, is left in `lines.force`.
    See docs/theory/floating.md, "Moorings".
    """
    r, v, flow, c = (
        lines.position[line],
        lines.velocity[line],
        lines.flow[line],
        lines.constants[line],
    )
    top, seabed = len(r) - 1, lines.anchor[line, 2]
    segment_length = c[LENGTH] / top
    spring, weight, dashpot = c[STIFFNESS] / segment_length, c[WEIGHT] * segment_length, c[DASHPOT]
    drag, axial_drag, bed, bed_dashpot = c[DRAG], c[AXIAL_DRAG], c[BED], c[BED_DASHPOT]
    velocity_gain, axial_velocity_gain, keep = (
        dt / c[MASS],
        dt / c[AXIAL_MASS] - dt / c[MASS],
        1 - settling_rate * dt,
    )
    # The seabed is stiff, so its part of the step is implicit.
    seabed_factor = 1 / (1 + velocity_gain * (bed_dashpot + dt * bed))
    for axis in range(3):
        v[top, axis] = (end[axis] - r[top, axis]) / (count * dt)
    fx = fy = fz = 0.0
    for sweep in range(count + 1):
        px = py = pz = ex = ey = ez = 0.0
        for i in range(top + 1):
            fx, fy, fz, tx, ty, tz = -px, -py, -pz, ex, ey, ez
            share = 0.5
            if i < top:
                ex, ey, ez = r[i + 1, 0] - r[i, 0], r[i + 1, 1] - r[i, 1], r[i + 1, 2] - r[i, 2]
                size = math.sqrt(ex * ex + ey * ey + ez * ez + 1e-12)
                ex, ey, ez = ex / size, ey / size, ez / size
                rate = ex * (v[i + 1, 0] - v[i, 0]) + ey * (v[i + 1, 1] - v[i, 1])
                rate += ez * (v[i + 1, 2] - v[i, 2])
                pull = max(spring * (size - segment_length) + dashpot * rate, 0.0)
                px, py, pz = pull * ex, pull * ey, pull * ez
                fx, fy, fz, tx, ty, tz = fx + px, fy + py, fz + pz, tx + ex, ty + ey, tz + ez
                share = 1.0
            scale = 1 / math.sqrt(tx * tx + ty * ty + tz * tz + 1e-12)
            tx, ty, tz = tx * scale, ty * scale, tz * scale
            ux, uy, uz = flow[i, 0] - v[i, 0], flow[i, 1] - v[i, 1], -v[i, 2]
            along = ux * tx + uy * ty + uz * tz
            ux, uy, uz = ux - along * tx, uy - along * ty, uz - along * tz
            across = share * drag * math.sqrt(ux * ux + uy * uy + uz * uz)
            along *= share * axial_drag * abs(along)
            fx, fy = fx + across * ux + along * tx, fy + across * uy + along * ty
            fz += across * uz + along * tz - share * weight
            if i == 0 or i == top or sweep == count:
                continue
            implicit_factor = 1.0
            if r[i, 2] < seabed:
                fz += bed * (seabed - r[i, 2]) - bed_dashpot * v[i, 2]
                implicit_factor = seabed_factor
            along = axial_velocity_gain * (fx * tx + fy * ty + fz * tz)
            v[i, 0] = keep * v[i, 0] + velocity_gain * fx + along * tx
            v[i, 1] = keep * v[i, 1] + velocity_gain * fy + along * ty
            v[i, 2] = keep * v[i, 2] + (velocity_gain * fz + along * tz) * implicit_factor
            for axis in range(3):
                r[i, axis] += dt * v[i, axis]
        if sweep < count:
            for axis in range(3):
                r[top, axis] += dt * v[top, axis]
    lines.force[line, 0], lines.force[line, 1], lines.force[line, 2] = fx, fy, fz


@kernel
def _solve_catenary(lines: MooringState, line: int, end: Floats) -> None:
    """Set `lines.force[line]`, in N, from the catenary whose fairlead is at `end` (3,), in m."""
    c, anchor, force = lines.constants[line], lines.anchor[line], lines.force[line]
    x, y = anchor[0] - end[0], anchor[1] - end[1]
    span, guess = max(math.hypot(x, y), 1e-9), math.hypot(force[0], force[1])
    pull, lift = catenary(span, end[2] - anchor[2], c[LENGTH], c[WEIGHT], c[STIFFNESS], guess)
    force[0], force[1], force[2] = pull * x / span, pull * y / span, -lift


@kernel
def add_mooring_load(lines: MooringState, offset: Floats, step: float, load: Floats) -> None:
    """Advance the lines by `step` seconds to the platform position `offset`; add their load.

    load += sum over the lines of (F, arm x F), with F the force on the fairlead. `offset` is (6,)
    in m and rad, and `load` is (6,) in N and N m. Also sets `lines.tension` to |F|.
    """
    _rotate_fairleads(lines.fairlead, offset, lines.arm)
    end = np.empty(3)
    for line in range(len(lines.anchor)):
        arm, force = lines.arm[line], lines.force[line]
        for axis in range(3):
            end[axis] = offset[axis] + arm[axis]
        if lines.substeps:
            _advance(lines, line, end, step / lines.substeps, lines.substeps, 0.0)
        else:
            _solve_catenary(lines, line, end)
        lines.tension[line] = math.sqrt(force[0] ** 2 + force[1] ** 2 + force[2] ** 2)
        for axis in range(3):
            load[axis] += force[axis]
        load[3] += arm[1] * force[2] - arm[2] * force[1]
        load[4] += arm[2] * force[0] - arm[0] * force[2]
        load[5] += arm[0] * force[1] - arm[1] * force[0]
