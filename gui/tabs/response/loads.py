"""The blade's response to the project's wind, in time and in frequency."""

import operator

from gui.page import Page
from gui.tabs.response.channel_views import HistoryView, SpectrumView, StatisticsView
from gui.tabs.response.span_view import FREQUENCY_DOMAIN, TIME_DOMAIN, SpanView
from gui.widgets.basics import as_sentence
from solver.core.errors import SpanwiseError
from solver.core.progress import Progress
from solver.core.units import format_quantity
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
        self.bar = self.add_run(TIME_RESPONSE, "Simulate", _simulate, self._keep, self._keep)
        self.span, self.spectra = SpanView("out_of_plane"), SpectrumView()
        self.histories, self.statistics = HistoryView(_ROOT, _TIP), StatisticsView()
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
            ("The blade is unstable. " if unstable else "") + _sentence(spectral, timed, stale),
            _figures(found[0], spectral, timed),
            list(dict.fromkeys(warnings)),
            "bad" if unstable or errors else "neutral",
        )


def _sentence(spectral: SpectralResponse | None, timed: TimeResponse | None, stale: bool) -> str:
    parts = []
    if timed:
        runs = "one run" if timed.runs == 1 else f"the average of {timed.runs} runs"
        largest = format_quantity(timed.channels[_ROOT].max, "kN m")
        parts.append(f"{largest} in {runs}" + (" (stale)" if stale else ""))
    if spectral:
        extreme = format_quantity(spectral.channels[_ROOT].extreme, "kN m")
        parts.append(f"{extreme} in the frequency domain")
    return f"The out-of-plane root moment peaks at {', and at '.join(parts)}."


def _figures(
    first: TimeResponse | SpectralResponse,
    spectral: SpectralResponse | None,
    timed: TimeResponse | None,
) -> list[tuple[str, str]]:
    point = f"{format_quantity(first.rotor_speed, 'rpm', 3)}, {format_quantity(first.pitch, 'deg')}"
    figures = [
        ("Rotor speed, pitch", point),
        ("Mean root moment", format_quantity(first.channels[_ROOT].mean, "kN m")),
    ]
    if timed:
        figures.append(("Tip deflection", format_quantity(timed.channels[_TIP].max, "m", 3)))
    if spectral:
        tip = format_quantity(spectral.channels[_TIP].extreme, "m", 3)
        figures.append(("Tip, frequency domain", tip))
        figures.append(("Peak factor", f"{spectral.channels[_ROOT].peak_factor:.2f}"))
    elif timed and "power" in timed.channels:
        figures.append(("Mean power", format_quantity(timed.channels["power"].mean, "kW")))
    if timed:
        equivalent = format_quantity(timed.channels[_ROOT].equivalent_range, "kN m")
        figures.append(("1 Hz DEL range, m = 10", equivalent))
    return figures


def _simulate(project: Project, progress: Progress) -> TimeResponse:
    from solver.studies.response.simulate import simulate

    return simulate(project, progress)


def _one_run(project: Project, progress: Progress) -> TimeResponse:
    return _simulate(project.updated({"response.runs": 1}), progress)


def _spectral(project: Project, progress: Progress) -> SpectralResponse | None:
    """None for a controlled turbine, which a model with a fixed pitch does not represent."""
    from solver.studies.response.spectral import spectral

    return None if project.operation.mode == "controlled" else spectral(project, progress)
