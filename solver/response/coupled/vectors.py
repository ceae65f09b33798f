"""Short vectors as tuples, which kernels keep in registers."""

from solver.core.arrays import Floats
from solver.core.jit import inline_kernel

Vector = tuple[float, float, float]


@inline_kernel
def vector(values: Floats) -> Vector:
    return values[0], values[1], values[2]


@inline_kernel
def store(values: Floats, a: Vector) -> None:
    values[0], values[1], values[2] = a


@inline_kernel
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline_kernel
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline_kernel
def mix(p: float, a: Vector, q: float, b: Vector) -> Vector:
    """p a + q b."""
    return p * a[0] + q * b[0], p * a[1] + q * b[1], p * a[2] + q * b[2]


@inline_kernel
def plus(a: Vector, q: float, b: Vector) -> Vector:
    """a + q b."""
    return a[0] + q * b[0], a[1] + q * b[1], a[2] + q * b[2]


@inline_kernel
def rotated(a: Vector, turn: Vector) -> Vector:
    """`a` rotated about `turn` by 2 atan(|turn| / 2) rad (Cayley's form, which needs no sine)."""
    once = cross(turn, a)
    scale = 1.0 / (1.0 + 0.25 * dot(turn, turn))
    return plus(a, scale, plus(once, 0.5, cross(turn, once)))


@inline_kernel
def over_modes(amounts: tuple[float, ...], values: Floats) -> float:
    """The sum of products over a blade's four modes, written out to avoid a loop."""
    low = amounts[0] * values[0] + amounts[1] * values[1]
    return float(low + amounts[2] * values[2] + amounts[3] * values[3])
