"""What was measured on the blade in the lab: a decay or sweep, gauges, and the test's logs."""

from typing import Literal

from pydantic import Field

from solver.core.fields import setting
from solver.fatigue.gauge_models import GaugeCalibrations
from solver.fatigue.modal.models import ModalTestLog, ModalTestSettings
from solver.fatigue.running.models import CountedLog, LeftOutFile
from solver.fatigue.running.settings import LogFolder, StopLimits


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
    left_out: tuple[LeftOutFile, ...] = ()
    folder: LogFolder = Field(default_factory=LogFolder)
    limits: StopLimits = Field(default_factory=StopLimits)
