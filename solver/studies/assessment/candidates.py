"""The turbines that a project compares, and the indicators that it keeps for them."""

from collections.abc import Sequence

from solver.assessment.design import TurbineDesign
from solver.assessment.results import IndicatorValues
from solver.assessment.settings import UNNAMED, AssessmentSettings, Candidate
from solver.project.project import Project
from solver.project.slots.assessment import GEARBOX, SIMULATED
from solver.response.settings import Operation
from solver.studies.blade.working import working_blade


def stored_indicators(project: Project) -> dict[str, IndicatorValues]:
    """The stored indicators of every turbine model, by the fingerprint of their inputs."""
    simulated, own = project.result(SIMULATED), project.result(GEARBOX)
    return {each.inputs: each for each in (own, *(simulated.turbines if simulated else ())) if each}


def design_of(source: Project, warnings: Sequence[str] = ()) -> TurbineDesign:
    return TurbineDesign(
        blade=working_blade(source, coupled=False),
        aero=source.aero,
        turbine=source.turbine,
        offshore=source.offshore,
        gearbox=source.gearbox,
        warnings=tuple(warnings),
    )


def project_of(turbine: Candidate, project: Project) -> Project:
    """A project for one turbine's model, with the wind and sea of `project`."""
    if (design := turbine.design) is None:
        return project
    # The model keeps its own water depth, for which its moorings were designed.
    sea = project.offshore.sea.replace(depth=design.offshore.sea.depth)
    return Project(
        name=turbine.name,
        notes=" ".join(design.warnings),
        seed=project.seed,
        wind=project.wind,
        operation=Operation(mode="controlled"),
        response=project.response,
        assessment=AssessmentSettings(winds=project.assessment.winds),
        blade=design.blade,
        aero=design.aero,
        turbine=design.turbine,
        offshore=design.offshore.replace(sea=sea),
        gearbox=design.gearbox,
    )


def with_turbine(project: Project, name: str, design: TurbineDesign | None) -> Project:
    """Add a turbine, numbering its name if that is taken. A model selects simulated scores."""
    settings = project.assessment
    turbines = list(settings.turbines)
    if [turbine.name for turbine in turbines] == [UNNAMED] and project.name != Project().name:
        turbines[0] = turbines[0].replace(name=project.name)
    taken = {turbine.name for turbine in turbines}
    names = [name, *(f"{name} ({number})" for number in range(2, len(taken) + 2))]
    added = Candidate(name=next(free for free in names if free not in taken), design=design)
    scores = settings.scores if design is None else "simulated"
    return project.replace(assessment=settings.replace(turbines=(*turbines, added), scores=scores))
