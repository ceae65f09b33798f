"""Spanwise's solver. `__all__` is the scripting API; each name is loaded on first use."""

from importlib import import_module
from typing import Any

_HOMES = {
    "InputError": "core.errors",
    "SolveError": "core.errors",
    "Progress": "core.progress",
    "Blade": "blade.table",
    "Project": "project.project",
    "save_project": "project.storage",
    "ImportOptions": "formats.options",
    "open_source": "studies.sources",
    "import_into": "studies.sources",
    "blade_modes": "studies.blade.modes",
    "steady": "studies.response.steady",
    "simulate": "studies.response.simulate",
    "spectral": "studies.response.spectral",
    "estimate_reliability": "studies.reliability.estimate",
    "evaluate_rig": "studies.rig.evaluate",
    "plan_rig": "studies.rig.plan",
    "evaluate_static": "studies.static.evaluate",
    "plan_static": "studies.static.evaluate",
    "count_cycles": "fatigue.rainflow",
    "simulate_floating": "studies.floating.motions",
    "assess": "studies.assessment.scores",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'solver' has no attribute {name!r}")
    return getattr(import_module(f"solver.{_HOMES[name]}"), name)
