"""Import options that supply what a file does not state, and the errors that ask for them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal

from pydantic import Field

from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model

DecimalMark = Literal["point", "comma"]
CycleMeasure = Literal["range", "amplitude"]


class ImportOptions(Model):
    length: float | None = setting(None, "Blade length", "m", ge=0.01, le=1000)
    hub_radius: float | None = setting(None, "Hub radius", "m", ge=0, le=50)
    sheet: str | None = None
    set: str | None = None
    """A HAWC2 set and subset, such as `1.2`."""
    columns: dict[str, str] = Field(default_factory=dict)
    """A column's key -> its heading, its number from 1, or `none`."""
    units: dict[str, str] = Field(default_factory=dict)
    """A column's key -> its unit."""
    decimal: DecimalMark | None = None
    moments: CycleMeasure | None = None
    direction: Literal["flap", "edge"] | None = None
    """Of target moments whose table names none."""


NO_OPTIONS = ImportOptions()


class Ambiguous(InputError):
    """The file can be read once the user answers `question`; on the command line, with `flag`."""

    def __init__(self, question: str, flag: str, file: str | Path, place: str | None = None):
        super().__init__(f"{question}; give {flag}", file=file, place=place)
        self.question, self.flag = question, flag


class NeedsLength(Ambiguous):
    def __init__(self, file: str | Path):
        question = "positions are fractions of the span, and the blade's length is not given"
        super().__init__(question, "--length METRES", file)


class NeedsChoice(Ambiguous):
    """`choices` maps each value of the option `option` to its description."""

    def __init__(self, question: str, option: str, choices: Mapping[str, str], file: str | Path):
        listed = ", ".join(f'"{value}"' for value in list(choices)[:20])
        super().__init__(question, f"--{option} with one of {listed}", file)
        self.option, self.choices = option, dict(choices)
