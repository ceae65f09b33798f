"""Finding and comparing the values of a model by their dotted paths."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.core.model import Model, fingerprint

_ROUND_OFF = 1e-9
"""A table in the window converts every cell to its display unit and back."""
_LONGEST_COLUMN = 100_000


def value_or_none(model: Model, path: str) -> Any:
    value: Any = model
    for name in path.split("."):
        value = getattr(value, name, None)
    return value


def is_table(value: object) -> bool:
    """Whether this is a model with columns of its own, and not only settings."""
    return isinstance(value, Model) and any(isinstance(each, np.ndarray) for _, each in value)


def is_same(one: Any, other: Any) -> bool:
    if one is other:
        return True
    if isinstance(one, np.ndarray) and isinstance(other, np.ndarray):
        return one.shape == other.shape and np.allclose(one, other, rtol=_ROUND_OFF, atol=0)
    return fingerprint(one) == fingerprint(other)


def is_default(model: Model, path: str) -> bool:
    """Whether the value at a path is the one that its field has when none is given."""
    above, _, name = path.rpartition(".")
    owner = value_or_none(model, above) if above else model
    info = type(owner).model_fields.get(name) if isinstance(owner, Model) else None
    if info is None or info.is_required():
        return False
    return is_same(getattr(owner, name), info.get_default(call_default_factory=True))


def given_values(model: Model, path: str) -> Iterator[str]:
    """The path of each single value, column or list at or below `path` that is not a default."""
    value = value_or_none(model, path)
    if is_default(model, path):
        return
    if isinstance(value, Model):
        for name in type(value).model_fields:
            yield from given_values(model, f"{path}.{name}")
    elif value is not None:
        yield path


def changed_parts(old: Any, new: Any, path: str) -> Iterator[str]:
    """What setting `path` gives a new value. Of a group of settings, only those that differ."""
    if isinstance(new, Model) and type(old) is type(new) and not is_table(new):
        for name, value in new:
            if not is_same(getattr(old, name), value):
                yield from changed_parts(getattr(old, name), value, f"{path}.{name}")
    else:
        yield path


def partly_remains(old: Any, new: Any) -> bool:
    """Whether `new` is `old` after an edit, and not something else in its place."""
    if is_same(old, new):
        return True
    if type(old) is not type(new):
        return False
    if isinstance(old, np.ndarray):
        if old.ndim != 1 or old.size > _LONGEST_COLUMN:
            return False
        return bool(np.isin(np.float32(old[old != 0]), np.float32(new)).any())
    if isinstance(old, tuple):
        return not {*_item_prints(old)}.isdisjoint(_item_prints(new))
    if isinstance(old, Model):
        given = [name for name, _ in old if not is_default(old, name)]
        columns = [name for name in given if isinstance(getattr(old, name), np.ndarray)]
        return any(partly_remains(getattr(old, n), getattr(new, n)) for n in columns or given)
    return False


def _item_prints(items: tuple[Any, ...]) -> Iterator[str]:
    """An item that holds a table is the same one for as long as that table is."""
    for item in items:
        yield fingerprint(item)
        if isinstance(item, Model):
            yield from (fingerprint(part) for _, part in item if is_table(part))
