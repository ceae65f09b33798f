"""The exciters on the exact beam: the amplitude that a test needs, and what they then deliver."""

from typing import NamedTuple

import numpy as np

from solver.blade.exact.periodic import (
    Cycle,
    Drive,
    HarmonicBalance,
    Phasors,
    half_range,
    harmonics_of,
)
from solver.core.arrays import Floats
from solver.core.errors import SolveError
from solver.rig.mechanics.mounted_rod import Mode, MountedRod
from solver.rig.mechanics.resonance import HarmonicResponse

HARMONICS = 7
"""Of the slower drive. The drag's seventh harmonic is 1 % of its first."""

_SETTLED = 2e-5
_MOST_AMPLITUDES = 30
_LEAST_TIP = 1e-6


class Amplitudes(NamedTuple):
    """What sets each axis's amplitude: see `exact_resonance`."""

    stations: Floats
    required: Floats
    tip: Floats
    force: float | None


class ExactDrive:
    """One rig axis at its natural frequency, or both locked to the flap frequency."""

    def __init__(
        self, mounted: MountedRod, share: Floats, modes: dict[int, Mode], ratio: int, phase: float
    ) -> None:
        self.mounted, self.modes = mounted, modes
        self.axes = axes = list(modes)
        self.orders = [1, ratio][: len(axes)]
        self.phases = np.exp(1j * phase * np.arange(len(axes)))
        self.omega = self.modes[axes[0]].omega
        drives = [
            Drive(order, along, np.outer(share[:, axis], along), self.modes[axis].shape)
            for axis, order, along in zip(axes, self.orders, mounted.directions[axes], strict=True)
        ]
        self._balance = HarmonicBalance(mounted.sagged, self.omega, drives, HARMONICS)

    def run(self, goal: Amplitudes, start: dict[int, HarmonicResponse]) -> Cycle:
        """Broyden's method on the logarithms of the tip amplitudes, from the linear model's."""
        tested = goal.required[self.axes].max(axis=0) > 0
        sections = self.mounted.stations(goal.stations[tested])
        goal = goal._replace(required=goal.required[:, tested])
        given = goal.tip[self.axes] * (goal.force is None)
        size = np.where(given > 0, given, [start[axis].tip[0] for axis in self.axes])
        # Force grows as amplitude to a power from 1 (structural damping) to 2 (air drag).
        slopes = np.eye(len(size)) * (1.0 if goal.force is None else 1.5)
        cycle, before, step, tolerance = None, None, 0 * size, 1e-4
        for _ in range(_MOST_AMPLITUDES):
            cycle = self._balance.solve(size * self.phases, cycle, tolerance)
            if goal.force is None:
                moments = harmonics_of(sections.moments(cycle.state)[:, :2])
                short = np.log(self._scales(self._test_moments(moments), goal, size))
            else:
                short = np.log(goal.force / np.maximum(np.abs(cycle.force), 1e-300))
            if np.abs(short).max() < _SETTLED and tolerance < _SETTLED / 10:
                return cycle
            if before is not None and step @ step > 1e-6:
                slopes += np.outer(before - short - slopes @ step, step) / (step @ step)
            before, step = short, np.clip(np.linalg.lstsq(slopes, short)[0], -0.5, 0.5)
            size, tolerance = size * np.exp(step), _SETTLED / 20
        if goal.force is not None:
            raise SolveError("the exact beam has no steady amplitude at this exciter force")
        raise SolveError(
            "the exact beam has no steady motion that reaches every target: check the targets "
            "against the blade's stiffness, or narrow the tested span"
        )

    def _test_moments(self, moments: Phasors) -> Floats:
        """(drive, moment axis, station), from the harmonics of the moments."""
        if self.orders[-1] > 1:
            return np.asarray(np.abs(moments[self.orders]))
        return np.array([half_range(moments)] * len(self.axes))

    def _scales(self, moments: Floats, goal: Amplitudes, size: Floats) -> Floats:
        """(drive,): the factor on each amplitude that would just reach the goal."""
        own = np.maximum(moments[np.arange(len(self.axes)), self.axes], 1e-30)
        reaching = (goal.required[self.axes] / own).max(axis=1, initial=0.0)
        given = goal.tip[self.axes]
        return np.where(given > 0, given / size, np.maximum(reaching, _LEAST_TIP / size))

    def responses(
        self, cycle: Cycle, moments: Phasors, goal: Amplitudes, start: dict[int, HarmonicResponse]
    ) -> dict[int, HarmonicResponse]:
        """`moments` are the (harmonic, moment axis, station) amplitudes in this `cycle`."""
        sagged, directions = self.mounted.sagged, self.mounted.directions
        test, size = self._test_moments(moments), np.abs(cycle.tip)
        # The last misfit is far below the model's error, and is closed by scaling.
        scales = self._scales(test, goal, size)
        scales = scales if goal.force is None else goal.force / np.abs(cycle.force)
        travel, load = (
            harmonics_of(a @ directions.T) for a in (cycle.state.places, cycle.state.forces)
        )
        elliptical = self.orders == [1, 1]
        structure = self._balance.structural_power(cycle)
        found = {}
        for k, (axis, order, scale) in enumerate(zip(self.axes, self.orders, scales, strict=True)):
            turn = scale if elliptical else scale / self.phases[k]
            # At 1:2 one motion can feed the other, so that its exciter has to brake it.
            total = abs(cycle.power.sum() if elliptical else cycle.power[k])
            own = structure[order] if self.orders[-1] > 1 else structure.sum()
            own = total if sagged.air is None else min(own, total)
            shapes = sagged.loads @ cycle.deformation[order].ravel()
            parts = (
                self.modes[axis].omega,
                order * self.omega,
                size[k] * scale,
                start[axis].coordinates[0] * size[k] * scale / start[axis].tip[0],
                travel[order] * turn,
                load[order] * turn,
                cycle.force[k] * turn,
                test[k] * scale,
                own * scale**2,
                (total - own) * scale**2,
                np.vdot(shapes, sagged.mass @ shapes).real * scale**2,
            )
            found[axis] = HarmonicResponse._make(
                [*(np.asarray(part)[None] for part in parts), 0.0, elliptical]
            )
        return found
