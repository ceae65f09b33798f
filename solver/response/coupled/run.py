"""One run of the turbine: started in equilibrium, stepped, and stopped if it diverges."""

import math
from dataclasses import dataclass

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError, SolveError
from solver.core.progress import SILENT, Progress
from solver.core.units import format_quantity, grouped
from solver.response.coupled.control import demanded_torque, torque_reduction
from solver.response.coupled.history import History
from solver.response.coupled.integration import (
    BLADE_OVER_LIMIT,
    NO_FAULT,
    OVERSPEED,
    TOWER_OVER_LIMIT,
    integrate_turbine,
)
from solver.response.coupled.model import TurbineModel, fill, model_wake, new_state
from solver.response.coupled.state_record import PLATFORM, ROW, SUPPORT, ControlLaw, copy_of
from solver.wind.field import WindField
from solver.wind.sampling import FieldSampler, field_sampler

MAX_STEPS = 50_000_000
MAX_ROWS = 1_000_000
OVERSPEED_LIMIT = 2.0
_STEPS_BETWEEN_REPORTS = 20_000

STILL_AIR = field_sampler(
    WindField(
        velocity=np.zeros((2, 2, 2, 3), np.float32),
        time_step=1,
        lateral_spacing=1,
        vertical_spacing=1,
        bottom=0,
        hub_height=1,
        mean_speed=1,
    )
)


@dataclass(frozen=True)
class Floating:
    """A platform under the tower. `mass` is its own with the added mass, 6 x 6 about the origin;
    `position` is where it starts; `pitch_frequency` (rad/s) detunes the pitch loop."""

    mass: Floats
    position: Floats
    pitch_frequency: float


@dataclass(frozen=True)
class Start:
    """Without a `law`, the rotor keeps this speed and pitch."""

    rotor_speed: float = 0.0
    pitch: float = 0.0
    azimuth: float = 0.0
    law: ControlLaw | None = None


class CoupledRun:
    """Without `wind`, the turbine is one rigid body in still air.

    `position` is a live view of the platform's, at `time`. Runs share nothing that they write,
    so each may have a thread of its own.
    """

    def __init__(
        self,
        model: TurbineModel,
        wind: FieldSampler | None,
        start: Start,
        duration: float,
        output_step: float,
        floating: Floating | None = None,
        warnings: tuple[str, ...] = (),
    ) -> None:
        every = math.ceil(output_step / model.longest_step(start.rotor_speed) - 1e-9)
        rows = round(duration / output_step) + 1
        self.output_step, self.time_step = output_step, output_step / every
        self.steps = (rows - 1) * every + 1
        if self.steps > MAX_STEPS or rows > MAX_ROWS:
            raise InputError(
                f"{duration:g} s needs {grouped(self.steps)} steps of {self.time_step:.3g} s and "
                f"{grouped(rows)} outputs; the limits are {grouped(MAX_STEPS)} and "
                f"{grouped(MAX_ROWS)}",
                place="Duration",
            )
        self._model, self._warnings, self._wind = model, warnings, wind or STILL_AIR
        self._rows = np.zeros(rows, ROW)
        self.machine = new_state(
            model,
            self.time_step,
            platform_mass=None if floating is None else floating.mass,
            rigid=wind is None,
            held=start.law is None,
        )
        m = self.machine[0]
        m["output_every"], m["in_air"] = every, wind is not None
        self.position, self._step = m["position"][:PLATFORM], self.machine["step"]
        if floating is not None:
            self.position[:] = floating.position
        self._set_initial_state(start)
        if wind is not None:
            self._find_equilibrium()

    @property
    def time(self) -> float:
        return float(self._step[0] * self.time_step)

    def finish(self, progress: Progress = SILENT) -> History:
        """Take all the remaining steps, on a fixed base."""
        while (left := self.steps - int(self._step[0])) > 0:
            progress.report(1 - left / self.steps)
            self.check(integrate_turbine(*self.kernel_inputs, min(left, _STEPS_BETWEEN_REPORTS)))
        return self.history()

    def history(self) -> History:
        """Up to the last step taken."""
        count = math.ceil(self._step[0] / self.machine["output_every"][0])
        rows = self._rows[:count]
        time = np.arange(len(rows), dtype=float) * self.output_step
        return History(self._model, time, rows, self._warnings)

    @property
    def kernel_inputs(self) -> tuple[np.ndarray, FieldSampler, np.ndarray]:
        """For a kernel that calls `integrate_turbine` and sets the platform's load itself."""
        return self.machine, self._wind, self._rows

    def check(self, fault: int) -> None:
        """Raise a `SolveError` if the time integration reported a fault."""
        if fault != NO_FAULT:
            raise SolveError(f"the run diverged at {self.time:.2f} s: {self._cause(fault)}")

    def _cause(self, fault: int) -> str:
        m = self.machine[0]
        if fault == BLADE_OVER_LIMIT:
            return (
                f"a blade's tip deflected by more than {m['tip_limit']:.3g} m, half the blade's "
                "length. The blade is too flexible or unstable in this wind, or the time step is "
                "too long"
            )
        if fault == OVERSPEED:
            return (
                f"the rotor speed exceeded {format_quantity(m['speed_limit'], 'rpm')}. Check the "
                "rated power, the pitch limits and the pitch loop's frequency"
            )
        if fault == TOWER_OVER_LIMIT:
            return (
                f"the tower deflected by more than {m['sway_limit']:.3g} m. It is too flexible for "
                "this rotor, or the pitch loop excites it: try a lower pitch loop frequency"
            )
        return "the motion grew without bound. Try a shorter time step"

    def _set_initial_state(self, start: Start) -> None:
        m, law = self.machine[0], start.law
        fill(m, dict.fromkeys(("speed", "half_speed", "filtered_speed"), start.rotor_speed))
        fill(m, {"pitch": start.pitch, "azimuth": start.azimuth})
        if law is not None:
            m["control"], m["controlled"] = tuple(law), True
            m["generator_torque"] = demanded_torque(law, start.rotor_speed, start.pitch)
            m["speed_integral"] = torque_reduction(law, start.pitch)
            m["speed_limit"] = OVERSPEED_LIMIT * law.rated_speed
        if m["in_air"] and (law is not None or start.rotor_speed > 0):
            m["induced"], m["first_pitch"] = True, start.pitch if law is None else law.fine_pitch
            m["induction"] = model_wake(self._model, float(m["first_pitch"]))

    def _find_equilibrium(self) -> None:
        """Start blades, tower and shaft in static equilibrium, to avoid an initial transient."""
        m, model = self.machine[0], self._model
        bending = np.s_[PLATFORM:SUPPORT]
        for _ in range(3):
            probe = copy_of(self.machine)
            p = probe[0]
            p["free"], p["modal_mobility"] = 0.0, 1e-30
            if integrate_turbine(probe, self._wind, self._rows[:0], 1) != NO_FAULT:
                break
            # With so small an inverse mass, each mode's acceleration is its residual load * 1e-30.
            unbalanced = 1e30 * p["blade"]["bend_acceleration"]
            m["blade"]["bend"] += np.linalg.solve(p["stiffness"], unbalanced.T).T
            if model.tower_bends:
                load = p["hub_load"] @ m["apex_motion"] + p["air_load"] + m["support_weight"]
                load -= m["support_stiffness"] @ m["position"]
                stiffness = m["support_stiffness"][bending, bending]
                m["position"][bending] += np.linalg.solve(stiffness, load[bending])
        if m["shaft_share"] < 1:
            m["twist"] = m["generator_torque"] / m["shaft_stiffness"]
