"""Everything that the user has entered, and the results computed from it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Self, TypeVar, cast

from pydantic import Field

from solver.aero.geometry import BladeAero
from solver.assessment.settings import AssessmentSettings
from solver.blade.calibration import Calibration
from solver.blade.table import Blade
from solver.core.fields import setting
from solver.core.model import Model, Result, fingerprint
from solver.fatigue.measurements import Measurements
from solver.fatigue.targets import Targets
from solver.offshore.gearbox.settings import Gearbox
from solver.offshore.settings import OffshoreSettings
from solver.project.report_settings import ReportSettings
from solver.reliability.settings import ReliabilitySettings
from solver.response.clearance import ClearanceSettings
from solver.response.settings import Operation, ResponseSettings
from solver.response.storm import StormSettings
from solver.response.turbine import Turbine
from solver.rig.settings import RigSettings
from solver.wind.settings import WindSettings

Kept = TypeVar("Kept", bound=Result)


@dataclass(frozen=True)
class Slot(Generic[Kept]):
    """A place for one kind of result, and the inputs whose change makes it stale."""

    key: str
    kind: type[Kept]
    inputs: Callable[["Project"], object]

    def stamp(self, project: "Project") -> str:
        return fingerprint(self.inputs(project))


class Stamped(Model):
    """A result, with the fingerprint of the inputs that it was computed from."""

    result: Result
    stamp: str


class Project(Model):
    name: str = setting("Untitled", "Name")
    notes: str = setting("", "Notes", help="Data sources, and which values are placeholders.")
    seed: int = setting(
        1, "Seed", ge=0, le=2**63 - 1, help="The same seed gives the same wind, waves and search."
    )
    blade: Blade | None = None
    calibration: Calibration = Field(default_factory=Calibration)
    aero: BladeAero | None = None
    turbine: Turbine = Field(default_factory=Turbine)
    wind: WindSettings = Field(default_factory=WindSettings)
    operation: Operation = Field(default_factory=Operation)
    response: ResponseSettings = Field(default_factory=ResponseSettings)
    storm: StormSettings = Field(default_factory=StormSettings)
    clearance: ClearanceSettings = Field(default_factory=ClearanceSettings)
    reliability: ReliabilitySettings = Field(default_factory=ReliabilitySettings)
    targets: Targets = Field(default_factory=Targets)
    rig: RigSettings = Field(default_factory=RigSettings)
    measurements: Measurements = Field(default_factory=Measurements)
    report: ReportSettings = Field(default_factory=ReportSettings)
    offshore: OffshoreSettings = Field(default_factory=OffshoreSettings)
    gearbox: Gearbox = Field(default_factory=Gearbox)
    assessment: AssessmentSettings = Field(default_factory=AssessmentSettings)
    results: dict[str, Stamped] = Field(default_factory=dict)

    def result(self, slot: Slot[Kept]) -> Kept | None:
        """The kept result, stale or not."""
        kept = self.results.get(slot.key)
        return None if kept is None else cast(Kept, kept.result)

    def is_stale(self, slot: Slot[Kept]) -> bool:
        kept = self.results.get(slot.key)
        return kept is not None and kept.stamp != slot.stamp(self)

    def fresh_result(self, slot: Slot[Kept]) -> Kept | None:
        """The kept result, if its inputs have not changed."""
        return None if self.is_stale(slot) else self.result(slot)

    def with_result(self, slot: Slot[Kept], result: Kept, source: "Project | None" = None) -> Self:
        """Keep a result that was computed from `source`, or from this project."""
        kept = Stamped(result=result, stamp=slot.stamp(source or self))
        return self.replace(results=self.results | {slot.key: kept})
