"""The extreme moments along the span, as a table of static test loads."""

import csv
import io
from pathlib import Path

from solver.core.files import atomic_write
from solver.presentation.reliability import CAVEAT, loads_basis, summary
from solver.reliability.result import ReliabilityResult


def write_static_loads(result: ReliabilityResult, path: str | Path) -> None:
    """Comment lines say what the moments are, so that the file is self-contained."""
    loads = result.loads
    assert loads is not None
    text = io.StringIO()
    text.writelines(f"# {line}\r\n" for line in (summary(result), loads_basis(loads), CAVEAT))
    writer = csv.writer(text)
    writer.writerow(["position [m]", "static out-of-plane moment [kN m]"])
    writer.writerows(
        (f"{position:.6g}", f"{moment / 1e3:.5g}")
        for position, moment in zip(loads.position, loads.extreme, strict=True)
    )
    with atomic_write(path) as stream:
        stream.write(text.getvalue().encode("utf-8"))
