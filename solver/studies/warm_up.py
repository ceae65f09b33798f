"""Filling the kernel cache ahead of the first real job."""

from pathlib import Path

from solver.core.model import fingerprint


def installation_stamp() -> str:
    """Changes whenever the solver's code does, and with it the need to compile."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return fingerprint([(str(source), source.stat().st_mtime_ns) for source in sources])


def warm_up() -> None:
    """Run each kind of job once, as briefly as it allows."""
