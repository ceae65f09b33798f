"""The report's section on one static test."""

from collections.abc import Iterator

from solver.core.errors import SpanwiseError
from solver.presentation import static as shown
from solver.presentation.report import Facts, ReportItem, SetUp, Text
from solver.presentation.static_drawing import draw_static
from solver.project.project import Project
from solver.studies.report.draft import ReportDraft
from solver.studies.static.evaluate import evaluate_static, static_load_steps

_METHOD = (
    "A static test is solved on a cantilever with large deflection and a level root. The cables "
    "are straight and weightless, and act at the elastic centre. Buckling and the local loads "
    "under a saddle are not checked."
)
_FACTORS = "The static load factors are the laboratory's choice. No compliance is claimed."


def static_blocks(project: Project, draft: ReportDraft) -> Iterator[ReportItem]:
    test = project.static.test
    if not test.pulls:
        yield draft.object("It has no pulls yet.")
        return
    try:
        result, steps = evaluate_static(project), static_load_steps(project)
    except SpanwiseError as error:
        yield draft.object(f"It cannot be evaluated: {error}.")
        return
    draft.assumptions += [_METHOD, *[_FACTORS] * test.factors.enabled]
    draft.warn("Static test", (*result.warnings, *steps.warnings))
    drawing = draw_static(result, test.pull)
    yield SetUp(f"{drawing.view} at full load", drawing)
    if test.targets is None:
        yield draft.object("It has no targets.")
    yield from map(draft.object, result.violations)
    if not result.violations:
        yield Text(shown.summary(result), "lead")
    yield Facts("", [*shown.set_up_facts(project.static), *shown.key_figures(result)])
    yield shown.pull_table(result)
    yield Facts("Loads on the stand", shown.root_reactions(result))
    yield from shown.charts(result)
    yield shown.station_table(result)
    is_measured = any(line.measured is not None for line in steps.lines)
    yield shown.sheet_table(steps) if is_measured else shown.step_table(steps, to_fill_in=True)
