"""A SIMD type for kernels, which holds one single-precision value for each of `LANES` samples.

Its arithmetic reads like a scalar's and compiles to vector instructions of whatever width the
processor has. Arrays of lanes are C-ordered float32 with `LANES` as their last axis, and a row is
counted through all their other axes. Rows are not checked.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.extending import models, overload, register_model

from solver.core.arrays import Singles
from solver.core.jit import inline_kernel

LANES = 16

_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_INDEX = ir.IntType(32)
_FLAGS = ("contract",)

# An intrinsic is called without its first parameter, which a type checker cannot know.
intrinsic: Callable[[Any], Callable[..., Any]] = extending.intrinsic


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name=f"Lanes{LANES}")


_lanes = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any):
        super().__init__(manager, kind, _VECTOR)


def _picks(places: Any) -> Any:
    places = list(places)
    return ir.Constant(ir.VectorType(_INDEX, len(places)), places)


def _vectors(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """The arguments as vectors: a scalar is repeated in every lane."""
    vectors = []
    for kind, value in zip(signature.args, values, strict=True):
        if kind != _lanes:
            single = context.cast(builder, value, kind, types.float32)
            first = builder.insert_element(_VECTOR(ir.Undefined), single, _INDEX(0))
            value = builder.shuffle_vector(first, first, _picks([0] * LANES))
        vectors.append(value)
    return vectors


def _row(context: Any, builder: Any, signature: Any, values: Any, row: Any = _VECTOR) -> Any:
    """The address of a row of the first argument, by the second."""
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    index = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(data, row.as_pointer()), [index], source_etype=row)


def _holds_singles(array: Any) -> bool:
    return isinstance(array, types.Array) and array.dtype == types.float32 and array.layout == "C"


def _define(instruction: str, *operators: Callable[..., Any]) -> None:
    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            vectors = _vectors(context, builder, signature, values)
            return getattr(builder, instruction)(*vectors, flags=_FLAGS)

        return _lanes(left, right), build

    def implement(left, right):  # type: ignore[no-untyped-def]  # Numba compares the signatures.
        return (lambda left, right: apply(left, right)) if _lanes in (left, right) else None

    for each in operators:
        overload(each, jit_options={"forceinline": True})(implement)


_define("fadd", operator.add, operator.iadd)
_define("fsub", operator.sub, operator.isub)
_define("fmul", operator.mul, operator.imul)
_define("fdiv", operator.truediv)


@intrinsic
def in_every_lane(_: Any, value: Any) -> Any:
    return _lanes(value), lambda *arguments: _vectors(*arguments)[0]


@intrinsic
def where_below(_: Any, value: Any, limit: Any, then: Any, otherwise: Any) -> Any:
    """`then` in the lanes where `value < limit`. A NaN compares as false."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vectors = _vectors(context, builder, signature, values)
        return builder.select(builder.fcmp_ordered("<", *vectors[:2]), *vectors[2:])

    return _lanes(value, limit, then, otherwise), build


@intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_row(context, builder, signature, values), align=4, typ=_VECTOR)

    return (_lanes(array, row), build) if _holds_singles(array) else None


@intrinsic
def store(_: Any, array: Any, row: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _row(context, builder, signature, values), align=4)

    return (types.void(array, row, _lanes), build) if _holds_singles(array) else None


@intrinsic
def look_up(_: Any, table: Any, first: Any, place: Any) -> Any:
    """From rows of four, the columns of row `first + int(place)`; then the fraction of `place`.

    `place` must not be negative or NaN. Loading whole rows and sorting them into columns is
    several times faster than gathering each column.
    """

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        quad = ir.VectorType(ir.FloatType(), 4)
        start = _row(context, builder, signature, values, quad)
        cells = builder.fptosi(values[2], ir.VectorType(_INDEX, LANES))
        rows = []
        for lane in range(LANES):
            cell = builder.zext(builder.extract_element(cells, _INDEX(lane)), ir.IntType(64))
            address = builder.gep(start, [cell], source_etype=quad)
            rows.append(builder.load(address, align=4, typ=quad))
        while len(rows) > 2:
            joined = _picks(range(2 * rows[0].type.count))
            pairs = zip(rows[::2], rows[1::2], strict=True)
            rows = [builder.shuffle_vector(*pair, joined) for pair in pairs]
        columns = [builder.shuffle_vector(*rows, _picks(range(i, 4 * LANES, 4))) for i in range(4)]
        fraction = builder.fsub(values[2], builder.sitofp(cells, _VECTOR))
        return context.make_tuple(builder, signature.return_type, [*columns, fraction])

    result = types.UniTuple(_lanes, 5)
    return (result(table, first, _lanes), build) if _holds_singles(table) else None


@inline_kernel
def weighted_sum(weights: Singles, row: int, values: Singles, count: int) -> Any:
    """Σ weights[row, k] values[k] over k < `count`, a multiple of four. `values` is (k, lane)."""
    # Four sums, so that no addition waits for the one before it.
    first = second = third = fourth = in_every_lane(0.0)
    for start in range(0, count, 4):
        index = types.uint64(start)
        first += weights[row, index] * load(values, start)
        second += weights[row, index + types.uint64(1)] * load(values, start + 1)
        third += weights[row, index + types.uint64(2)] * load(values, start + 2)
        fourth += weights[row, index + types.uint64(3)] * load(values, start + 3)
    return (first + second) + (third + fourth)
