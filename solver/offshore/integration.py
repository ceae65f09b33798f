"""Time integration of the floating turbine under hydrodynamic and mooring loads."""

import math

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError, SolveError
from solver.core.jit import kernel
from solver.core.progress import SILENT, Progress
from solver.core.units import DEGREE, grouped
from solver.offshore.body import FloatingBody
from solver.offshore.hull_loads import HydrodynamicState, hydrodynamic_load, initial_hydrodynamics
from solver.offshore.lines import MooringState, add_mooring_load, initial_lines, stable_step
from solver.offshore.waves import WaveTrain
from solver.response.coupled.integration import NO_FAULT, integrate_turbine
from solver.response.coupled.run import CoupledRun
from solver.wind.sampling import FieldSampler

MAX_NODE_STEPS = 2e10
SHORTEST_LINE_STEP = 2e-5
MAX_TENSIONS = 50_000_000
_NODE_STEPS_PER_REPORT = 2e6
_TURBINE_COST = 300

AFLOAT, CAPSIZED, SUNK, LIFTED, DIVERGED = range(5)


def integrate_floating(
    run: CoupledRun, body: FloatingBody, train: WaveTrain, ramp: float, progress: Progress = SILENT
) -> Floats:
    """Integrate `run` to its end. Returns the fairlead tensions (step, line) in N before each."""
    steps, step = run.steps, run.time_step
    _check_cost(body, steps, step)
    water = initial_hydrodynamics(body, train, steps * step, step, ramp)
    lines = initial_lines(body.mooring, body.sea, run.position, step)
    limits = (body.platform.capsize_angle, -body.freeboard, body.draft)
    cost = lines.substeps * lines.position.size / 3 + len(water.drag.point)
    chunk = max(1, int(_NODE_STEPS_PER_REPORT / (cost + _TURBINE_COST)))
    tension = np.zeros((steps, len(lines.tension)))
    for first in range(0, steps, chunk):
        progress.report(first / steps, f"{run.time:.0f} s of {steps * step:.0f} s")
        fault, event = _steps(
            *run.kernel_inputs, water, lines, limits, tension[first : first + chunk]
        )
        run.check(fault)
        if event != AFLOAT:
            raise SolveError(_explain(event, run, body))
    return tension


@kernel
def _steps(
    machine: np.ndarray,
    wind: FieldSampler,
    rows: np.ndarray,
    water: HydrodynamicState,
    lines: MooringState,
    limits: tuple[float, float, float],
    tension: Floats,
) -> tuple[int, int]:
    """One time step of the Cummins equation for each row of `tension` (step, line), in N.

        (M + A_inf) q'' = water_load(q, q', t) + mooring load(q, t) + turbine load

    The water and mooring loads are evaluated once, at the start of the step; the turbine's
    integrator then advances the whole structure. `limits` are the largest tilt (rad) and the lowest
    and highest heave (m). Returns the fault codes of the turbine and of the platform. See
    docs/theory/floating.md, "Equation of motion".
    """
    m = machine[0]
    offset, velocity, load = m.position[:6], m.velocity[:6], m.platform_load[:6]
    for row in range(len(tension)):
        if math.hypot(offset[3], offset[4]) > limits[0]:
            return NO_FAULT, CAPSIZED
        if not limits[1] <= offset[2] <= limits[2]:
            return NO_FAULT, SUNK if offset[2] < 0 else LIFTED
        hydrodynamic_load(water, m.step, m.time_step, offset, velocity, load)
        add_mooring_load(lines, offset, m.time_step, load)
        for line in range(len(lines.tension)):
            tension[row, line] = lines.tension[line]
        if not abs(load[0]) + abs(load[2]) + abs(load[5]) < 1e20 or abs(offset[5]) > math.pi / 2:
            return NO_FAULT, DIVERGED
        # A literal 1 has its own Numba type, which would compile the integrator a second time.
        fault = integrate_turbine(machine, wind, rows, np.int64(1))  # type: ignore[arg-type]
        if fault != NO_FAULT:
            return fault, AFLOAT
    return NO_FAULT, AFLOAT


def _check_cost(body: FloatingBody, steps: int, step: float) -> None:
    mooring = body.mooring
    if steps * len(mooring.lines) > MAX_TENSIONS:
        cause = f"{grouped(steps)} steps are too many for {len(mooring.lines)} lines"
        raise InputError(cause, place="Duration")
    longest = stable_step(mooring)
    node_steps = steps * math.ceil(step / longest) * mooring.segments * len(mooring.lines)
    if mooring.model == "lumped" and (longest < SHORTEST_LINE_STEP or node_steps > MAX_NODE_STEPS):
        raise InputError(
            f"segments this short and stiff need steps of {longest:.2g} s, which would take too "
            "long. Use fewer segments, or the catenary model",
            place="Mooring",
        )


def _explain(event: int, run: CoupledRun, body: FloatingBody) -> str:
    when = f"at {run.time:.1f} s"
    if event == DIVERGED:
        return (
            f"the run diverged {when}: the platform's yaw or its loads grew without bound. Check "
            "its yaw stiffness, its extra loads and its lines, or try a shorter time step"
        )
    way = "pitch" if abs(run.position[4]) >= abs(run.position[3]) else "roll"
    angle = body.platform.capsize_angle / DEGREE
    what, cause = {
        CAPSIZED: (
            f"capsized {when}: its {way} brought the tilt above {angle:.3g} deg",
            "Its righting moment is too small for this wind and sea.",
        ),
        SUNK: (
            f"sank {when}: it heaved down by its freeboard of {body.freeboard:.3g} m",
            "It has too little reserve buoyancy for this sea.",
        ),
        LIFTED: (
            f"left the water {when}: it heaved up by its draft of {body.draft:.3g} m",
            "It has too little draft for this sea.",
        ),
    }[event]
    return f"the platform {what}. {body.instability_cause or cause}"
