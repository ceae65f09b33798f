"""From mesh forces to load sharing, tooth stresses, bearing lives and reliabilities."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress
from solver.core.units import format_quantity
from solver.offshore.gearbox.integration import SpringForces, integrate_gear_train
from solver.offshore.gearbox.reliability import (
    bearing_reliability,
    fuzzy_reliability,
    residual_strength,
)
from solver.offshore.gearbox.results import BearingRating, GearboxResult, GearRating, StageLoads
from solver.offshore.gearbox.settings import Gearbox, ParallelStage, PlanetaryStage, Teeth
from solver.offshore.gearbox.train import GearTrain, build_train

CONTACT_MODULUS = 206e9 / (2 * (1 - 0.3**2))
ROLLER_EXPONENT = 10 / 3
BENDING_CYCLES, CONTACT_CYCLES = 3e6, 5e7
# A planet's teeth are bent both ways, by the sun and by the ring.
REVERSED_BENDING = 0.7
_AGES = 41
_RESONANT = 1.5


@dataclass(frozen=True)
class ShaftLoadCase:
    """Rotor shaft `torque` (N m) and `speed` (rad/s), sampled every `interval` seconds.

    This load case represents the fraction `share` of the life.
    """

    torque: Floats
    speed: Floats
    interval: float
    share: float

    @property
    def turns(self) -> Floats:
        """Input revolutions that each interval adds per second of the turbine's life."""
        speed = np.abs(self.speed[1:] + self.speed[:-1]) / 2
        return speed / (2 * np.pi) * self.share / speed.size


@dataclass(frozen=True)
class _Gear:
    """`force` is (interval, mesh). A tooth meets each mesh `passes` times per input turn."""

    name: str
    stage: PlanetaryStage | ParallelStage
    teeth: int
    mate_teeth: int
    force: Floats
    passes: float
    strength_factor: float = 1.0


@dataclass(frozen=True)
class _Bearing:
    name: str
    rating: float
    force: Floats
    turns: float


def rate_gearbox(
    gearbox: Gearbox, drives: Sequence[ShaftLoadCase], progress: Progress = SILENT
) -> GearboxResult:
    """Rate the gearbox over all the load cases of its life. Their histories are concatenated."""
    _check_assembly(gearbox)
    if not any(drive.speed.mean() > 1e-3 and drive.torque.mean() > 0 for drive in drives):
        raise InputError("the gearbox can only be rated on a rotor that turns and makes power")
    train = build_train(gearbox)
    forces = _forces(train, drives, progress)
    age = np.linspace(0, gearbox.durability.design_life, _AGES)
    turns = np.concatenate([drive.turns for drive in drives])
    gears, bearings, curves = [], [], np.ones((3, _AGES))
    for part in _parts(gearbox, train, forces):
        if isinstance(part, _Bearing):
            bearing, curve = _rate_bearing(part, gearbox, turns, age)
            bearings.append(bearing)
            curves[0] *= curve
        else:
            gear, pair = _rate_gear(part, gearbox, turns, age)
            gears.append(gear)
            curves[1:] *= pair
    return GearboxResult(
        time=np.cumsum([drive.interval for drive in drives for _ in drive.turns]),
        stages=tuple(_stage_loads(name, train, forces) for name in gearbox.planetary),
        gears=tuple(gears),
        bearings=tuple(bearings),
        age=age,
        bearing_reliability=curves[0],
        bending_reliability=curves[1],
        contact_reliability=curves[2],
        warnings=tuple(_resonances(train, forces, drives)),
    )


def bending_stress(force: Floats, teeth: int, module: float, width: float, form: Teeth) -> Floats:
    """The root stress of a spur tooth without profile shift, in Pa, for a mesh `force` F in N.

        sigma = K F cos(alpha) / (b m) x (3.47 + 13.2 / z) x (0.25 + 0.75 / 1.65)

    The last two factors are the form factor for a load at the tip and the contact ratio factor for
    1.65 pairs. K is the face load factor; the `width` b and `module` m are in metres. The result
    has the shape of `force`. See docs/theory/assessment.md, "Stress and life".
    """
    tangential = force * np.cos(form.pressure_angle) * form.face_load_factor
    shape, overlap = 3.47 + 13.2 / teeth, 0.25 + 0.75 / 1.65
    return np.asarray(tangential / (width * module) * shape * overlap)


def contact_stress(
    force: Floats, teeth: tuple[int, int], module: float, width: float, form: Teeth
) -> Floats:
    """The Hertzian pressure at the pitch point, in Pa, for a mesh `force` F in N.

        sigma = sqrt(K F E* / (pi b rho)),    1 / rho = sum over both gears of 2 / (z m sin(alpha))

    A ring gear's number of teeth z is negative. Other symbols are as in `bending_stress`.
    """
    curvature = sum(2 / (count * module * np.sin(form.pressure_angle)) for count in teeth)
    per_width = force * form.face_load_factor / width
    return np.asarray(np.sqrt(per_width * CONTACT_MODULUS * curvature / np.pi))


def _forces(train: GearTrain, drives: Sequence[ShaftLoadCase], progress: Progress) -> SpringForces:
    parts = []
    for index, drive in enumerate(drives):
        step = progress.part(index / len(drives), (index + 1) / len(drives))
        parts.append(integrate_gear_train(train, drive.torque, drive.speed, drive.interval, step))
    return SpringForces(np.vstack([p.peak for p in parts]), np.vstack([p.mean for p in parts]))


def _resonances(
    train: GearTrain, forces: SpringForces, drives: Sequence[ShaftLoadCase]
) -> Iterator[str]:
    """Warn if a peak mesh force exceeds 1.5 times the largest mean force of its type of mesh."""
    meshes = {each.name: train.indices(each.name) for each in train.springs if each.is_mesh}
    factors = {
        name: forces.peak[:, kind].max(axis=1) / np.abs(forces.mean[:, kind]).max()
        for name, kind in meshes.items()
    }
    worst = max(factors, key=lambda name: factors[name].max())
    if (factor := factors[worst].max()) > _RESONANT:
        speed = float(np.concatenate([each.speed[1:] for each in drives])[factors[worst].argmax()])
        name = worst.lower().removesuffix(" mesh")
        yield (
            f"The gears resonate at a rotor speed of {format_quantity(speed, 'rpm', 3)}, where the "
            f"{name} mesh carries {factor:.1f} times its steady force. Change the "
            "numbers of teeth to move the resonance."
        )


def _check_assembly(gearbox: Gearbox) -> None:
    for name, stage in gearbox.planetary.items():
        place, total = f"{name} stage", stage.sun_teeth + stage.ring_teeth
        if total % stage.planets:
            raise InputError(
                f"{stage.planets} planets cannot be evenly spaced: the sun's and the ring's teeth "
                f"add up to {total}, which must be a multiple of {stage.planets}",
                place=place,
            )
        if total / 2 * np.sin(np.pi / stage.planets) <= stage.planet_teeth + 2:
            raise InputError(f"{stage.planets} planets of this size would touch", place=place)


def _stage_loads(name: str, train: GearTrain, forces: SpringForces) -> StageLoads:
    """Load sharing: the largest planet peak over the mean peak, averaged over sun and ring."""
    sun, ring = (forces.peak[:, train.indices(f"{name} {mesh}")] for mesh in ("sun", "ring"))
    sharing = [peaks.max() / peaks.mean() for peaks in (sun.max(axis=0), ring.max(axis=0))]
    # Rounding removes floating-point error, so that a perfect stage gives exactly 1.
    return StageLoads(
        name=name,
        load_sharing=round(float(np.mean(sharing)), 9),
        sun_force=sun.astype(np.float32),
        ring_force=ring.astype(np.float32),
    )


def _parts(gearbox: Gearbox, train: GearTrain, forces: SpringForces) -> Iterator[_Gear | _Bearing]:
    speed = 1.0
    for name, stage in gearbox.planetary.items():
        sun, ring = (forces.peak[:, train.indices(f"{name} {mesh}")] for mesh in ("sun", "ring"))
        pins = forces.mean[:, train.indices(f"{name} pin")]
        passes = speed * stage.ring_teeth
        on_sun, on_planet = stage.sun_teeth, stage.planet_teeth
        yield _Gear(f"{name} sun", stage, on_sun, on_planet, sun, passes / on_sun)
        yield _Gear(f"{name} ring", stage, -stage.ring_teeth, on_planet, ring, speed)
        for index in range(stage.planets):
            planet, spin = f"{name} planet {index + 1}", passes / on_planet
            yield _Gear(planet, stage, on_planet, on_sun, sun[:, [index]], spin, REVERSED_BENDING)
            yield _Bearing(planet, stage.bearing_rating, pins[:, index], spin)
        speed *= stage.ratio
    last, mesh = gearbox.high_speed, train.indices("High-speed mesh")
    wheel, pinion = last.wheel_teeth, last.pinion_teeth
    yield _Gear("High-speed wheel", last, wheel, pinion, forces.peak[:, mesh], speed)
    yield _Gear("High-speed pinion", last, pinion, wheel, forces.peak[:, mesh], gearbox.ratio)
    yield _Bearing("High-speed pinion", last.bearing_rating, forces.mean[:, mesh[0]], gearbox.ratio)


def _rate_bearing(
    part: _Bearing, gearbox: Gearbox, turns: Floats, age: Floats
) -> tuple[BearingRating, Floats]:
    """The rating life L10 = 1e6 (C / P)^(10/3) revolutions, and the reliability at each `age`.

    C is the dynamic load rating and P the equivalent load, in N. L10 and `age` are in seconds.
    """
    load = _equivalent(np.abs(part.force), turns, ROLLER_EXPONENT)
    life = 1e6 * (part.rating / load) ** ROLLER_EXPONENT / (part.turns * turns.sum())
    durability = gearbox.durability
    curve = bearing_reliability(age, life, durability.minimum_life, durability.weibull_slope)
    return BearingRating(name=part.name, load=load, life=life, reliability=curve[-1]), curve


def _rate_gear(
    part: _Gear, gearbox: Gearbox, turns: Floats, age: Floats
) -> tuple[GearRating, Floats]:
    """Equivalent stresses, and the bending and contact reliability (2, age); `age` is in s.

    Miner's sum D = (n / N0) (s / r0)^p, for n cycles of the equivalent stress s, strength r0 at N0
    cycles and S-N slope p, gives the residual strength that enters `fuzzy_reliability`.
    """
    life, size = gearbox.durability, (part.stage.module, part.stage.face_width, gearbox.teeth)
    cycles = age * turns.sum() * part.passes * part.force.shape[1]
    modes = (
        (
            bending_stress(part.force, abs(part.teeth), *size),
            life.bending_strength * part.strength_factor,
            life.bending_slope,
            BENDING_CYCLES,
        ),
        (
            contact_stress(part.force, (part.teeth, part.mate_teeth), *size),
            life.contact_strength,
            life.contact_slope,
            CONTACT_CYCLES,
        ),
    )
    stresses, curves = [], []
    for history, strength, slope, knee in modes:
        stress = _equivalent(history, turns, slope)
        damage = cycles / knee * (stress / strength) ** slope
        left = residual_strength(strength, stress, damage, life.degradation)
        curves.append([fuzzy_reliability(r, stress, life.scatter * stress) for r in left])
        stresses.append(stress)
    rating = GearRating(
        name=part.name,
        bending_stress=stresses[0],
        contact_stress=stresses[1],
        bending_reliability=curves[0][-1],
        contact_reliability=curves[1][-1],
    )
    return rating, np.array(curves)


def _equivalent(history: Floats, turns: Floats, exponent: float) -> float:
    """The damage-equivalent constant value (sum of n x^p / sum of n)^(1/p), by Miner's rule.

    `history` x is (interval,) or (interval, mesh), `turns` n is (interval,), and p is `exponent`.
    """
    return float(np.average(history**exponent, axis=0, weights=turns).mean() ** (1 / exponent))
