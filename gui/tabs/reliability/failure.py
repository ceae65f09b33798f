"""The page that estimates a probability of failure, or the load for a given probability."""

from gui import studies
from gui.page import Page
from gui.tabs.reliability.views import ExceedanceView, LoadsView, SampleView, SharesView
from gui.widgets.basics import label
from solver.presentation.reliability import CAVEAT, key_figures, summary
from solver.project.project import Project
from solver.project.slots.reliability import RELIABILITY, resumable
from solver.reliability.result import ReliabilityResult

_QUESTION = (
    *("limit_state", "station", "given", "moment_threshold", "deflection_threshold"),
    *("tower_margin", "probability", "return_period", "span_stations"),
    *("strength_scatter", "stiffness_scatter", "lift_scatter"),
)
_ESTIMATOR = (
    *("method", "target_cov", "level_samples", "monte_carlo_samples", "repeats", "check_samples"),
    *("max_evaluations", "level_probability", "max_levels"),
)
_INVITATION = "Press Run to estimate the probability of failure."


class FailurePage(Page):
    title = "Probability of failure"

    def build(self) -> None:
        self.question = self.add_form("Failure criterion", "reliability", _QUESTION)
        self.winds = self.add_form("Conditions", "reliability", ["winds", "speed_step"])
        self.wind = self.add_form("", "wind", ["speed"])
        self.climate = self.add_form("", "wind.climate")
        self.operation = self.add_form("", "operation", ["mode", "rotor_speed", "pitch", "azimuth"])
        self.estimator = self.add_form("Estimator", "reliability", _ESTIMATOR)
        self.exceedance, self.sample = ExceedanceView(), SampleView()
        self.shares, self.loads = SharesView(), LoadsView()
        self.views = self.add_views(
            {
                "Exceedance": self.exceedance,
                "Failing sample": self.sample,
                "Wind speeds": self.shares,
                "Static test loads": self.loads,
            }
        )
        self.add_view(label(CAVEAT, "quiet"), stretch=0)
        self.bar = self.add_run(
            RELIABILITY,
            "Run",
            studies.estimate_reliability,
            self._show,
            self._show,
            keep_partial=True,
        )
        self.bar.started.connect(self._show_start)

    def refresh(self, project: Project) -> None:
        self._show_fields(project)
        kept = project.result(RELIABILITY)
        goes_on = (
            kept and resumable(project) and (not kept.finished or project.is_stale(RELIABILITY))
        )
        self.bar.run_button.setText("Resume" if goes_on else "Run")
        if kept is None and not self.bar.running and project.operation.mode != "controlled":
            self.live(
                "preview",
                RELIABILITY.inputs(project),
                studies.preview_reliability,
                self._show_preview,
            )

    def _show_fields(self, project: Project) -> None:
        settings, mode = project.reliability, project.operation.mode
        limit, method = settings.limit_state, settings.method
        by_threshold, lifetime = settings.given == "threshold", settings.winds == "lifetime"
        threshold = (
            settings.moment_threshold if settings.is_moment else settings.deflection_threshold
        )
        is_blank = by_threshold and threshold is None and limit != "tower_strike"
        self.question.show_fields(
            station=limit == "station_moment",
            moment_threshold=by_threshold and settings.is_moment,
            deflection_threshold=by_threshold and limit == "tip_deflection",
            tower_margin=by_threshold and limit == "tower_strike",
            probability=settings.given == "probability",
            return_period=settings.given == "return_period" or is_blank,
            strength_scatter=settings.is_moment,
        )
        self.winds.show_fields(speed_step=lifetime)
        self.wind.setVisible(not lifetime)
        self.climate.setVisible(lifetime)
        is_held = mode == "fixed" and not lifetime
        parked = mode == "parked"
        self.operation.show_fields(rotor_speed=is_held, pitch=is_held or parked, azimuth=parked)
        self.estimator.show_fields(
            target_cov=method == "auto",
            max_evaluations=method == "auto",
            level_samples=method != "mc",
            monte_carlo_samples=method == "mc",
            level_probability=method != "mc",
            max_levels=method != "mc",
        )

    def _show_start(self) -> None:
        if self.project.result(RELIABILITY) is None:
            self.answer.say("Sampling. A first estimate appears once every wind speed has samples.")

    def _show(self, result: ReliabilityResult | None) -> None:
        for view in (self.exceedance, self.sample, self.shares, self.loads):
            view.show_result(result)
        if result is None:
            self.answer.say(_INVITATION)
            return
        stopped: tuple[str, ...] = ()
        if not (result.finished or self.bar.running):
            stopped = ("The run was stopped early.",)
        self.answer.say(summary(result), key_figures(result), (*stopped, *result.warnings))

    def _show_preview(self, preview: ReliabilityResult | None) -> None:
        if self.project.result(RELIABILITY) is None and not self.bar.running:
            self._show(None)
            if preview is not None:
                self.exceedance.show_preview(preview)
                self.answer.say(_INVITATION, (), preview.warnings)
