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
    "blade_modes": "studies.blade",
    "steady": "studies.steady",
    "simulate": "studies.simulate",
    "spectral": "studies.spectral",
    "estimate_reliability": "studies.reliability",
    "evaluate_rig": "studies.rig",
    "plan_rig": "studies.rig_plan",
    "count_cycles": "fatigue.rainflow",
    "simulate_floating": "studies.floating",
    "assess": "studies.assessment",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'solver' has no attribute {name!r}")
    return getattr(import_module(f"solver.{_HOMES[name]}"), name)
