"""The file formats that are read. Dialogs, folder scans, help and dropped files all look here.

Content decides how a file is read wherever it can; the suffixes say what to offer and to scan.
"""

import re
from pathlib import Path
from typing import Literal, NamedTuple

Content = Literal["model", "table", "result", "log", "wind", "hull"]
"""A blade or turbine; a typed table; a simulation's output; a logger's; wind; hull coefficients."""


class Reader(NamedTuple):
    name: str
    suffixes: tuple[str, ...]
    contents: tuple[Content, ...]

    def matches(self, path: str | Path) -> bool:
        suffix = Path(path).suffix.lower()
        return (".$41" if re.fullmatch(r"\.[$%]\d{2,3}", suffix) else suffix) in self.suffixes


OPENFAST = Reader("OpenFAST", (".fst",), ("model",))
OPENFAST_MODULE = Reader("OpenFAST module", (".dat", ".ipt", ".inp"), ("model",))
HAWC2 = Reader("HAWC2", (".htc",), ("model",))
HAWC2_DATA = Reader("HAWC2 data", (".st", ".ae", ".pc"), ("model",))
WINDIO = Reader("windIO", (".yaml", ".yml"), ("model",))
QBLADE = Reader("QBlade", (".trb", ".bld", ".str", ".plr"), ("model",))
BMODES = Reader("BModes", (".bmi",), ("model",))
WAMIT = Reader("WAMIT", (".1", ".3", ".hst"), ("hull",))
WORKBOOK = Reader("Excel workbook", (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"), ("table", "log"))
TEXT_TABLE = Reader("text table", (".csv", ".tsv", ".txt", ".dat"), ("table", "result", "log"))
TEXT_LOG = Reader("text log", (".log", ".asc"), ("log",))
OPENFAST_TEXT = Reader("OpenFAST results", (".out",), ("result",))
OPENFAST_BINARY = Reader("OpenFAST binary results", (".outb",), ("result",))
HAWC2_RESULTS = Reader("HAWC2 results", (".sel",), ("result",))
HAWC2_HDF5 = Reader("HAWC2 HDF5 results", (".hdf5", ".h5"), ("result",))
BLADED = Reader("Bladed results", (".$pj", ".$41", ".%41"), ("result",))
"""Any numbered file of a run is read too; 41 is the usual group of blade 1's loads."""
FLEX = Reader("FLEX results", (".int", ".res"), ("result",))
TDMS = Reader("TDMS log", (".tdms",), ("log",))
CATMAN = Reader("catman binary log", (".bin",), ("log",))
CATMAN_TEXT = Reader("catman text log", (".asc",), ("log",))
LVM = Reader("LabVIEW log", (".lvm",), ("log",))
TOA5 = Reader("Campbell TOA5 log", (".dat",), ("log",))
UFF = Reader("Universal File Format", (".uff", ".unv", ".uf"), ("log",))
TURBSIM = Reader("TurbSim field", (".bts",), ("wind",))

READERS = tuple(value for value in list(globals().values()) if isinstance(value, Reader))

WHOLE_TURBINES = (OPENFAST, HAWC2, WINDIO)
RESULTS = (OPENFAST_TEXT, OPENFAST_BINARY, HAWC2_RESULTS, HAWC2_HDF5, BLADED, FLEX)
"""Formats that hold nothing but a simulation's time series."""
LOGS = (TDMS, CATMAN, LVM, UFF)
"""Formats that hold nothing but a logger's time series."""


def is_one_of(path: str | Path, *readers: Reader) -> bool:
    """By the suffix."""
    return any(reader.matches(path) for reader in readers)


def suffixes_of(*contents: Content) -> tuple[str, ...]:
    """Of every format that can hold one of `contents`."""
    fitting = (reader for reader in READERS if set(reader.contents) & set(contents))
    return tuple(dict.fromkeys(suffix for reader in fitting for suffix in reader.suffixes))


def formats_text() -> str:
    """A line for each format, for the command line's help."""
    return "\n".join(f"  {reader.name:<25}{' '.join(reader.suffixes)}" for reader in READERS)
