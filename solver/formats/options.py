"""Import options that supply what a file does not state, and the errors that ask for them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal

from pydantic import Field

from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.numbers import DecimalMark
from solver.formats.target_options import TargetOptions

Datum = Literal["root", "hub", "tip"]
"""What positions are measured from; `hub` is the rotor axis."""


class ImportOptions(TargetOptions):
    """Information for `open_source` that a file does not give, or gives ambiguously.

    All arguments are optional keywords. They correspond to the command line's reading flags.

    Parameters
    ----------
    length : float
        Blade length [m], for a file whose positions are fractions of the span. If the file gives
        a different length, that is used and there is a warning.
    hub_radius : float
        Distance from the rotor axis to the blade root [m]. It overrides the file's value.
    sheet : str
        Name of the sheet to read from a workbook.
    table : str
        Which of several tables on one sheet or in one text: its number from 1, its title or its
        cell range.
    positions_from : {"root", "hub", "tip"}
        What a table's positions are measured from; "hub" is the rotor axis.
    matrix_order : {"beamdyn", "vabs"}
        The order of the terms in a table of section matrices.
    extra_mass : {"add", "ignore"}
        Whether a blade table's further columns of mass are added to its mass.
    set : str
        HAWC2 set and subset, such as "1.2".
    columns : dict of str to str
        For a quantity, the heading of its column, the column number counted from 1, or "none"
        to leave it out: `{"mass": "Gewicht", "flap_stiffness": "3", "chord": "none"}`.
    units : dict of str to str
        For a quantity, the unit of its column: `{"position": "mm"}`. It overrides the heading.
    decimal : {"point", "comma"}
        The decimal mark.
    moments : {"range", "amplitude"}
        Whether moments are ranges or amplitudes, if the heading does not say.
    direction : {"flap", "edge"}
        Direction of the target moments, if the table does not say.
    table_cycles, exponent, life, station, occurrences, transitions, repeats
        For a file of loads: the table's N; its S-N slope m; the design life [s] of a 1 Hz load;
        the station [m] of a matrix; how often the counts occur in the life; "half" or "whole"
        cycles in a from-to matrix; and "add", "largest" or a label for repeated stations. See
        docs/targets.md.
    date_order : {"dmy", "mdy", "ymd"}
        The order of day, month and year in a log whose dates do not show it.
    time_unit : {"s", "ms", "us", "min", "h", "d"}
        The unit of a log's time column. It overrides the heading.

    Raises
    ------
    InputError
        If a value is invalid or a keyword is unknown.
    """

    length: float | None = setting(
        None,
        "Blade length",
        "m",
        ge=0.01,
        le=1000,
        help="For a file whose positions are fractions of the span.",
    )
    hub_radius: float | None = setting(
        None, "Hub radius", "m", ge=0, le=50, help="From the rotor axis to the blade root."
    )
    sheet: str | None = None
    table: str | None = None
    """One of several tables on a sheet or in a text: its number from 1, title or cell range."""
    positions_from: Datum | None = None
    matrix_order: Literal["beamdyn", "vabs"] | None = None
    extra_mass: Literal["add", "ignore"] | None = None
    set: str | None = None
    """A HAWC2 set and subset, such as `1.2`."""
    columns: dict[str, str] = Field(default_factory=dict)
    """A column's key -> its heading, its number from 1, or `none`."""
    units: dict[str, str] = Field(default_factory=dict)
    """A column's key -> its unit."""
    decimal: DecimalMark | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    time_unit: Literal["s", "ms", "us", "min", "h", "d"] | None = None


NO_OPTIONS = ImportOptions()


class Ambiguous(InputError):
    """The file can be read once the user answers `question`; on the command line, with `flag`."""

    def __init__(self, question: str, flag: str, file: str | Path, place: str | None = None):
        super().__init__(f"{question}; give {flag}", file=file, place=place)
        self.question, self.flag = question, flag


def flag_of(option: str) -> str:
    return f"--{option.replace('_', '-')}"


class NeedsNumber(Ambiguous):
    """`option` is a `setting` field of `ImportOptions`, which gives the label, unit and limits."""

    def __init__(self, question: str, option: str, file: str | Path):
        value = "METRES" if option in ("length", "hub_radius") else "NUMBER"
        super().__init__(question, f"{flag_of(option)} {value}", file)
        self.option = option


class NeedsLength(NeedsNumber):
    def __init__(self, file: str | Path):
        question = "positions are fractions of the span, and the blade's length is not given"
        super().__init__(question, "length", file)


class NeedsChoice(Ambiguous):
    """`choices` maps each value of the option `option` to its description."""

    def __init__(self, question: str, option: str, choices: Mapping[str, str], file: str | Path):
        listed = ", ".join(f'"{value}"' for value in list(choices)[:20])
        super().__init__(question, f"{flag_of(option)} with one of {listed}", file)
        self.option, self.choices = option, dict(choices)
