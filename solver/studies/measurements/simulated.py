"""A simulated modal test and static pull, so that an example has measurements to show."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np

from solver.blade.calibration import DIRECTIONS, measurable
from solver.blade.table import Blade
from solver.core.arrays import Floats
from solver.fatigue.gauge_models import Gauge
from solver.fatigue.gauge_response import PullRecord
from solver.fatigue.gauges import calibrate_gauges
from solver.fatigue.modal.models import ModalTestLog
from solver.project.project import Project
from solver.studies.blade.working import working_blade

_RATE = 20.0
_PULLS = (1.0, 0.6, 0.8)
_PULL_CYCLES = 70
_DRAG = 0.006
"""What the air adds to the flap damping ratio at the largest amplitude."""
_STEPS = (0, 0.2, 0.4, 0.6, 0.8, 1, 0.8, 0.6, 0.4, 0.2, 0)
_PULL_STRAIN = 1000.0


def with_simulated_modal_test(project: Project) -> Project:
    """Three pulls of the project's blade, seen by a tip accelerometer with noise."""
    blade, rng = working_blade(project), np.random.default_rng(project.seed)
    model = measurable(blade, in_air=True)
    flap = model["flap_frequency"]
    modes = (
        (flap, max(blade.flap_damping, 0.002), _DRAG, 1.0),
        (model["edge_frequency"], max(blade.edge_damping, 0.002), 0.0, 0.2),
    )
    time = np.arange(0, _PULL_CYCLES / flap, 1 / _RATE)
    parts = [np.zeros(int(10 * _RATE))]
    for size in _PULLS:
        parts.append(np.zeros(time.size))
        for frequency, damping, drag, share in modes:
            phase = 2 * np.pi * frequency * time
            fade = np.exp(-damping * phase)
            parts[-1] += (
                size * share * fade / (1 + size * drag / damping * (1 - fade)) * np.sin(phase)
            )
    values = np.concatenate(parts)
    log = ModalTestLog(
        name="a simulated log",
        channel="tip acceleration",
        unit="m/s²",
        step=1 / _RATE,
        values=(values + rng.normal(0, 0.005, values.size)).astype(np.float32),
        warnings=("This modal test is simulated, not measured.",),
    )
    return project.updated({"measurements.ring_log": log})


def with_simulated_gauges(
    project: Project, positions: Sequence[float], date: datetime | None = None
) -> Project:
    """A flap and an edge gauge at each position, calibrated from a simulated pull each way."""
    blade, rng = working_blade(project), np.random.default_rng(project.seed)
    steps, none = np.array(_STEPS), np.zeros(len(_STEPS))
    fits = []
    for position in sorted(positions, reverse=True):
        own = _strain_per_moment(blade, position)
        moments = np.column_stack([[*steps, *none], [*none, *steps]]) * _PULL_STRAIN / own
        response = own[:, None] * (np.eye(2) + np.eye(2)[::-1] * rng.uniform(-0.08, 0.08, 2))
        readings = (
            moments @ response.T + rng.uniform(-50, 50, 2) + rng.normal(0, 0.5, moments.shape)
        )
        names = [f"{direction} {position:g} m" for direction in DIRECTIONS]
        fit = calibrate_gauges(
            DIRECTIONS, names, readings, PullRecord(moments), position, ["µm/m"] * 2
        )
        gauges = tuple(gauge.replace(date=date, source="simulated pull") for gauge in fit.gauges)
        note = "This static pull is simulated, not measured."
        fits.append(fit.replace(gauges=gauges, warnings=(note, *fit.warnings)))
    measured = project.measurements
    every = (*measured.calibrations, *(gauge for fit in fits for gauge in fit.gauges))
    return project.replace(measurements=measured.with_calibrations(every, (*measured.pulls, *fits)))


def _strain_per_moment(blade: Blade, position: float) -> Floats:
    """In µm/m per N m, for gauges on the spar cap and on the leading edge."""
    here = np.array([position])
    chord = 0.05 * blade.length if blade.chord is None else blade.at("chord", here)[0]
    stiffness = np.concatenate([blade.at(f"{way}_stiffness", here) for way in DIRECTIONS])
    return np.asarray(1e6 * chord * np.array([0.2, 0.35]) / stiffness)


def simulated_readings(
    gauges: Sequence[Gauge], moments: Floats
) -> tuple[tuple[str, ...], tuple[str, ...], Floats]:
    """The names, units and (sample, channel) values that give these (sample, gauge) moments.

    `gauges` must hold both gauges of each station that has two. Temperature is left out.
    """
    gauges = [gauge.without_temperature() for gauge in gauges]
    names = tuple(gauge.channels[0] for gauge in gauges)
    weights = np.zeros((len(names), len(names)))
    for row, gauge in zip(weights, gauges, strict=True):
        row[[names.index(name) for name in gauge.channels]] = gauge.weights
    values = moments @ np.linalg.inv(weights).T + [gauge.zero[0] for gauge in gauges]
    return names, tuple(gauge.units[0] if gauge.units else "" for gauge in gauges), values
