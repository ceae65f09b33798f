"""Calibrated strain gauges, and which of their calibrations is in force at a date."""

from collections.abc import Sequence
from datetime import datetime
from typing import Self

import numpy as np
from pydantic import Field, NaiveDatetime, model_validator

from solver.blade.modes import Direction
from solver.core.arrays import Floats, SingleArray
from solver.core.errors import InputError
from solver.core.model import Model
from solver.core.provenance import SourceFile

MAX_GAUGES = 200
_REMOVED = ("drift", "zero shift", "clipped", "stray readings")
NO_POSITION = "position assumed"
UNCHECKED = "drift not checked"
USUAL_DOUBT = 0.01
"""Of a gain: about 10 % of damage at m = 10."""


class Gauge(Model):
    """A bending moment (N m) at a station, as `weights @ (channels - zero)`.

    The first channel is the direction's own, and the others correct for cross-talk. If
    `thermal` is given, the last is a temperature, whose zero is that at the start of the pull.
    `units` are those of the channels in the pull, if it stated any. `date` is that of the pull, on
    the logger's clock, and `files` are its logs.

    The rest describes the fit. `scatter` is the r.m.s. residual over the largest moment, and
    `doubt` the relative error that the gain may have. `thermal` is the own channel's change per
    unit of temperature, and `drift` its change over the pull. `faults` name what is wrong with it.
    """

    direction: Direction
    position: float = Field(ge=0, le=1000)
    channels: tuple[str, ...] = Field(min_length=1)
    weights: tuple[float, ...]
    zero: tuple[float, ...]
    cross_talk: float | None = None
    scatter: float | None = None
    source: str = ""
    units: tuple[str, ...] = ()
    date: NaiveDatetime | None = None
    thermal: float | None = None
    drift: float | None = None
    doubt: float | None = None
    faults: tuple[str, ...] = ()
    files: tuple[SourceFile, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not len(self.channels) == len(self.weights) == len(self.zero) or not any(self.weights):
            raise InputError("a gauge needs a gain and a zero for each channel")
        if len(self.units) not in (0, len(self.channels)):
            raise InputError("a gauge needs a unit for each channel, or for none")
        if self.thermal is not None and len(self.channels) < 2:
            raise InputError("a gauge with a temperature term needs a temperature channel")
        return self

    @property
    def place(self) -> tuple[Direction, float]:
        return self.direction, self.position

    @property
    def label(self) -> str:
        return f"{self.direction} at {self.position:g} m ({self.channels[0]})"

    @property
    def open_faults(self) -> tuple[str, ...]:
        """Those that the fit could not remove, and that may have left the gain wrong."""
        return tuple(fault for fault in self.faults if fault not in _REMOVED)

    def moment(self, readings: Floats) -> Floats:
        """From (sample, channel) readings."""
        return (readings - np.array(self.zero)) @ np.array(self.weights)

    def without_temperature(self) -> Self:
        """The same gauge on its strain channels alone. Its mean then follows the temperature."""
        if self.thermal is None:
            return self
        cut = {name: getattr(self, name)[:-1] for name in ("channels", "weights", "zero", "units")}
        return self.replace(**cut, thermal=None)


class PullFit(Model):
    """Applied and recovered moments of a static pull, (sample, gauge)."""

    gauges: tuple[Gauge, ...]
    applied: SingleArray
    recovered: SingleArray
    warnings: tuple[str, ...] = ()


class GaugeCalibrations(Model):
    """`gauges` holds the newest calibration of each gauge, and `pull` the fit that was added last.

    The calibrations and fits that they succeeded are `earlier_gauges` and `earlier_pulls`.
    """

    gauges: tuple[Gauge, ...] = Field(default=(), max_length=MAX_GAUGES)
    pull: PullFit | None = None
    earlier_gauges: tuple[Gauge, ...] = ()
    earlier_pulls: tuple[PullFit, ...] = ()

    @property
    def calibrations(self) -> tuple[Gauge, ...]:
        """All of them, by gauge and then from the oldest to the newest."""
        earlier = sorted(self.earlier_gauges, key=_date)
        return tuple(sorted((*earlier, *self.gauges), key=lambda gauge: gauge.place))

    @property
    def pulls(self) -> tuple[PullFit, ...]:
        """In the order in which they were added."""
        return (*self.earlier_pulls, self.pull) if self.pull else self.earlier_pulls

    @property
    def current_pulls(self) -> tuple[PullFit, ...]:
        """Those that gave a gauge its newest calibration."""
        return tuple(pull for pull in self.pulls if not {*pull.gauges}.isdisjoint(self.gauges))

    def gauges_at(self, date: datetime | None) -> tuple[Gauge, ...]:
        """Each gauge's last calibration up to `date`, or its first if all are later.

        With no date, the newest. An undated calibration counts as older than any other.
        """
        if date is None:
            return self.gauges
        in_force: dict[tuple[Direction, float], Gauge] = {}
        for gauge in self.calibrations:
            before = in_force.get(gauge.place, gauge)
            if _date(gauge) <= max(date.replace(tzinfo=None), _date(before)):
                in_force[gauge.place] = gauge
        return tuple(in_force.values())

    def with_gauges(self, gauges: tuple[Gauge, ...]) -> Self:
        """These gauges added, each in place of any other at its station and direction."""
        by_place = {gauge.place: gauge for gauge in (*self.gauges, *gauges)}
        return self.replace(gauges=tuple(by_place[place] for place in sorted(by_place)))

    def with_calibrations(self, gauges: Sequence[Gauge], pulls: Sequence[PullFit]) -> Self:
        """These in place of all that there are. Of two with one date, the later is the newer.

        A pull is dropped if none of its gauges is left.
        """
        ordered = sorted(dict.fromkeys(gauges), key=lambda gauge: (gauge.place, _date(gauge)))
        newest = {gauge.place: gauge for gauge in ordered}
        distinct = [*{pull.gauges: pull for pull in reversed(pulls)}][::-1]
        by_gauges = {pull.gauges: pull for pull in pulls}
        kept = [by_gauges[own] for own in distinct if not {*own}.isdisjoint(ordered)]
        return self.replace(
            gauges=tuple(newest.values()),
            earlier_gauges=tuple(gauge for gauge in ordered if gauge is not newest[gauge.place]),
            pull=kept[-1] if kept else None,
            earlier_pulls=tuple(kept[:-1]),
        )


def parse_date(text: str) -> datetime:
    """Year first only, as 03/04 is March to some and April to others."""
    try:
        return datetime.fromisoformat(text.strip()).replace(tzinfo=None)
    except ValueError:
        raise InputError(f'"{text}" is not a date such as 2026-03-14 or 2026-03-14 09:30') from None


def _date(gauge: Gauge) -> datetime:
    return gauge.date or datetime.min
