"""The turbine's structure marched in time under the loads of the water and the lines."""

import math
from typing import Protocol

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError, SolveError
from solver.core.progress import SILENT, Progress
from solver.core.units import DEGREE
from solver.offshore.body import Body
from solver.offshore.lines import add_mooring_load, moving_lines, stable_step
from solver.offshore.water import start_water, water_load
from solver.offshore.waves import WaveTrain

MAX_NODE_STEPS = 2e10
SHORTEST_LINE_STEP = 2e-5
_CHECK_EVERY = 4
_NODE_STEPS_A_REPORT = 2e6


class Structure(Protocol):
    """What moves under the loads. `position` and `velocity` are live views of the platform's."""

    @property
    def steps(self) -> int: ...

    @property
    def time_step(self) -> float: ...

    @property
    def position(self) -> Floats: ...

    @property
    def velocity(self) -> Floats: ...

    def advance(self, load: Floats) -> None: ...


def march(
    structure: Structure, body: Body, train: WaveTrain, ramp: float, progress: Progress = SILENT
) -> Floats:
    """Run `structure` to its end. Returns fairlead tensions (step, line), before each step."""
    steps, step = structure.steps, structure.time_step
    offset, velocity = structure.position, structure.velocity
    _check_cost(body, steps * step)
    water = start_water(body, train, steps * step, step, ramp)
    lines = moving_lines(body.mooring, body.sea, offset, step)
    cost = lines.substeps * lines.position.size / 3
    report_every = max(1, min(1000, int(_NODE_STEPS_A_REPORT / (cost + 1))))
    load, tension = np.zeros(6), np.zeros((steps, len(lines.tension)))
    for index in range(steps):
        if index % _CHECK_EVERY == 0:
            _check_afloat(body, offset, index * step)
        if index % report_every == 0:
            progress.report(index / steps, f"{index * step:.0f} s of {steps * step:.0f} s")
        water_load(water, index, step, offset, velocity, load)
        add_mooring_load(lines, offset, step, load)
        tension[index] = lines.tension
        if not math.isfinite(load[2]):
            part = "water's load" if np.isfinite(lines.tension).all() else "mooring lines"
            raise SolveError(f"the run diverged at {index * step:.1f} s, in the {part}")
        structure.advance(load)
    return tension


def _check_cost(body: Body, duration: float) -> None:
    mooring = body.mooring
    if mooring.model == "catenary":
        return
    step = stable_step(mooring)
    if step < SHORTEST_LINE_STEP or (
        duration / step * mooring.segments * len(mooring.lines) > MAX_NODE_STEPS
    ):
        raise InputError(
            f"segments this short and stiff need steps of {step:.2g} s, which would take too long. "
            "Use fewer segments, or the catenary",
            place="Mooring",
        )


def _check_afloat(body: Body, offset: Floats, time: float) -> None:
    _, _, heave, roll, pitch, _ = offset.tolist()
    if math.hypot(roll, pitch) > body.platform.capsize_angle:
        way = "pitch" if abs(pitch) > abs(roll) else "roll"
        event = f"capsized at {time:.1f} s: its {way} took it past "
        event += f"{body.platform.capsize_angle / DEGREE:.3g} deg from upright"
        cause = "The wind and waves overcame its righting moment."
    elif heave < -body.freeboard:
        event = f"sank at {time:.1f} s: it heaved down by its freeboard of {body.freeboard:.3g} m"
        cause = "It has too little buoyancy in reserve for this sea."
    elif heave > body.draft:
        event = f"left the water at {time:.1f} s: it heaved up by its draft of {body.draft:.3g} m"
        cause = "It has too little draft for this sea."
    else:
        return
    raise SolveError(f"the platform {event}. {body.trouble or cause}")
