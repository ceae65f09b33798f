"""The blade's response to the project's wind, in time and in frequency."""

import operator

from gui import studies
from gui.page import Page
from gui.tabs.response.channel_views import HistoryView, ResponseStatisticsView, SpectrumView
from gui.tabs.response.span_view import FREQUENCY_DOMAIN, TIME_DOMAIN, SpanView
from gui.widgets.basics import as_sentence
from solver.core.errors import SpanwiseError
from solver.core.progress import Progress
from solver.presentation.response import response_figures, response_summary
from solver.project.project import Project
from solver.project.slots.response import SPECTRAL_RESPONSE, TIME_RESPONSE
from solver.response.results import SpectralResponse, TimeResponse

_ROOT, _TIP = "root_out_of_plane", "tip_out_of_plane"


class LoadsPage(Page):
    """Each edit updates the frequency domain, and one simulation until a result is stored."""

    title = "Loads"

    def build(self) -> None:
        self._spectral: SpectralResponse | SpanwiseError | None = None
        self._preview: TimeResponse | SpanwiseError | None = None
        self._kept: TimeResponse | None = None
        self._shown: tuple[object, ...] = ()
        self.wind_form = self.add_form("Wind", "wind", ["speed", "yaw_error"])
        self.operation_form = self.add_form("Rotor", "operation")
        self.form = self.add_form("Calculation", "response")
        self.bar = self.add_run(TIME_RESPONSE, "Simulate", studies.simulate, self._keep, self._keep)
        self.span, self.spectra = SpanView("out_of_plane"), SpectrumView()
        self.histories, self.statistics = HistoryView(_ROOT, _TIP), ResponseStatisticsView()
        self.views = self.add_views(
            {
                "Along the span": self.span,
                "Histories": self.histories,
                "Spectra": self.spectra,
                "Statistics": self.statistics,
            }
        )
        self.document.replaced.connect(self._forget_results)

    def refresh(self, project: Project) -> None:
        mode, has_polars = project.operation.mode, bool(project.aero and project.aero.polars)
        drag = project.response.load_model == "drag" or not has_polars
        self.wind_form.field("speed").setEnabled(project.wind.imported is None)
        self.operation_form.show_fields(rotor_speed=mode == "fixed", pitch=mode != "controlled")
        self.form.show_fields(
            load_model=mode != "controlled",
            drag_coefficient=drag and mode != "controlled",
            modes=mode != "controlled",
            tip_node=mode == "fixed" and not drag,
            peak_factor=mode != "controlled",
        )
        inputs = SPECTRAL_RESPONSE.inputs(project)
        self.live("spectral", inputs, _spectral, self._use_spectral, self._use_spectral)
        if project.result(TIME_RESPONSE) is None:
            inputs = TIME_RESPONSE.inputs(project)
            self.live("preview", inputs, _one_run, self._use_preview, self._use_preview)
        self._show()

    def _forget_results(self) -> None:
        self._spectral = self._preview = self._kept = None

    def _use_spectral(self, outcome: SpectralResponse | SpanwiseError | None) -> None:
        self._spectral = outcome
        self._show()

    def _use_preview(self, outcome: TimeResponse | SpanwiseError) -> None:
        self._preview = outcome
        self._show()

    def _keep(self, result: TimeResponse | None) -> None:
        self._kept = result
        self._show()

    def _show(self) -> None:
        in_time = self._kept or self._preview
        stale = self.project.is_stale(TIME_RESPONSE) and not self.bar.running
        state = (in_time, self._spectral, stale)
        if self._shown and all(map(operator.is_, state, self._shown)):
            return
        self._shown = state
        timed = in_time if isinstance(in_time, TimeResponse) else None
        spectral = self._spectral if isinstance(self._spectral, SpectralResponse) else None
        time_name = f"{TIME_DOMAIN} (stale)" if stale else TIME_DOMAIN
        self.span.show_responses({FREQUENCY_DOMAIN: spectral, time_name: timed})
        self.histories.show_response(timed)
        self.spectra.show_responses(spectral, timed)
        self.statistics.show_responses(spectral, timed)
        outcomes = {TIME_DOMAIN: in_time, FREQUENCY_DOMAIN: self._spectral}
        errors = {name: e for name, e in outcomes.items() if isinstance(e, SpanwiseError)}
        if timed or spectral:
            self._answer(spectral, timed, errors, stale)
        elif errors:
            self.answer.fail(next(iter(errors.values())))
        else:
            self.answer.say("Computing the response…")

    def _answer(
        self,
        spectral: SpectralResponse | None,
        timed: TimeResponse | None,
        errors: dict[str, SpanwiseError],
        stale: bool,
    ) -> None:
        found = [response for response in (spectral, timed) if response]
        warnings = [as_sentence(f"{name}: {error}") for name, error in errors.items()]
        warnings += [warning for response in found for warning in response.warnings]
        unstable = any(mode.damping < 0 for response in found for mode in response.modes)
        self.answer.say(
            ("The blade is unstable. " if unstable else "")
            + response_summary(spectral, timed, stale),
            response_figures(found[0], spectral, timed),
            list(dict.fromkeys(warnings)),
            "bad" if unstable or errors else "neutral",
        )


def _one_run(project: Project, progress: Progress) -> TimeResponse:
    return studies.simulate(project.updated({"response.runs": 1}), progress)


def _spectral(project: Project, progress: Progress) -> SpectralResponse | None:
    """None for a controlled turbine, which a model with a fixed pitch does not represent."""
    return None if project.operation.mode == "controlled" else studies.spectral(project, progress)
