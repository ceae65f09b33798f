"""Filling the kernel cache ahead of the first real job."""

from pathlib import Path

import solver
from solver.core.model import fingerprint
from solver.studies.examples.catalogue import load_example

_BRIEF = {"wind.duration": 20.0, "response.settling_time": 5.0}


def installation_stamp() -> str:
    """Changes whenever the solver's code does, and with it the need to compile."""
    sources = sorted(Path(solver.__file__).parent.rglob("*.py"))
    return fingerprint([(str(source), source.stat().st_mtime_ns) for source in sources])


def warm_up() -> None:
    """Run each kind of job briefly, in the order that users are likely to want them."""
    land = load_example("nrel-5mw").updated(_BRIEF | {"rig.search.effort": 0.2})
    solver.evaluate_rig(land)
    solver.simulate(land)
    solver.plan_rig(land)
    for method in ("auto", "subset", "published"):
        few = {"method": method, "level_samples": 100, "given": "probability", "probability": 0.01}
        solver.estimate_reliability(land.replace(reliability=land.reliability.replace(**few)))
    solver.assess(load_example("floating-5mw").updated(_BRIEF))
