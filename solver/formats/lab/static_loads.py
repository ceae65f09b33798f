"""The extreme moments along the span, as a table of static test loads."""

from pathlib import Path

from solver.formats.table_writer import write_tables
from solver.presentation.reliability import CAVEAT, loads_basis, summary
from solver.presentation.table import Table
from solver.reliability.result import ReliabilityResult


def write_static_loads(result: ReliabilityResult, path: str | Path) -> None:
    """Comment lines say what the moments are, so that the file is self-contained."""
    loads = result.loads
    assert loads is not None
    headings = ["position [m]", "static out-of-plane moment [kN m]"]
    rows = [
        (float(f"{position:.6g}"), float(f"{moment / 1e3:.5g}"))
        for position, moment in zip(loads.position, loads.extreme, strict=True)
    ]
    comments = summary(result), loads_basis(loads), CAVEAT
    write_tables([Table("Static loads", headings, rows, comments=comments)], path)
