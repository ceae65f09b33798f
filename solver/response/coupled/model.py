"""The coupled turbine model, and its assembly into the state record of the time integration."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from solver.aero.sections import Sections
from solver.core.arrays import Floats
from solver.core.units import DEGREE, GRAVITY
from solver.response.coupled.blade import blade_integrals, strip_influence, strip_widths
from solver.response.coupled.state_record import (
    MAX_BLADES,
    PLATFORM,
    SPIN,
    STRIPS,
    SUPPORT,
    TOWER_STRIPS,
    TURBINE_STATE,
    TurbineState,
    copy_of,
)
from solver.response.coupled.support import Support, build_support
from solver.response.coupled.tables import design_ratio, stall_table, wake_table
from solver.response.modal_blade import InfluenceCoefficients, ModalBlade
from solver.response.run import STATIONS
from solver.response.turbine import Nacelle, Tower, Turbine

NEWMARK_BETA = 0.25
"""Newmark's beta for the average-acceleration method, which is unconditionally stable."""


@dataclass(frozen=True)
class MassProperties:
    """Tower, nacelle and rotor as one rigid body. `matrix` is 6 x 6, about the origin."""

    mass: float
    centre: Floats
    matrix: Floats


@dataclass(frozen=True, eq=False)
class TurbineModel:
    """`tower` and `nacelle` replace the turbine's own, which may be missing.

    Without `sections` the model can be run in still air only.
    """

    turbine: Turbine
    blade: ModalBlade
    sections: Sections | None
    tower: Tower | None
    nacelle: Nacelle
    hub_height: float
    air_density: float
    warnings: tuple[str, ...] = ()

    @property
    def length(self) -> float:
        return float(self.blade.modes.nodes[-1])

    @property
    def apex(self) -> Floats:
        turbine = self.turbine
        return np.array([-turbine.overhang * math.cos(turbine.tilt), 0.0, self.hub_height])

    @property
    def generator_inertia(self) -> float:
        """Referred to the low-speed shaft, in kg m²."""
        drivetrain = self.turbine.drivetrain
        return drivetrain.generator_inertia * drivetrain.gear_ratio**2

    @property
    def rotor_inertia(self) -> float:
        one = float(self.blade.mass_moments[2]) * math.cos(self.turbine.cone) ** 2
        return self.turbine.blades * one + self.nacelle.hub_inertia

    @property
    def tower_bends(self) -> bool:
        return self.tower is not None and self.turbine.dynamics.flexible_tower

    @property
    def shaft_twists(self) -> bool:
        return self.turbine.drivetrain.stiffness is not None and self.generator_inertia > 0

    @cached_property
    def support(self) -> Support:
        blades = self.turbine.blades * float(self.blade.mass_moments[0])
        return build_support(self.tower, self.nacelle, self.apex, blades)

    @cached_property
    def influence(self) -> InfluenceCoefficients:
        nodes = self.blade.modes.nodes[[0, -1]] if self.sections is None else self.sections.position
        return strip_influence(self.blade, nodes, np.linspace(0, self.length, STATIONS))

    @cached_property
    def mass_properties(self) -> MassProperties:
        """The rotor is averaged over a turn, which is exact for three blades or more."""
        turbine, (mass, first, second) = self.turbine, self.blade.mass_moments
        shaft = np.array([math.cos(turbine.tilt), 0.0, -math.sin(turbine.tilt)])
        axial = np.outer(shaft, shaft)
        spread = math.sin(turbine.cone) ** 2 * axial
        spread += math.cos(turbine.cone) ** 2 / 2 * (np.eye(3) - axial)
        lever = np.cross(-first * math.sin(turbine.cone) * shaft, np.eye(3))
        rotor = turbine.blades * np.block(
            [[mass * np.eye(3), lever], [lever.T, second * (np.eye(3) - spread)]]
        )
        rotor[3:, 3:] += self.nacelle.hub_inertia * axial
        motion = self.support.shapes.top_motion(self.apex)[:, :PLATFORM]
        matrix = self.support.mass[:PLATFORM, :PLATFORM] + motion.T @ rotor @ motion
        centre = np.array([matrix[1, 5], matrix[2, 3], matrix[0, 4]]) / matrix[0, 0]
        return MassProperties(float(matrix[0, 0]), centre, matrix)

    def longest_step(self, rotor_speed: float) -> float:
        """The largest time step (s) at `rotor_speed` (rad/s).

        It resolves the first edge mode and the tower passage, and keeps the aerodynamic damping,
        which is integrated explicitly, stable.
        """
        if self.turbine.dynamics.time_step is not None:
            return self.turbine.dynamics.time_step
        turning = max(rotor_speed, self.blade.rotor_speed)
        step = min(4 * DEGREE / turning, max(1 / 16 / self.blade.edge_frequency, DEGREE / turning))
        if self.sections is None:
            return step
        sections = self.sections
        lift = math.pi * self.air_density * sections.chord * strip_widths(sections.position)
        motion = (self.blade.modes.deflection(sections.position) ** 2).sum(axis=-1)
        return min(step, 0.5 / float((motion @ (lift * turning * sections.radius)).max()))

    @property
    def added_mass_ratio(self) -> float:
        """The largest ratio of added air mass, ∫ ρ π c²/4 φ_flap² ds, to modal mass."""
        if self.sections is None:
            return 0.0
        nodes, chord = self.sections.position, self.sections.chord
        carried = self.air_density * math.pi * chord**2 / 4 * strip_widths(nodes)
        return float((self.blade.modes.deflection(nodes)[..., 0] ** 2 @ carried).max())

    @cached_property
    def record(self) -> np.ndarray:
        """The constants that no step, platform or operating point changes. Copy it to use it."""
        machine = np.zeros(1, TURBINE_STATE)
        fill(machine[0], blade_integrals(self.blade, self.turbine.cone))
        fill(machine[0], _geometry(self) | _tower_in_air(self))
        around = 2 * math.pi * np.arange(MAX_BLADES) / self.turbine.blades
        machine[0]["blade"]["offset"] = np.column_stack([np.cos(around), np.sin(around)])
        if self.sections is not None:
            _fill_strips(machine[0], self, self.sections)
        machine.flags.writeable = False
        return machine


def fill(m: TurbineState, values: dict[str, Any]) -> None:
    for name, value in values.items():
        m[name] = value


def new_state(
    model: TurbineModel,
    step: float,
    *,
    platform_mass: Floats | None = None,
    rigid: bool = False,
    held: bool = False,
) -> np.ndarray:
    """A turbine at rest. `held` fixes the rotor's speed; `rigid` stiffens blades and tower too."""
    machine = copy_of(model.record)
    m, support, drivetrain = machine[0], model.support, model.turbine.drivetrain
    m["time_step"] = step
    m["free"][:PLATFORM] = platform_mass is not None
    m["free"][PLATFORM:SUPPORT] = model.tower_bends and not rigid
    m["free"][SPIN] = not held
    m["first_free"] = PLATFORM if platform_mass is None else 0

    m["support_mass"] = support.mass + step / 2 * support.damping
    bending = np.s_[PLATFORM:, PLATFORM:]
    m["support_mass"][bending] += NEWMARK_BETA * step**2 * support.stiffness[bending]
    if platform_mass is not None:
        m["support_mass"][:PLATFORM, :PLATFORM] += (platform_mass + platform_mass.T) / 2
    stiffness = model.blade.stiffness
    inertia = 1 + step / 2 * m["modal_damping"] + NEWMARK_BETA * step**2 * stiffness
    m["modal_mobility"] = 0.0 if rigid else 1 / inertia

    m["shaft_share"] = 1.0
    if drivetrain.stiffness is not None and model.shaft_twists and not held:
        m["shaft_stiffness"], m["shaft_damping"] = drivetrain.stiffness, drivetrain.damping
        implicit = step / 2 * drivetrain.damping + NEWMARK_BETA * step**2 * drivetrain.stiffness
        m["shaft_share"] = implicit / (implicit + model.generator_inertia)
    return machine


@lru_cache(maxsize=8)
def model_wake(model: TurbineModel, first_pitch: float) -> np.ndarray:
    """The table of induced velocity from `first_pitch` (rad) on, padded to `STRIPS` nodes."""
    assert model.sections is not None
    return _padded(wake_table(model.sections, first_pitch), axis=1).astype(np.float32)


def _padded(values: Floats, axis: int = -1) -> Floats:
    return np.take(values, np.arange(STRIPS), axis=axis, mode="clip")


def _geometry(model: TurbineModel) -> dict[str, Any]:
    turbine, support = model.turbine, model.support
    apex_motion = support.shapes.top_motion(model.apex)
    return {
        "blades": turbine.blades,
        "output_every": 1,
        "gravity": GRAVITY,
        "radius": turbine.hub_radius + model.length,
        "cos_cone": math.cos(turbine.cone),
        "sin_cone": math.sin(turbine.cone),
        "cos_tilt": math.cos(turbine.tilt),
        "sin_tilt": math.sin(turbine.tilt),
        "hub_inertia": model.nacelle.hub_inertia,
        "generator_inertia": model.generator_inertia,
        "apex_at_rest": model.apex,
        "apex_motion": apex_motion,
        "hub_motion": np.column_stack([apex_motion, np.zeros(6)]),
        "top_motion": support.shapes.motion(np.array([support.shapes.top]))[0, :2],
        "tower_top": support.shapes.top,
        "support_damping": support.damping,
        "support_stiffness": support.stiffness,
        "support_weight": support.weight,
        "dynamic_wake": turbine.dynamics.dynamic_wake,
        "dynamic_stall": turbine.dynamics.dynamic_stall,
        "tip_limit": 0.5 * model.length,
        "sway_limit": 0.15 * model.hub_height,
        "speed_limit": math.inf,
    }


def _tower_in_air(model: TurbineModel) -> dict[str, Any]:
    tower = model.tower
    if tower is None or tower.diameter is None:
        return {}
    base, top = max(float(tower.height[0]), 0.0), float(tower.height[-1])
    nodes, weights = np.polynomial.legendre.leggauss(TOWER_STRIPS)
    heights = base + (top - base) * (1 + nodes) / 2
    area = np.interp(heights, tower.height, tower.diameter) * weights * (top - base) / 2
    passed = np.linspace(max(model.hub_height - model.length, base), top, 9)
    radii = np.interp(passed, tower.height, tower.diameter) / 2
    radius, taper = np.polynomial.polynomial.polyfit(top - passed, radii, 1)
    return {
        "drag_height": heights,
        "drag_area": 0.5 * model.air_density * tower.drag * area,
        "drag_motion": model.support.shapes.motion(heights)[:, :2],
        "tower_drag": tower.drag,
        "shadow_radius": max(radius, radii.min()) if model.turbine.dynamics.tower_shadow else 0.0,
        "shadow_taper": taper,
    }


def _fill_strips(m: TurbineState, model: TurbineModel, sections: Sections) -> None:
    count, modes = sections.position.size, model.blade.modes
    m["strips"], blade = count, m["blade"]
    ring = sections.radius * strip_widths(sections.position)
    blade["disc_share"][:, :count] = ring / (model.turbine.blades * ring.sum())
    blade["area"][:, :count] = (
        0.5 * model.air_density * sections.chord * strip_widths(sections.position)
    )
    m["polars"][:count] = [stall_table(polar) for polar in sections.polars]
    for name, values in {
        "distance": sections.radius,
        "half_chord": np.maximum(sections.chord / 2, 1e-4 * model.length),
        "section_twist": sections.twist,
        "design_ratio": design_ratio(sections),
        "wake_lag": 0.39 - 0.26 * (sections.radius / sections.radius[-1]) ** 2,
        "shape": modes.deflection(sections.position).transpose(0, 2, 1),
        "slope": modes.slope(sections.position).transpose(0, 2, 1),
    }.items():
        blade[name] = _padded(values)
