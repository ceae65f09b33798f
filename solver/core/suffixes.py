"""An output's suffix decides its format, so no file gets the suffix of another format."""

from collections.abc import Sequence
from pathlib import Path

from solver.core.errors import InputError

SHEET_SUFFIXES = (".csv", ".xlsx", ".tsv", ".txt")

_FORMATS = (
    "csv tsv txt xlsx xls xlsm xlsb xlt xltx xltm xlam ods ots fods numbers et dif slk dbf",
    "pdf ps eps xps doc docx docm odt rtf wps pages ppt pptx odp tex md htm html",
    "png svg svgz jpg jpeg gif bmp tif tiff webp heic emf wmf dxf dwg",
    "json jsonl xml yaml yml toml mat npy npz pkl pickle h5 hdf hdf5 nc parquet feather arrow",
    "db sqlite mdb accdb sav dta rds zip gz bz2 xz tar 7z rar exe py",
    "spanwise bts wnd outb tdms tdm mf4 sel fst htc bmi trb bld",
)
_FORMAT_SUFFIXES = frozenset(f".{name}" for names in _FORMATS for name in names.split())


def names_a_format(path: str | Path) -> bool:
    """False for `loads`, `loads.dat` or `loads at 11.4`, which may hold anything."""
    return Path(path).suffix.lower() in _FORMAT_SUFFIXES


def check_suffix(path: str | Path, suffixes: Sequence[str] = SHEET_SUFFIXES) -> str:
    """The suffix in lower case, which must be one of `suffixes`."""
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes:
        listed = " or ".join(filter(None, (", ".join(suffixes[:-1]), suffixes[-1])))
        raise InputError(f"the name must end in {listed}", file=path)
    return suffix


def output_suffix(path: str | Path, suffixes: Sequence[str] = SHEET_SUFFIXES) -> str:
    """As `check_suffix`, but a name that suggests no format stands for the first of `suffixes`."""
    return check_suffix(path, suffixes) if names_a_format(path) else suffixes[0]
