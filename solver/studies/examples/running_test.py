"""The NREL 5 MW blade in the lab. Every measurement is simulated, and marked as such."""

from datetime import UTC, datetime

import numpy as np

from solver.core.arrays import Floats
from solver.core.units import DAY
from solver.fatigue.cycles import Cycles
from solver.fatigue.gauge_models import Gauge
from solver.fatigue.running.models import CountedLog, Event, GaugeCount
from solver.fatigue.running.records import History, in_cells
from solver.fatigue.running.settings import StopLimits
from solver.project.project import Project
from solver.studies.examples import nrel_5mw
from solver.studies.measurements.simulated import with_simulated_gauges, with_simulated_modal_test

_POSITIONS = (2.0, 10.0, 16.0, 26.0, 32.0, 40.0)
_LEVELS = (1.02, 1.0, 1.035, 1.01, 1.045, 1.025)  # Of each gauge's target.
_CALIBRATED, _START = datetime(2025, 2, 27, 14), datetime(2025, 3, 3, 8, tzinfo=UTC).timestamp()
_WEEKS, _STEP, _FREQUENCY = 4, 3600.0, 0.52
_SOFTENED, _CRACK_DAY, _LOSS = 3, 17, 0.035
_OVERLOAD_HOUR, _OVERLOAD, _OVERLOAD_CYCLES = 270, 1.22, 14


def build() -> Project:
    project = nrel_5mw.build()
    project = with_simulated_gauges(with_simulated_modal_test(project), _POSITIONS, _CALIBRATED)
    gauges = [gauge for gauge in project.measurements.gauges if gauge.direction == "flap"]
    table = project.targets.for_test("flap")
    assert table is not None
    targets = np.interp(_POSITIONS, table.position, table.amplitude)
    history = _history(targets)
    weeks = np.split(np.arange(history.time.size), _WEEKS)
    logs = tuple(
        _log(
            f"simulated week {at}",
            History(*(each[rows] for each in history)),
            gauges,
            table.exponent,
        )
        for at, rows in enumerate(weeks, 1)
    )
    return project.updated(
        {
            "name": "NREL 5 MW in the lab (simulated)",
            "notes": f"{project.notes} The measurements are simulated.",
            "measurements.logs": logs,
            "measurements.limits": StopLimits(
                max_amplitude=1.3, max_frequency_drop=0.02, max_stiffness_loss=0.05
            ),
        }
    )


def _history(targets: Floats) -> History:
    """By the hour: weekly inspections, the hall's daily warmth, an overload and a crack."""
    rng = np.random.default_rng(16)
    elapsed = np.arange(0, _WEEKS * 7 * DAY, _STEP)
    day = elapsed / DAY
    running = _STEP * ((day % 7 < 4) | (day % 7 >= 4.25))
    crack = _LOSS * np.clip((day - _CRACK_DAY) / (day[-1] - _CRACK_DAY), 0, 1) ** 2
    warmth = np.sin(2 * np.pi * day)
    frequency = _FREQUENCY * (1 - 0.002 * (1 - np.exp(-day / 2)) - 0.1 * crack - 0.0004 * warmth)
    level = 1 + 0.002 * warmth + rng.normal(0, 0.001, day.size)
    amplitude = np.outer(level, targets * _LEVELS) * rng.normal(1, 0.0005, (day.size, targets.size))
    amplitude[:, _SOFTENED] /= 1 - crack
    amplitude *= (running > 0)[:, None]
    peak = 1.01 * amplitude
    peak[_OVERLOAD_HOUR] = _OVERLOAD * amplitude[_OVERLOAD_HOUR]
    cycles = running * frequency
    counted = np.outer(cycles, np.ones(targets.size))
    flap_only = np.outer(running, [1, 0]), np.outer(cycles, [1, 0])
    return History(_START + elapsed, amplitude, 0 * day + _STEP, *flap_only, counted, counted, peak)


def _log(name: str, history: History, gauges: list[Gauge], exponent: float) -> CountedLog:
    still, overload = history.time[history.running[:, 0] == 0], _START + _OVERLOAD_HOUR * _STEP
    stopped = {"start": still[0], "end": still[-1] + _STEP, "duration": still.size * _STEP}
    events = [Event.model_validate({"kind": "pause"} | stopped)]
    extra = _OVERLOAD_CYCLES * (history.time == overload)
    if extra.any():
        at, lasted = int(np.argmax(_LEVELS)), _OVERLOAD_CYCLES / _FREQUENCY
        events.append(
            Event(
                kind="overload",
                start=overload,
                end=overload + lasted,
                place=gauges[at].place,
                duration=lasted,
                cycles=_OVERLOAD_CYCLES,
                size=_OVERLOAD * _LEVELS[at],
            )
        )
    counts, running = [], history.running.sum()
    for at, gauge in enumerate(gauges):
        ranges = 2 * np.r_[history.amplitude[:, at], history.peak[:, at]]
        numbers = np.r_[history.counted[:, at] - extra, extra]
        cycles = in_cells(Cycles(ranges * (numbers > 0), 0 * ranges, numbers), exponent)
        counts.append(
            GaugeCount(
                gauge=gauge,
                ranges=cycles.ranges,
                counts=cycles.counts,
                test_cycles=numbers.sum(),
                frequency=numbers.sum() / running,
                working=True,
                history=history.amplitude[:, at].astype(np.float32),
                exponent=exponent,
            )
        )
    return CountedLog(
        name=name,
        identity=name,
        duration=history.duration.sum(),
        running=running,
        time=history.time - history.time[0],
        counts=tuple(counts),
        start=history.time[0],
        end=history.time[-1] + _STEP,
        dated=True,
        intervals=history.intervals,
        events=tuple(events),
        simulated=True,
    )
