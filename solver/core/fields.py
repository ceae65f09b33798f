"""Model fields that describe themselves, so forms and error messages need no second list."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from inspect import isclass
from typing import Any, get_args

from pydantic import BaseModel, Field
from pydantic.fields import FieldInfo


@dataclass(frozen=True)
class Setting:
    """How a field is shown. `unit` is the display unit: the stored value is SI."""

    label: str
    unit: str = ""
    help: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    blank: str = "automatic"
    advanced: bool = False


def setting(
    default: Any,
    label: str,
    unit: str = "",
    *,
    help: str = "",
    ge: float | None = None,
    gt: float | None = None,
    le: float | None = None,
    choices: Mapping[str, str] | None = None,
    blank: str = "automatic",
    advanced: bool = False,
) -> Any:
    """A field that users edit. The default (`...` for none) and the limits are SI.

    `choices` labels a Literal's values, `blank` says what None means, and `advanced` puts the
    field in a form's collapsed section.
    """
    info: Any = Field(default, ge=ge, gt=gt, le=le)
    info.metadata.append(Setting(label, unit, help, choices or {}, blank, advanced))
    return info


def setting_of(info: FieldInfo) -> Setting | None:
    return next((item for item in info.metadata if isinstance(item, Setting)), None)


def field_at(model: type[BaseModel], path: str) -> FieldInfo:
    """The field at a dotted path, such as `wind.speed`."""
    name, _, rest = path.partition(".")
    info = model.model_fields[name]
    if not rest:
        return info
    kinds = (info.annotation, *get_args(info.annotation))
    return field_at(next(k for k in kinds if isclass(k) and issubclass(k, BaseModel)), rest)


def unit_at(model: type[BaseModel], path: str) -> str:
    """The display unit of the field at a dotted path."""
    shown = setting_of(field_at(model, path))
    return shown.unit if shown else ""
