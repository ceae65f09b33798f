"""The lumped-parameter model of the gearbox, for small motions about steady rotation.

Each planetary stage has the rotations of the carrier and the sun, two lateral translations of the
sun, and each planet's rotation and tangential translation. The generator end rotates steadily.
"""

from dataclasses import dataclass, field

import numpy as np

from solver.core.arrays import Floats
from solver.offshore.gearbox.settings import Gearbox, ParallelStage, PlanetaryStage, Teeth

STEEL_DENSITY, SHEAR_MODULUS = 7850.0, 80e9
NOT_A_MESH = -1
# A gear's shaft is as thick as the gear's root and this many face widths long.
_SHAFT_WIDTHS = 3.0


@dataclass(frozen=True)
class Spring:
    """Its compression is `offset` plus the sum of lever times motion over `levers`."""

    name: str
    stiffness: float
    levers: dict[int, float]
    offset: float = 0.0
    stage: int = NOT_A_MESH
    phase: float = 0.0

    @property
    def is_mesh(self) -> bool:
        return self.stage != NOT_A_MESH


@dataclass
class GearTrain:
    """The input torque acts on coordinate 0. `mesh_orders` are mesh cycles per input turn."""

    teeth: Teeth
    inertia: list[float] = field(default_factory=list)
    springs: list[Spring] = field(default_factory=list)
    mesh_orders: list[float] = field(default_factory=list)

    def add_freedom(self, inertia: float) -> int:
        self.inertia.append(inertia)
        return len(self.inertia) - 1

    def indices(self, name: str) -> list[int]:
        return [index for index, spring in enumerate(self.springs) if spring.name == name]

    @property
    def levers(self) -> Floats:
        """L (spring, degree of freedom): the deflection of each spring per unit displacement."""
        matrix = np.zeros((len(self.springs), len(self.inertia)))
        for line, spring in zip(matrix, self.springs, strict=True):
            line[list(spring.levers)] = list(spring.levers.values())
        return matrix

    def column(self, name: str) -> Floats:
        return np.array([getattr(spring, name) for spring in self.springs])

    def static_motion(self, torque: float) -> Floats:
        """Solve L^T K (L x + offset) = torque e_0, with mean stiffnesses and all meshes closed."""
        weighted = self.levers.T * self.column("stiffness")
        load = -weighted @ self.column("offset")
        load[0] += torque
        return np.asarray(np.linalg.solve(weighted @ self.levers, load))


def build_train(gearbox: Gearbox) -> GearTrain:
    train, speed = GearTrain(gearbox.teeth), 1.0
    driver: tuple[int, float] | None = None
    for name, stage in gearbox.planetary.items():
        carrier, sun = _add_planetary(train, name, stage, speed)
        _couple(train, driver, carrier)
        driver = sun, _shaft_stiffness(stage.sun_teeth, stage)
        speed *= stage.ratio
    last = gearbox.high_speed
    wheel, pinion = (
        train.add_freedom(_disc(z, last)[1]) for z in (last.wheel_teeth, last.pinion_teeth)
    )
    _couple(train, driver, wheel)
    base = last.module / 2 * np.cos(gearbox.teeth.pressure_angle)
    levers = {wheel: base * last.wheel_teeth, pinion: -base * last.pinion_teeth}
    stiffness = gearbox.teeth.stiffness * last.face_width
    train.springs.append(Spring("High-speed mesh", stiffness, levers, stage=len(train.mesh_orders)))
    train.mesh_orders.append(speed * last.wheel_teeth)
    train.springs.append(Spring("shaft", _shaft_stiffness(last.pinion_teeth, last), {pinion: 1.0}))
    return train


def _add_planetary(
    train: GearTrain, name: str, stage: PlanetaryStage, speed: float
) -> tuple[int, int]:
    angle, number = train.teeth.pressure_angle, len(train.mesh_orders)
    cos, mesh = np.cos(angle), train.teeth.stiffness * stage.face_width
    sun_radius, planet_radius = (
        z * stage.module / 2 for z in (stage.sun_teeth, stage.planet_teeth)
    )
    orbit = sun_radius + planet_radius
    sun_mass, sun_inertia = _disc(stage.sun_teeth, stage)
    planet_mass, planet_inertia = _disc(stage.planet_teeth, stage)
    # The carrier's plates and pins weigh about as much as the planets that they hold.
    carrier = train.add_freedom(stage.planets * planet_mass * orbit**2)
    sun = train.add_freedom(sun_inertia)
    sideways = []
    if stage.sun_support is not None:
        sideways = [train.add_freedom(sun_mass) for _ in range(2)]
        train.springs += [Spring("sun support", stage.sun_support, {i: 1.0}) for i in sideways]
    for planet in range(stage.planets):
        place = 2 * np.pi * planet / stage.planets
        travel, spin = train.add_freedom(planet_mass), train.add_freedom(planet_inertia)
        push = (np.sin(place + angle), -np.cos(place + angle))
        on_sun = {travel: cos, spin: planet_radius * cos, sun: -sun_radius * cos}
        on_sun |= dict(zip(sideways, push, strict=False))
        on_ring = {travel: cos, spin: -planet_radius * cos}
        sun_phase = 2 * np.pi * (stage.sun_teeth * planet % stage.planets) / stage.planets
        # Half a pitch apart when the planet has an odd number of teeth.
        ring_phase = sun_phase + np.pi * (stage.planet_teeth % 2)
        error = stage.pin_error if planet == 0 else 0.0
        train.springs += [
            Spring(f"{name} pin", stage.bearing_stiffness, {carrier: orbit, travel: -1.0}, error),
            Spring(f"{name} sun", mesh, on_sun, stage=number, phase=sun_phase),
            Spring(f"{name} ring", mesh, on_ring, stage=number, phase=ring_phase),
        ]
    train.mesh_orders.append(speed * stage.ring_teeth)
    return carrier, sun


def _couple(train: GearTrain, driver: tuple[int, float] | None, driven: int) -> None:
    if driver is not None:
        train.springs.append(Spring("shaft", driver[1], {driver[0]: 1.0, driven: -1.0}))


def _disc(teeth: int, stage: PlanetaryStage | ParallelStage) -> tuple[float, float]:
    """Mass and polar inertia of a solid gear."""
    radius = teeth * stage.module / 2
    mass = STEEL_DENSITY * np.pi * radius**2 * stage.face_width
    return mass, mass * radius**2 / 2


def _shaft_stiffness(teeth: int, stage: PlanetaryStage | ParallelStage) -> float:
    root_radius = (teeth / 2 - 1.25) * stage.module
    return SHEAR_MODULUS * np.pi * root_radius**4 / 2 / (_SHAFT_WIDTHS * stage.face_width)
