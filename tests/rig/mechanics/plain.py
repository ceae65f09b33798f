"""A plain model of the rig to hold the fast one to: every freedom of the beam, and no shortcuts."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import block_diag, eigh

from solver.blade.beam import build_beam, hermite
from solver.rig.mechanics.reduced_blade import cut_at


class PlainRig:
    def __init__(self, blade, rig):
        self.rig, self.blade = rig, cut_at(blade, rig.layout.cut or blade.length)
        self.beam = build_beam(self.blade, pitch=rig.stand.pitch)
        self.points, self.weights = self.blade.quadrature(self.beam.nodes, order=3)
        self.shapes = self.shape(self.points)
        angle = self.blade.at("twist", self.points) + rig.stand.pitch
        self.across = np.stack([np.cos(angle), np.sin(angle)], axis=1)
        self.along = np.stack([-np.sin(angle), np.cos(angle)], axis=1)
        chord, density = self.blade.at("chord", self.points), rig.air.density * rig.air.enabled
        self.area = density * chord * self.weights
        outer = self.across[:, :, None] * self.across[:, None]
        self.inertia = (self.weights * self.blade.at("mass", self.points))[:, None, None] * np.eye(
            2
        )
        self.inertia = self.inertia + (np.pi / 4 * self.area * chord)[:, None, None] * outer
        rows = self.shapes.reshape(-1, self.shapes.shape[2])
        self.mass = rows.T @ (self.inertia @ self.shapes).reshape(rows.shape)
        self.elastic = block_diag(self.beam.elastic, (rig.stand.root_stiffness or 1e14) * np.eye(2))
        self.stiffness = self.elastic.copy()
        self._add_fixtures()

    def _add_fixtures(self):
        self.fixtures = []
        for fixture in self.rig.layout.fixtures:
            axis = np.eye(2)[int(fixture.acts_in(self.rig.direction) == "edge")]
            clamp = 0 if fixture.kind in ("exciter", "inertial") else self.rig.clamps.mass
            mass = np.diag(clamp + fixture.mass * (np.ones(2) if fixture.rides else axis))
            spring, shape = np.diag(fixture.stiffness * axis), self.shape([fixture.position])[0]
            self.mass += shape.T @ mass @ shape
            self.stiffness += shape.T @ spring @ shape
            self.fixtures.append((fixture.position, shape, mass, spring, axis * fixture.drives))

    def shape(self, positions):
        """(position, axis, freedom); the last two freedoms rock the root."""
        positions = np.asarray(positions, dtype=float)
        element, values, _ = hermite(self.beam.nodes, positions)
        whole = np.zeros((positions.size, 2, 4 * self.beam.nodes.size + 2))
        for axis in (0, 1):
            columns = 4 * element[:, None] + 2 * axis + np.array([0, 1, 4, 5])
            whole[np.arange(positions.size)[:, None], axis, columns] = values
            whole[:, axis, axis - 2] = positions
        return whole[:, :, 4:]

    def modes(self, count=6):
        size = len(self.mass)
        inverse, vectors = eigh(self.mass, self.stiffness, subset_by_index=(size - count, size - 1))
        return inverse[::-1] ** -0.5, (vectors / np.sqrt(inverse))[:, ::-1]

    def _paddles(self):
        air = self.rig.air
        directions = np.concatenate([self.across, self.along])
        rows = np.einsum("pa,pan->pn", directions, np.concatenate([self.shapes] * 2))
        return directions, rows, np.append(air.flap_drag * self.area, air.edge_drag * self.area)

    def _drive(self, forces):
        return sum(
            force * axis @ shape
            for force, (_, shape, *_, axis) in zip(forces, self.fixtures, strict=True)
        )

    def steady(self, omega, forces, stations):
        """The tip's motion, and the moments (axis, station) in the blade's axes."""
        directions, rows, area = self._paddles()
        still = self.stiffness + 2j * self.blade.flap_damping * self.elastic - omega**2 * self.mass
        basis = self.modes(60)[1]
        still, reduced, swing = basis.T @ still @ basis, rows @ basis, np.ones(len(rows))
        for _ in range(25):
            damper = 4 / (3 * np.pi) * area * omega**2 * swing
            system = still + 1j * reduced.T @ (damper[:, None] * reduced)
            motion = basis @ np.linalg.solve(system, basis.T @ self._drive(forces))
            swing = np.sqrt(swing * np.abs(rows @ motion))
        loads = [omega**2 * np.matvec(self.inertia, self.shapes @ motion)]
        loads.append(-1j * (damper * (rows @ motion))[:, None] * directions)
        for force, (_, shape, mass, spring, axis) in zip(forces, self.fixtures, strict=True):
            loads.append([(omega**2 * mass - spring) @ shape @ motion + force * axis])
        places = np.concatenate([*[self.points] * 3, [each[0] for each in self.fixtures]])
        moment = np.maximum(places - np.array(stations)[:, None], 0) @ np.concatenate(loads)
        cos, sin = np.cos(self.rig.stand.pitch), np.sin(self.rig.stand.pitch)
        tip = self.shape([self.blade.length])[0] @ motion
        return tip, np.abs(np.array([[cos, sin], [-sin, cos]]) @ moment.T)

    def run_up(self, omega, forces, times):
        """The tip's flap deflection from rest, under the quadratic drag itself."""
        natural, basis = self.modes(4)
        _, rows, area = self._paddles()
        rows, drive = rows @ basis, basis.T @ self._drive(forces)

        def rates(time, state):
            place, speed = np.split(state, 2)
            wind = rows @ speed
            damping = 2 * self.blade.flap_damping * natural * speed
            drag = (area / 2 * np.abs(wind) * wind) @ rows
            return np.append(
                speed, drive * np.sin(omega * time) - natural**2 * place - damping - drag
            )

        path = solve_ivp(rates, (0, times[-1]), np.zeros(8), t_eval=times, rtol=1e-4, atol=1e-3)
        return self.shape([self.blade.length])[0, 0] @ basis @ path.y[:4]
