"""Where the rig results are kept."""

from solver.project.project import Project, Slot
from solver.rig.exciter_inventory import available_exciters
from solver.rig.first_run import FirstRun
from solver.rig.layout import Layout, directions_of
from solver.rig.results import PlanResult, TradeOff
from solver.rig.strength import given_strength

_NOT_SEARCHED = {
    "kept": (),
    "off_resonance": 0.1,
    "first_run": FirstRun(),
    "stands": (),
    "stand.name": "",
}


def _plan_inputs(project: Project) -> object:
    """Of the layout, only what the search keeps: using or dragging a plan does not outdate it."""
    rig = project.rig
    pinned = [fixture for fixture in rig.layout.fixtures if fixture.pinned]
    given = Layout.in_order(pinned, None if rig.limits.shortest_cut else rig.layout.cut)
    return (
        project.blade,
        project.calibration,
        project.aero and (project.aero.position, project.aero.chord),
        [project.targets.for_test(direction) for direction in directions_of(rig.direction)],
        project.targets.goodman,
        [each for d in directions_of("both") if (each := given_strength(project.targets, d)).sides],
        rig.using(given).updated(_NOT_SEARCHED),
        project.blade and available_exciters(rig, project.blade.total_mass),
        project.seed,
    )


PLAN = Slot("rig_plan", PlanResult, _plan_inputs)
TRADE_OFF = Slot("rig_trade_off", TradeOff, _plan_inputs)
SLOTS = (PLAN, TRADE_OFF)
