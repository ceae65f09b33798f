"""The examples by name."""

from functools import cache
from importlib import import_module

from solver.core.errors import InputError
from solver.core.provenance import Origin
from solver.project.origins import data_names
from solver.project.project import Project

EXAMPLE_PREFIX = "example:"
EXAMPLES = {
    "nrel-5mw": "The NREL 5 MW turbine: modes, loads, probability of failure and a rig plan.",
    "campaign": "The same blade through a campaign: static and fatigue tests in flap and in edge.",
    "running-test": "The same blade in the lab: a simulated modal test, gauges and fatigue test.",
    "lz40-rig": "A 40.3 m placeholder blade on the fatigue rig, with two published layouts.",
    "nh1500-storm": "A 1.5 MW placeholder blade, operating and parked in a storm.",
    "floating-5mw": "The 5 MW turbine on the OC3 spar, in wind and waves.",
    "turbine-comparison": "A 5 MW and a 6.2 MW floating turbine, scored on eleven indicators.",
}


@cache
def load_example(name: str) -> Project:
    if name not in EXAMPLES:
        raise InputError(
            f"no such example; there are {', '.join(EXAMPLES)}", file=f"example:{name}"
        )
    project: Project = import_module(f"{__package__}.{name.replace('-', '_')}").build()
    origin = Origin(kind="file", file=f"{EXAMPLE_PREFIX}{name}")
    return project.with_origins(dict.fromkeys(data_names(project), origin))
