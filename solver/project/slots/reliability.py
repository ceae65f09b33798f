"""Where the reliability results are kept."""

from solver.core.model import fingerprint
from solver.project.project import Project, Slot
from solver.reliability.checkpoint import Checkpoint
from solver.reliability.result import ReliabilityResult

# More of any of these only adds to the samples that a run has.
_EFFORT = ("monte_carlo_samples", "max_evaluations", "max_levels", "repeats", "check_samples")


def _sampled_inputs(project: Project) -> tuple[object, ...]:
    machine = project.blade, project.calibration, project.aero, project.turbine
    conditions = project.wind, project.operation, project.response.replace(runs=1)
    return project.seed, machine, conditions, project.clearance.tower_radius


RELIABILITY = Slot("reliability", ReliabilityResult, lambda p: (_sampled_inputs(p), p.reliability))
SLOTS = (RELIABILITY,)


def sampling_basis(project: Project) -> str:
    """A fingerprint of every input except the sampling effort and the span stations."""
    question = project.reliability.model_dump(exclude={*_EFFORT, "target_cov", "span_stations"})
    return fingerprint(_sampled_inputs(project), question)


def resumable(project: Project) -> Checkpoint | None:
    """The kept samples, if the inputs are the same and the sampling effort is no lower."""
    kept, asked = project.result(RELIABILITY), project.reliability
    if kept is None or kept.gathered.basis != sampling_basis(project):
        return None
    had = kept.settings
    if asked.target_cov > had.target_cov or any(
        getattr(asked, n) < getattr(had, n) for n in _EFFORT
    ):
        return None
    same_stations = asked.span_stations == had.span_stations
    return kept.gathered if same_stations else kept.gathered.replace(stations=())
