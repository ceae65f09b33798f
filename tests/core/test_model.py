import numpy as np
import pytest

from solver.core.arrays import FloatArray
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import DEGREE


class Inner(Model):
    angle: float = setting(0.0, "Angle", "deg", le=30 * DEGREE)
    values: FloatArray | None = None


class Outer(Model):
    inner: Inner = Inner()


def test_a_limit_is_explained_in_the_display_unit():
    with pytest.raises(InputError, match="Angle: must be at most 30 deg, not 45 deg"):
        Outer().updated({"inner.angle": 45 * DEGREE})


def test_models_are_equal_by_content():
    one, same, other = (Inner(values=np.array([1.0, last])) for last in (2, 2, 2 + 1e-15))
    assert one == same
    assert hash(one) == hash(same)
    assert one != other
    assert one.replace(values=other.values) == other


def test_an_array_cannot_change_once_it_is_in_a_model():
    given = np.zeros(2)
    model = Inner(values=given)
    given[0] = 1
    assert model.values[0] == 0
    with pytest.raises(ValueError, match="read-only"):
        model.values[0] = 1
