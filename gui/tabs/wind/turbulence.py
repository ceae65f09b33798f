"""The wind's settings, and one record made from them or imported."""

from pathlib import Path

from gui import dialogs
from gui.page import Page
from gui.tabs.wind.field_view import FieldView
from gui.tabs.wind.statistics_view import WindStatisticsView
from gui.widgets.basics import button, label, row, show_text
from solver.core.errors import SpanwiseError
from solver.core.provenance import SourceFile
from solver.formats.series.bts import write_bts
from solver.presentation.wind import wind_figures, wind_summary
from solver.project.project import Project
from solver.studies.wind.survey import survey_inputs, survey_wind
from solver.wind.field import HubSeries, WindField
from solver.wind.settings import WindSettings
from solver.wind.survey import WindSurvey

_MEAN_FIELDS = ("speed", "profile", "shear", "roughness", "yaw_error", "upflow")
_WindFile = tuple[WindField | HubSeries, tuple[str, ...], SourceFile]
_IMPORT = "Import wind"
_FILTERS = dialogs.file_filter("Wind files", "wind", "log", "result")


class TurbulencePage(Page):
    title = "Profile and turbulence"

    def build(self) -> None:
        self._survey: WindSurvey | None = None
        self.source = self.add_footer(label(role="quiet"))
        self.forget_button = self.add_footer(
            button("Synthesise the wind instead", self._forget_file)
        )
        self.mean_form = self.add_form("Mean wind", "wind", _MEAN_FIELDS)
        self.add_form("", "turbine", ["hub_height"])
        others = [name for name in WindSettings.model_fields if name not in _MEAN_FIELDS]
        self.form = self.add_form("Turbulence", "wind", others)
        self.seed_form = self.add_form("", "", ["seed"])
        self.import_button = button(
            "Import…", self._import, "A TurbSim .bts field, or a table of wind speeds at the hub."
        )
        self.export_button = button("Export .bts…", self._export, "In TurbSim's binary format.")
        self.add_footer(row(self.import_button, self.export_button))
        self.statistics, self.field = WindStatisticsView(), FieldView()
        self.views = self.add_views({"Statistics": self.statistics, "Field": self.field})

    def refresh(self, project: Project) -> None:
        wind = project.wind
        self._show_fields(wind)
        show_text(self.source, _source_note(wind.imported))
        self.forget_button.setVisible(wind.imported is not None)
        self.live("survey", survey_inputs(project), survey_wind, self._show)

    def _show_fields(self, wind: WindSettings) -> None:
        gusty, synthesised = wind.turbulence != "steady", wind.imported is None
        davenport = gusty and wind.coherence == "davenport"
        self.mean_form.field("speed").setEnabled(synthesised)
        self.mean_form.show_fields(
            shear=wind.profile == "power",
            roughness=wind.profile == "log" or wind.turbulence == "roughness",
        )
        self.form.show_fields(
            turbulence_class=wind.turbulence in ("normal", "extreme"),
            speed_class=wind.turbulence == "extreme",
            intensity=wind.turbulence == "intensity",
            spectrum=gusty,
            coherence=gusty,
            coherent=gusty,
            vertical_decay=davenport,
            lateral_decay=davenport,
            coefficients=gusty and synthesised,
            grid_points=gusty and synthesised,
        )
        self.seed_form.setVisible(gusty and synthesised)

    def _show(self, survey: WindSurvey | None) -> None:
        self._survey = survey
        self.export_button.setEnabled(survey is not None)
        self.statistics.show_survey(survey)
        self.field.show_survey(survey)
        if survey is not None:
            self.answer.say(wind_summary(survey), wind_figures(survey), survey.warnings)

    def _import(self) -> None:
        if path := dialogs.ask_open_path(self, _IMPORT, _FILTERS):
            self.document.jobs.start("wind file", lambda _: _read(path), self._use, self._refuse)

    def _use(self, read: _WindFile) -> None:
        record, notes, file = read
        try:
            project = self.project.replace(wind=self.project.wind.with_record(record))
            self.document.apply(_IMPORT, project.with_source("wind.imported", file))
        except SpanwiseError as error:
            self._refuse(error)
        else:
            show_text(self.source, " ".join([_source_note(record), *notes]))

    def _refuse(self, error: SpanwiseError) -> None:
        dialogs.show_error(self, _IMPORT, str(error))

    def _forget_file(self) -> None:
        self.document.edit("Synthesise the wind", {"wind.imported": None})

    def _export(self) -> None:
        if survey := self._survey:
            filters = "TurbSim field (*.bts)"
            dialogs.save_as(
                self, "Export wind", "wind.bts", filters, lambda to: write_bts(survey.field, to)
            )


def _read(path: Path) -> _WindFile:
    from solver.formats.series.wind_files import read_wind_file

    return *read_wind_file(path), SourceFile.of(path)


def _source_note(record: WindField | HubSeries | None) -> str:
    if record is None:
        return ""
    return (
        f"Time responses use {record.name}. The settings above give the targets in the plots, "
        "and the wind for frequency-domain and reliability analyses."
    )
