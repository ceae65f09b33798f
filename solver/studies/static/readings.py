"""Measured load steps, matched to the lines of the sheet."""

from solver.formats.imported import Imported
from solver.formats.lab import static_tests
from solver.formats.options import ImportOptions
from solver.formats.tables.text import Source
from solver.project.project import Project
from solver.static.load_steps import reading_key
from solver.studies.static.evaluate import static_load_steps


def import_readings(source: Source, options: ImportOptions, project: Project) -> Imported:
    lines = {
        reading_key(each.step, each.channel): each for each in static_load_steps(project).lines
    }
    return static_tests.import_readings(
        source, options, project, lambda step, channel: lines.get(reading_key(step, channel))
    )
