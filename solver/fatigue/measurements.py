"""What was measured on the blade in the lab: a decay or sweep, gauges, and the test's logs."""

from typing import Literal

import numpy as np
from pydantic import Field

from solver.core.arrays import FloatArray, SingleArray
from solver.core.fields import setting
from solver.core.model import Model
from solver.fatigue.cycles import Cycles
from solver.fatigue.gauge_models import Gauge, GaugeCalibrations
from solver.fatigue.modal.models import ModalTestLog, ModalTestSettings


class GaugeCount(Model):
    """One gauge's cycles in one log. `history` is its amplitude at the log's `time`."""

    gauge: Gauge
    ranges: FloatArray
    counts: FloatArray
    test_cycles: float
    frequency: float | None
    working: bool
    history: SingleArray

    @property
    def cycles(self) -> Cycles:
        return Cycles(self.ranges, np.zeros_like(self.ranges), self.counts)


class CountedLog(Model):
    """A running test's log, reduced to cycles. `identity` detects a file that is added twice."""

    name: str
    identity: str
    duration: float
    running: float
    time: FloatArray
    counts: tuple[GaugeCount, ...]
    warnings: tuple[str, ...] = ()


class Measurements(GaugeCalibrations):
    ring_log: ModalTestLog | None = None
    ring: ModalTestSettings = Field(default_factory=ModalTestSettings)
    tested: Literal["flap", "edge", "both"] | None = setting(
        None,
        "Direction under test",
        choices={"flap": "Flap", "edge": "Edge", "both": "Flap and edge"},
        blank="same as the rig",
        help="The gauges of this direction are used to count cycles and forecast the time left.",
    )
    logs: tuple[CountedLog, ...] = ()
