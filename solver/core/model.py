"""The base of every input and result: immutable, validated, and equal by content."""

import hashlib
from collections.abc import Mapping
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from solver.core.errors import InputError
from solver.core.fields import Setting, setting_of
from solver.core.units import format_quantity

LIMIT_WORDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}


class Model(BaseModel):
    """Building one from bad values raises `InputError`. Hashable, so it can key a cache."""

    __slots__ = ("_digest",)  # Outside __dict__, which pydantic iterates and copies.
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)
    _later_fields: ClassVar[tuple[str, ...]] = ()
    """Added since a fingerprint of this model was first saved; at its default, each is left out."""

    @model_validator(mode="wrap")
    @classmethod
    def _in_plain_words(cls, values: Any, validate: Any) -> Any:
        try:
            return validate(values)
        except ValidationError as error:
            raise _explain(cls, error.errors()[0]) from None

    def replace(self, **changes: Any) -> Self:
        """Return a validated copy with the named fields changed. `updated` reaches nested fields.

        Raises
        ------
        InputError
            If a value is invalid or a field does not exist.
        """
        kept = {name: getattr(self, name) for name in type(self).model_fields}
        return type(self)(**(kept | changes))

    def value_at(self, path: str) -> Any:
        """The value at a dotted path, such as `wind.speed`."""
        value: Any = self
        for name in path.split("."):
            value = getattr(value, name)
        return value

    def updated(self, changes: Mapping[str, Any]) -> Self:
        """Return a validated copy with the values at some dotted paths changed.

        The changes are validated together, so values that depend on each other can be changed in
        one call. The original is not modified.

        Parameters
        ----------
        changes : mapping of str to value
            New values by path, such as `{"wind.speed": 12.0, "operation.pitch": 0.1}`. Values
            are in SI units, whatever unit the window shows: rad, rad/s, N m, s, and fractions
            instead of per cent. None clears an optional setting. A path may also name a whole
            part, such as `"rig.layout"`.

        Returns
        -------
        Self
            The copy. A project keeps its stored results; those whose inputs changed are stale.

        Raises
        ------
        InputError
            If a value is invalid, or a path does not exist or leads through a part that is None.
        """
        for path in changes:
            self._check_path(path, changes)
        direct: dict[str, Any] = {}
        nested: dict[str, dict[str, Any]] = {}
        for path, value in changes.items():
            name, _, rest = path.partition(".")
            if rest:
                nested.setdefault(name, {})[rest] = value
            else:
                direct[name] = value
        for name, inner in nested.items():
            direct[name] = direct.get(name, getattr(self, name)).updated(inner)
        return self.replace(**direct)

    def _check_path(self, path: str, changes: Mapping[str, Any]) -> None:
        part: Any = self
        names = path.split(".")
        for depth, name in enumerate(names):
            if part is None:
                raise InputError(f"the value of {'.'.join(names[:depth])} is not set", place=path)
            if not isinstance(part, Model) or name not in type(part).model_fields:
                raise InputError(f'there is no setting named "{name}"', place=path)
            part = changes.get(".".join(names[: depth + 1]), getattr(part, name))

    @property
    def fingerprint(self) -> str:
        digest: str | None = getattr(self, "_digest", None)
        if digest is None:
            fields = (
                (name, getattr(self, name)) if name in self._later_fields else getattr(self, name)
                for name, info in type(self).model_fields.items()
                if name not in self._later_fields or getattr(self, name) != info.default
            )
            digest = fingerprint(type(self).__name__, *fields)
            object.__setattr__(self, "_digest", digest)
        return digest

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Model) and self.fingerprint == other.fingerprint)

    def __hash__(self) -> int:
        return hash(self.fingerprint)


class Result(Model):
    """A finished computation, with whatever the user should know before trusting it."""

    warnings: tuple[str, ...] = ()


def fingerprint(*values: Any) -> str:
    """A digest of the content of models, arrays, containers and scalars."""
    digest = hashlib.sha256()
    for value in values:
        if isinstance(value, Model):
            token = value.fingerprint
        elif isinstance(value, np.ndarray):
            digest.update(value.tobytes())
            token = f"{value.dtype}{value.shape}"
        elif isinstance(value, Mapping):
            token = fingerprint(*value.items())
        elif isinstance(value, tuple | list):
            token = fingerprint(*value)
        elif isinstance(value, float):
            token = repr(float(value)).removesuffix(".0")
        else:
            token = repr(value)
        digest.update(f"{token}\0".encode())
    return digest.hexdigest()[:32]


def _explain(model: type[Model], problem: ErrorDetails) -> InputError:
    name = str(problem["loc"][0]) if problem["loc"] else ""
    info = model.model_fields.get(name)
    shown = (info and setting_of(info)) or Setting(name.replace("_", " "))
    cause = problem["msg"].removeprefix("Value error, ").replace("Input should", "must")
    for key, limit in problem.get("ctx", {}).items():
        if key in LIMIT_WORDS:
            cause = f"must be {LIMIT_WORDS[key]} {format_quantity(limit, shown.unit)}"
            if isinstance(problem["input"], int | float) and abs(problem["input"]) < 1e300:
                cause += f", not {format_quantity(problem['input'], shown.unit, 6)}"
    return InputError(cause, place=shown.label or None)
