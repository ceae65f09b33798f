"""One run's histories, and the statistics of several."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solver.core.arrays import Floats
from solver.fatigue.rainflow import equivalent_range
from solver.response.channels import CHANNELS
from solver.response.results import DIRECTIONS, Channel, SpanStatistics, TimeResponse

STATIONS = 21
"""Evenly spaced from root to tip, unless others are asked for."""


@dataclass(frozen=True)
class Run:
    """Blade 1 at equal time steps after the settling time.

    `moment` and `deflection` are (out of plane or in plane, station, time), at `position`.
    `others` holds further histories by their names in `CHANNELS`.
    """

    time: Floats
    azimuth: Floats
    rotor_speed: Floats | float
    pitch: Floats | float
    position: Floats
    moment: Floats
    deflection: Floats
    others: Mapping[str, Floats]
    warnings: tuple[str, ...] = ()

    @property
    def blade_moment(self) -> Floats:
        """(flapwise or edgewise, station, time), in axes that turn with the pitch."""
        return in_blade_axes(self.moment, self.pitch)


def in_blade_axes(pair: np.ndarray, pitch: Floats | float) -> np.ndarray:
    """Flapwise and edgewise parts, from out-of-plane and in-plane ones along the first axis."""
    cos, sin = np.cos(pitch), np.sin(pitch)
    return np.stack([cos * pair[0] + sin * pair[1], cos * pair[1] - sin * pair[0]])


def in_all_directions(pair: np.ndarray, pitch: Floats | float) -> dict[str, np.ndarray]:
    return dict(zip(DIRECTIONS, [*pair, *in_blade_axes(pair, pitch)], strict=True))


def summarise(run: Run) -> TimeResponse:
    """The statistics of a run whose stations reach from the root to the tip."""
    moment = in_all_directions(run.moment, run.pitch)
    deflection = in_all_directions(run.deflection, run.pitch)
    histories = {f"root_{direction}": values[0] for direction, values in moment.items()}
    histories |= {f"tip_{direction}": deflection[direction][-1] for direction in DIRECTIONS[:2]}
    duration = float(run.time[-1] - run.time[0])
    return TimeResponse(
        runs=1,
        rotor_speed=float(np.mean(run.rotor_speed)),
        pitch=float(np.mean(run.pitch)),
        time=run.time,
        azimuth=(run.azimuth % (2 * math.pi)).astype(np.float32),
        channels={
            name: _channel(name, history, duration)
            for name, history in {**histories, **run.others}.items()
        },
        position=run.position,
        moment={direction: _along_span(values) for direction, values in moment.items()},
        deflection={direction: _along_span(values) for direction, values in deflection.items()},
        warnings=run.warnings,
    )


def with_run(earlier: TimeResponse, latest: TimeResponse) -> TimeResponse:
    """The average over the runs of both, with the histories of the earlier."""
    share = latest.runs / (earlier.runs + latest.runs)

    def averaged(first: object, second: object, names: Sequence[str]) -> dict[str, object]:
        return {
            name: (1 - share) * getattr(first, name) + share * getattr(second, name)
            for name in names
        }

    statistics = ("mean", "std", "max", "min")
    groups = {
        "channels": (*statistics, "equivalent_range"),
        "moment": statistics,
        "deflection": statistics,
    }
    return earlier.replace(
        runs=earlier.runs + latest.runs,
        warnings=tuple(dict.fromkeys(earlier.warnings + latest.warnings)),
        **averaged(earlier, latest, ("rotor_speed", "pitch")),
        **{
            group: {
                key: item.replace(**averaged(item, getattr(latest, group)[key], names))
                for key, item in getattr(earlier, group).items()
            }
            for group, names in groups.items()
        },
    )


def _channel(name: str, history: Floats, duration: float) -> Channel:
    kind = CHANNELS[name]
    return Channel(
        **kind._asdict(),
        mean=float(history.mean()),
        std=float(history.std()),
        max=float(history.max()),
        min=float(history.min()),
        equivalent_range=equivalent_range(history, kind.exponent, duration),
        history=history.astype(np.float32),
    )


def _along_span(histories: Floats) -> SpanStatistics:
    return SpanStatistics(
        mean=histories.mean(axis=-1),
        std=histories.std(axis=-1),
        max=histories.max(axis=-1),
        min=histories.min(axis=-1),
    )
