"""The sample blade, typed as people type it."""

import numpy as np

from solver.formats.options import ImportOptions
from solver.formats.sources import read_source
from solver.formats.tables.text import Pasted
from tests.formats.samples import COLUMNS, HEADINGS

HEAD = ",".join(HEADINGS) + "\n"
TOTAL_MASS = float(np.trapezoid(COLUMNS[1], COLUMNS[0]))


def body(units=(1, 1, 1, 1), gap=",", hub=0.0, before=None, after=None):
    """With semicolons between the cells, the decimal mark is a comma."""
    lines = []
    for at, row in enumerate((np.array(COLUMNS).T + np.array([hub, 0, 0, 0])) / units):
        cells = [f"{value:.10g}".replace(".", "," if gap == ";" else ".") for value in row]
        ends = [[str(extra[at])] if extra is not None else [] for extra in (before, after)]
        lines.append(gap.join([*ends[0], *cells, *ends[1]]) + "\n")
    return "".join(lines)


def with_column(heading, values):
    return f"{HEAD.strip()},{heading}\n{body(after=values)}"


def read(text, project=None, **options):
    return read_source(Pasted(text), ImportOptions(**options), project)


def assert_all_is_explained(found):
    for view in found.views:
        for line, cells in zip(view.grid.lines, view.grid.rows, strict=True):
            assert all(view.region_at(line, at) for at, cell in enumerate(cells) if cell != "")
