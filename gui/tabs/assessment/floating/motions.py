"""The floating turbine in wind and waves."""

from typing import Any

from gui import dialogs, studies
from gui.tabs.assessment.floating.common import NO_PLATFORM, FloatingPage, Options, axis_of
from gui.theme import SKY
from gui.widgets.basics import button, grid, label, show_text
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.core.errors import SpanwiseError
from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import format_quantity, si_per
from solver.offshore.results import FloatingResult, SeaSample
from solver.project.project import Project
from solver.project.slots.offshore import FLOATING
from solver.response.channels import CHANNELS, PLATFORM_MOTIONS

TIME = ("Time", "s")
_VIEWS = {
    "Motions": [f"platform_{PLATFORM_MOTIONS[index]}" for index in (0, 4, 1, 3, 2, 5)],
    "Turbine": [
        *("nacelle_acceleration_x", "rotor_speed", "nacelle_acceleration_y", "power"),
        *("nacelle_acceleration_z", "tip_out_of_plane"),
    ],
}
_STATISTICS = {"Mean": "mean", "Std. deviation": "std", "Maximum": "max", "Minimum": "min"}


class RecordOptions(Model):
    channel: str = setting(
        "", "Channel to import", help="Leave it blank if the headings identify the elevation."
    )


class MotionsPage(FloatingPage):
    title = "Floating"

    def build(self) -> None:
        super().build()
        self.base = self.add_form("Support", "offshore", ["base"])
        self.sea = self.add_form("Sea", "offshore.sea")
        self.record_note = self.add_input(label(role="quiet"))
        self.record_options = self.add_input(Options(RecordOptions()))
        help = "OpenFAST output, TDMS, or a table of time and elevation."
        self.import_button = self.add_input(button("Import a wave record…", self._import, help))
        self.wind = self.add_form("Wind and run", "wind", ["speed", "turbulence_class", "duration"])
        self.operation = self.add_form("", "operation", ["mode", "rotor_speed", "pitch"])
        self.add_form("", "response", ["runs", "settling_time"])
        self._build_views()
        study = studies.simulate_floating
        self.bar = self.add_run(FLOATING, "Run", study, self._show, self._show, keep_partial=True)
        self._sample: SeaSample | None = None
        self._sea_error: SpanwiseError | None = None

    def _build_views(self) -> None:
        self.elevation = Plot("Waves at the platform", TIME, ("Elevation", "m"))
        self.spectrum = Plot("Wave spectrum", ("Frequency", "Hz"), ("Density", "m²/Hz"))
        self.plots = {
            name: Plot(CHANNELS[name].label, TIME, axis_of(name))
            for names in _VIEWS.values()
            for name in names
        }
        self.tensions = Plot("Fairlead tension", TIME, ("Tension", "kN"))
        fatigue = Column("Equivalent range", help="At 1 Hz; m is 10 for the blade, otherwise 4.")
        self.table = TableWidget([Column("Channel", kind=str), *map(Column, _STATISTICS), fatigue])
        self.views = self.add_views(
            {
                "Sea": grid(self.elevation, self.spectrum, columns=1),
                **{view: grid(*map(self.plots.__getitem__, _VIEWS[view])) for view in _VIEWS},
                "Tensions": self.tensions,
                "Statistics": self.table,
            }
        )

    def refresh(self, project: Project) -> None:
        super().refresh(project)
        sea, wind = project.offshore.sea, project.wind
        sized, recorded = sea.waves in ("jonswap", "regular"), sea.waves == "recorded"
        self.sea.show_fields(height=sized, period=sized, peak_shape=sea.waves == "jonswap")
        self.sea.show_fields(heading=sea.waves != "still", current_heading=sea.current > 0)
        self.sea.setEnabled(project.offshore.base == "floating")
        self.record_options.setVisible(recorded)
        self.import_button.setVisible(recorded)
        record = sea.record if recorded else None
        show_text(self.record_note, f"{record.name}: {record.duration:g} s" if record else "")
        mode = project.operation.mode
        self.operation.show_fields(rotor_speed=mode == "fixed", pitch=mode != "controlled")
        supported = project.offshore.platform is not None or project.offshore.base == "locked"
        self.bar.setVisible(supported or self.bar.running)
        drawn = wind.imported is None
        classed = drawn and wind.turbulence in ("normal", "extreme")
        self.wind.show_fields(speed=drawn, turbulence_class=classed)
        study, inputs = studies.sea_sample, (sea, wind.duration, project.seed)
        self.live("sea", inputs, study, self._show_sea, lambda error: self._show_sea(None, error))
        self._say()

    def _import(self) -> None:
        path = dialogs.ask_open_path(self, "Import a wave record")
        channel = self.record_options.values.channel.strip() or None

        def work() -> dict[str, Any]:
            from solver.formats.series.wave_record import read_wave_record

            record, notes = read_wave_record(str(path), channel)
            return {"offshore.sea.record": record.replace(name=" ".join([record.name, *notes]))}

        if path:
            self.change("Import a wave record", work)

    def _show_sea(self, sample: SeaSample | None, error: SpanwiseError | None = None) -> None:
        self._sample, self._sea_error = sample, error
        self.elevation.keep_only()
        self.spectrum.keep_only()
        if sample is not None:
            self.elevation.line("Elevation", sample.time, sample.elevation, SKY)
            self.spectrum.line("Spectrum", sample.frequency, sample.spectrum, SKY)
        self._say()

    def _show(self, result: FloatingResult | None) -> None:
        channels, waiting = result.channels if result else {}, not self.table.rows
        for plot in (*self.plots.values(), self.tensions):
            plot.keep_only()
        self.table.show_rows(
            [f"{each.label} [{each.unit}]"]
            + [
                getattr(each, x) / si_per(each.unit)
                for x in (*_STATISTICS.values(), "equivalent_range")
            ]
            for each in channels.values()
        )
        afloat = "platform_pitch" in channels
        for index, shown in enumerate((afloat, result is not None, afloat, result is not None), 1):
            self.views.setTabVisible(index, shown)
        if result is None:
            self.views.setCurrentIndex(0)
            return
        for name in self.plots.keys() & channels.keys():
            self.plots[name].line(f"_{channels[name].label}", result.time, channels[name].history)
        for index, line in enumerate(result.tensions):
            self.tensions.line(f"Line {index + 1}", result.time, line.history, index)
        if waiting:
            self.views.setCurrentIndex(1 if afloat else 2)
        self._say_result(result)

    def _say(self) -> None:
        offshore, result = self.project.offshore, self.project.result(FLOATING)
        if self.bar.running:
            return
        if self._sea_error is not None:
            self.answer.fail(self._sea_error)
        elif result is not None:
            self._say_result(result)
        elif offshore.base == "locked":
            self.answer.say("Press Run to simulate the turbine on a locked base.")
        elif offshore.platform is None:
            self.answer.say(NO_PLATFORM)
        elif (sample := self._sample) is not None:
            figures = [
                ("Significant wave height", format_quantity(4 * sample.elevation.std(), "m", 3)),
                ("Highest crest", format_quantity(sample.elevation.max(), "m", 3)),
            ]
            sentence = f"Press Run to simulate the turbine with {offshore.sea.words}."
            self.answer.say(sentence, figures, sample.warnings)

    def _say_result(self, result: FloatingResult) -> None:
        def figure(name: str, statistic: str) -> str:
            channel = result.channel(name)
            return format_quantity(getattr(channel, statistic), channel.unit, 3)

        acceleration = figure("nacelle_acceleration_x", "std")
        figures = [
            ("Nacelle, fore-aft r.m.s.", acceleration),
            ("Mean power", figure("power", "mean")),
        ]
        sentence = f"On a locked base the fore-aft nacelle acceleration is {acceleration} r.m.s."
        if result.platform_mass is not None:
            sentence = (
                f"The mean surge is {figure('platform_surge', 'mean')}, and the platform pitches "
                f"between {figure('platform_pitch', 'min')} and {figure('platform_pitch', 'max')}."
            )
            figures[:0] = [
                ("Mean pitch", figure("platform_pitch", "mean")),
                ("Pitch std. deviation", figure("platform_pitch", "std")),
            ]
        if result.tensions:
            largest = max(line.max for line in result.tensions)
            figures.append(("Maximum tension", format_quantity(largest, "kN")))
        if result.runs > 1:
            figures.append(("Runs averaged", str(result.runs)))
        self.answer.say(sentence, figures, result.warnings)
