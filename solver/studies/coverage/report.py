"""The report's section on coverage."""

from solver.core.errors import InputError, SolveError
from solver.core.progress import SILENT, Progress
from solver.presentation.coverage import report_items
from solver.presentation.report import ReportItem, Text
from solver.project.project import Project
from solver.studies.coverage.coverage import section_coverage


def coverage_blocks(project: Project, progress: Progress = SILENT) -> list[ReportItem]:
    """If the coverage cannot be found, one line that says why."""
    try:
        return list(report_items(section_coverage(project, progress)))
    except (InputError, SolveError) as error:
        return [Text(f"Coverage round the section is not known: {error}.", "note")]
