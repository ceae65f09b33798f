"""The plain reference for the tabulated marches: momentum solved at every stage, in doubles."""

import numpy as np

from solver.aero.bem import solve_sections
from solver.response.single_blade.time_domain import ModalHistory, blade_run


def reference_run(model, wind, step, substeps):
    """`wind` is (time, node, 3) at every half of `step / substeps`; results are at every `step`."""
    small = step / substeps
    gravity = model.gravity(model.azimuth(np.arange(len(wind)) * small / 2))
    equations = _Equations(model)
    state = np.zeros((2, model.structure.stiffness.size))
    for _ in range(40):
        state[0] += equations(state, wind[0], gravity[0])[0][1] / model.structure.stiffness
    kept = []
    for half in range(0, len(wind) - 2, 2):
        first, force = equations(state, wind[half], gravity[half])
        if half % (2 * substeps) == 0:
            kept.append((state[0], first[1], force))
        second = equations(state + small / 2 * first, wind[half + 1], gravity[half + 1])[0]
        third = equations(state + small / 2 * second, wind[half + 1], gravity[half + 1])[0]
        fourth = equations(state + small * third, wind[half + 2], gravity[half + 2])[0]
        state = state + small / 6 * (first + 2 * second + 2 * third + fourth)
    motion = ModalHistory(*map(np.array, zip(*kept, strict=True)))
    return blade_run(model, np.arange(len(kept)) * step, motion, {})


def sampler_reference(sampler, normals, substeps=3):
    """The reference run in the wind of one of a sampler's samples."""
    wind = sampler.inflow(normals, 2 * substeps)
    return reference_run(sampler.model, wind, sampler.time_step, substeps)


class _Equations:
    def __init__(self, model):
        self.model = model
        nodes, modes = model.sections.position, model.structure.modes
        self.shapes, self.slopes = modes.deflection(nodes).T, modes.slope(nodes).T
        self.gaps = np.diff(nodes) / 2

    def __call__(self, state, wind, gravity):
        """The state's rate, and the nodal forces."""
        model, blade, (q, rate) = self.model, self.model.structure, state
        (out, side), (out_rate, side_rate) = self.shapes @ q, self.shapes @ rate
        slope_out, slope_in = self.slopes @ q
        bend = (slope_out**2 + slope_in**2) / 2
        radius = model.sections.radius - np.append(0, np.cumsum(self.gaps * (bend[1:] + bend[:-1])))
        cos, sin, speed = np.cos(blade.cone), np.sin(blade.cone), model.rotor_speed
        ahead = speed * (cos * radius + sin * out) + side_rate - wind[:, 1]
        along = wind[:, 2] + speed * cos * side
        through = (wind[:, 0] - out_rate) * (1 - slope_out**2 / 2) - slope_out * along
        twist = slope_out * slope_in / 2
        winds = through - twist * ahead, ahead + twist * through
        force = solve_sections(model.sections, model.section_pitch, *winds)[1]
        force = model.atmosphere.wind.air_density * force
        force[0] += model.steady_force
        load = (blade.forcing * force).sum(axis=(1, 2)) + blade.weight @ gravity[:2]
        load += blade.centrifugal - gravity[2] * blade.sag @ q
        return np.array([rate, load - blade.damping * rate - blade.stiffness * q]), force
