"""Everything that the user has entered, and the results computed from it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, Self, TypeVar, cast

from pydantic import Field

from solver.aero.geometry import BladeAero
from solver.assessment.settings import AssessmentSettings
from solver.blade.calibration import Calibration
from solver.blade.table import Blade
from solver.core.fields import setting
from solver.core.model import Model, Result, fingerprint
from solver.core.provenance import Origin, Origins, Provenance, SourceFile
from solver.fatigue.coverage.settings import CoverageSettings
from solver.fatigue.measurements import Measurements
from solver.fatigue.targets import Targets
from solver.offshore.gearbox.settings import Gearbox
from solver.offshore.settings import OffshoreSettings
from solver.project.campaign_settings import Campaign
from solver.project.origins import TYPED, after_edit, origin_of, recorded
from solver.project.report_settings import ReportSettings
from solver.project.values import is_default
from solver.reliability.settings import ReliabilitySettings
from solver.response.clearance import ClearanceSettings
from solver.response.settings import Operation, ResponseSettings
from solver.response.storm import StormSettings
from solver.response.turbine import Turbine
from solver.rig.settings import RigSettings
from solver.static.settings import StaticSettings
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
    """All the inputs of the studies, and any stored results. It is immutable.

    Get one from `open_source`, or build one with keywords: `Project(blade=Blade(...))`. Every
    part has a default. `updated` returns a copy with the values at some dotted paths changed,
    and `value_at` reads one. All values are in SI units, with angles in radians.

    Parameters
    ----------
    name, notes : str
        The name of the project, and notes on the origin of its data.
    seed : int, default 1
        Seed of the random wind, waves and layout search.
    blade : Blade, optional
        Mass and stiffness along the blade.
    calibration
        Measured mass, centre of gravity, frequencies and damping. Studies use the blade after
        it has been adjusted to these.
    aero : optional
        Chord, aerodynamic twist and aerofoil polars.
    turbine
        Rotor geometry, ratings, tower, nacelle, drivetrain and controller.
    wind
        Mean wind, shear, turbulence, duration, Weibull climate and any imported wind.
    operation
        Operating mode, rotor speed, pitch and azimuth.
    response
        Load model, number of runs and settling time.
    storm, clearance, reliability
        Settings of the storm, tower clearance and reliability studies.
    targets, rig, measurements, report
        The fatigue test: target moments; set-up, limits and layout; measured data; report details.
    static, campaign
        The static tests; the fatigue tests other than the open one, and the schedule's inputs.
    coverage
        The source of the service loads by direction, and the sections' outlines.
    offshore, gearbox, assessment
        Sea, platform and moorings; gearbox data; indicators, weights and turbines to compare.
    provenance
        The source files, and the record that `origin` reads. No result depends on it.
    results : dict
        Stored results. A study does not store its result: `with_result` does.

    Raises
    ------
    InputError
        If a value is invalid or a keyword is unknown.

    Examples
    --------
    >>> project = Project().updated({"wind.speed": 12.0, "rig.limits.masses": 2})
    >>> project.wind.speed
    12.0
    """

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
    static: StaticSettings = Field(default_factory=StaticSettings)
    coverage: CoverageSettings = Field(default_factory=CoverageSettings)
    campaign: Campaign = Field(default_factory=Campaign)
    measurements: Measurements = Field(default_factory=Measurements)
    report: ReportSettings = Field(default_factory=ReportSettings)
    offshore: OffshoreSettings = Field(default_factory=OffshoreSettings)
    gearbox: Gearbox = Field(default_factory=Gearbox)
    assessment: AssessmentSettings = Field(default_factory=AssessmentSettings)
    provenance: Provenance = Field(default_factory=Provenance)
    results: dict[str, Stamped] = Field(default_factory=dict)

    def replace(self, **changes: Any) -> Self:
        """Return a validated copy with the named parts changed. A changed value counts as typed."""
        after = super().replace(**changes)
        if after.provenance is not self.provenance:
            return after  # The caller gave a record, which describes the new values.
        record = after_edit(self.provenance, self, after)
        return after if record is after.provenance else Model.replace(after, provenance=record)

    def updated(self, changes: Mapping[str, Any]) -> Self:
        """Return a validated copy with the values at some dotted paths changed.

        The changes are validated together, and the original is not modified. Each changed value
        counts as typed, and so does an assumed number that is set to the value that it had.

        Parameters
        ----------
        changes : mapping of str to value
            New values by path, such as `{"wind.speed": 12.0, "operation.pitch": 0.1}`. Values
            are in SI units, whatever unit the window shows: rad, rad/s, N m, s, and fractions
            instead of per cent. None clears an optional setting. A path may also name a whole
            part, such as `"rig.layout"`.

        Returns
        -------
        Project
            The copy. It keeps the stored results; those whose inputs changed are stale.

        Raises
        ------
        InputError
            If a value is invalid, or a path does not exist or leads through a part that is None.
        """
        after = super().updated(changes)
        origins = after.provenance.origins
        stated = [
            path
            for path, value in changes.items()
            if isinstance(value, int | float | str) and path in origins and origins[path].is_assumed
        ]
        return after.with_origins(dict.fromkeys(stated, TYPED)) if stated else after

    def stated(self, changes: Mapping[str, Any]) -> Self:
        """As `updated`, for what the user entered: it is typed even if it equals the default."""
        after = self.updated(changes)
        given = [path for path, value in changes.items() if isinstance(value, int | float | str)]
        typed = [path for path in given if is_default(after, path)]
        return after.with_origins(dict.fromkeys(typed, TYPED)) if typed else after

    def origin(self, path: str) -> Origin:
        """Return where the value at a dotted path came from.

        The origin's `kind` is "file", "typed", "measured", "default", "guessed" or, in a project
        of format 1, "unrecorded". `file` and `place` locate a value that was read.

        Raises
        ------
        InputError
            If the path does not exist.
        """
        self._check_path(path.partition(":")[0], {})
        return origin_of(self, self.provenance, path)

    def with_origins(self, origins: Origins, files: Iterable[Path | SourceFile] = ()) -> Self:
        """Record where the present values came from, and the files that were read for them.

        The origin of a whole part is that of each value in it, other than the defaults.
        """
        return Model.replace(self, provenance=recorded(self, self.provenance, origins, files))

    def with_source(self, path: str, *files: Path | SourceFile) -> Self:
        """Record that the value at a dotted path has just been read from these files.

        A list, such as the logs or the gauges, keeps the files that gave its earlier items.
        """
        is_list = isinstance(self.value_at(path), tuple)
        names = [Path(each.path) if isinstance(each, SourceFile) else each for each in files]
        read = Origin(kind="measured" if path.startswith("measurements.") else "file")
        origins = {
            f"{path}:{file.name}" if is_list else path: read.replace(file=str(file))
            for file in reversed(names)
        }
        return self.with_origins(origins, files)

    def result(self, slot: Slot[Kept]) -> Kept | None:
        """Return the result stored in `slot`, even if it is stale, or None if there is none.

        The slots are the constants in the modules of `solver.project.slots`.
        """
        kept = self.results.get(slot.key)
        return None if kept is None else cast(Kept, kept.result)

    def is_stale(self, slot: Slot[Kept]) -> bool:
        """Return whether `slot` has a result whose inputs have changed since it was computed."""
        kept = self.results.get(slot.key)
        return kept is not None and kept.stamp != slot.stamp(self)

    def fresh_result(self, slot: Slot[Kept]) -> Kept | None:
        """Return the result stored in `slot`, or None if there is none or it is stale."""
        return None if self.is_stale(slot) else self.result(slot)

    def with_result(self, slot: Slot[Kept], result: Kept, source: "Project | None" = None) -> Self:
        """Return a copy of the project with a result stored in it, which `save_project` saves.

        Parameters
        ----------
        slot : Slot
            The kind of result, such as `solver.project.slots.rig.PLAN`. Any earlier result of
            this kind is replaced.
        result : Result
            What the study returned.
        source : Project, optional
            The project that the study was given, if it was not this one.
        """
        kept = Stamped(result=result, stamp=slot.stamp(source or self))
        return self.replace(results=self.results | {slot.key: kept})
