"""Array types, for signatures (`Floats`) and for model fields (`FloatArray`)."""

from functools import partial
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    Field,  # noqa: F401  (PySide's import hook breaks a pydantic that was loaded without it)
    PlainSerializer,
    PlainValidator,
    SerializationInfo,
    ValidationInfo,
)

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int64]

_REFERENCE = "$array"


def _validate(dtype: type, value: Any, info: ValidationInfo) -> NDArray[Any]:
    if info.context and isinstance(value, dict):
        value = info.context["load_array"](value.get(_REFERENCE))
    sealed = isinstance(value, np.ndarray) and not value.flags.writeable and value.flags.owndata
    if not (sealed and value.dtype == dtype and value.flags.c_contiguous):
        try:
            value = np.array(value, dtype=dtype, order="C")
        except (TypeError, ValueError, OverflowError) as error:
            raise ValueError("must be an array of numbers") from error
        value.flags.writeable = False
    if not np.isfinite(value).all():
        raise ValueError("contains a value that is not a finite number")
    return np.asarray(value)


def _serialise(value: NDArray[Any], info: SerializationInfo) -> Any:
    if info.context:
        return {_REFERENCE: info.context["store_array"](value)}
    return value.tolist() if info.mode_is_json() else value


def _validator(dtype: type) -> PlainValidator:
    check = partial(_validate, dtype)
    return PlainValidator(lambda value, info: check(value, info))


# Read-only and finite. A project file stores them as plain .npy members.
FloatArray = Annotated[Floats, _validator(np.float64), PlainSerializer(_serialise)]
SingleArray = Annotated[Singles, _validator(np.float32), PlainSerializer(_serialise)]
IntArray = Annotated[Ints, _validator(np.int64), PlainSerializer(_serialise)]
