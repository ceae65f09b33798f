"""The exact beam's equations written plainly, as Newton's and Euler's laws for each segment."""

import numpy as np
from scipy.spatial.transform import Rotation

from solver.blade.exact.rod_modes import mass_centres
from solver.blade.sections import cross_matrix


def rate(samples, omega):
    orders = np.fft.fftfreq(len(samples), 1 / len(samples))
    return np.fft.ifft((1j * omega * orders * np.fft.fft(samples, axis=0).T).T, axis=0).real


def plain_joint_loads(rod, deformation, omega, gravity, air, point_forces):
    """(instant, joint, 6) for a periodic (instant, joint, 6) `deformation`.

    `point_forces` is a list of a segment, an arm from its joint, and the force for a path.
    """
    turn, place = np.eye(3), np.zeros((len(deformation), 3))
    joints, loads = [], []
    for k, steps in enumerate(np.diff(rod.joints, axis=0, prepend=0)):
        half = Rotation.from_rotvec(deformation[:, k, 3:] / 2).as_matrix()
        place, middle = place + turn @ steps, turn @ half
        shift = np.matvec(middle, deformation[:, k, :3])
        joints.append((middle, place + shift / 2))
        turn, place = middle @ half, place + shift
        mass, arm = rod.inertia[k, 0, 0], mass_centres(rod)[k]
        rotary = rod.inertia[k, 3:, 3:] + mass * cross_matrix(arm) @ cross_matrix(arm)
        spin = (turn.swapaxes(1, 2) @ rate(turn, omega))[:, [2, 0, 1], [1, 2, 0]]
        centre, strip = place + turn @ arm, place + turn @ rod.middle[k]
        forces = [(centre, mass * (gravity - rate(rate(centre, omega), omega)))]
        speed = rate(strip, omega)
        across, along = turn @ rod.frame[k, :, 0], turn @ rod.frame[k, :, 1]
        added = air.density * rod.air_volume[k] * np.vecdot(across, rate(speed, omega))
        forces.append((strip, -added[:, None] * across))
        for direction, drag in ((across, air.flap_drag), (along, air.edge_drag)):
            wind = np.vecdot(direction, speed)[:, None]
            forces.append(
                (strip, -air.density * drag * rod.area[k] / 2 * abs(wind) * wind * direction)
            )
        paths = [(place + turn @ arm, force) for at, arm, force in point_forces if at == k]
        forces += [(path, force(path)) for path, force in paths]
        moment = sum(np.cross(*each) for each in forces) - rate(
            np.matvec(turn, spin @ rotary), omega
        )
        loads.append((sum(force for _, force in forces), moment))
    outboard = np.cumsum(np.array(loads)[::-1], axis=0)[::-1]
    carried = [
        np.hstack([np.vecmat(force, axes), np.vecmat(moment - np.cross(at, force), axes)])
        for (axes, at), (force, moment) in zip(joints, outboard, strict=True)
    ]
    return np.swapaxes(carried, 0, 1)
