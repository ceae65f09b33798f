"""Which format a time series is in, by its content wherever that can tell."""

import re
from pathlib import Path

from solver.core.errors import InputError
from solver.formats import registry
from solver.formats.series.logs import catman, uff
from solver.formats.series.logs.tdms_segments import TAG
from solver.formats.series.results import bladed, flex, hawc2_hdf5
from solver.formats.series.results.hawc2_results import sibling
from solver.formats.series.text.layout import CATMAN_TEXT, TOA5
from solver.formats.series.text.lvm import LVM
from solver.formats.tables.text import encoding_of, read_bytes

_HEAD_BYTES = 4096
_TEXTS = {
    registry.LVM: LVM,
    registry.UFF: uff.UFF,
    registry.TOA5: TOA5,
    registry.CATMAN_TEXT: CATMAN_TEXT,
    registry.BLADED: bladed.HEADER,
}
# What each is, what its start matches, the suffixes that say so of a binary file, and the remedy.
_NOT_READ = (
    (
        "an imc file",
        rb"\|CF,\d|\|imc3",
        (".raw",),
        "export it from imc FAMOS or imc STUDIO as ASCII text or Excel",
    ),
    (
        "a Dewesoft file",
        rb"(?s).{0,64}MULTI_STREAM_FILE",
        (".dxd", ".dxz", ".d7d", ".d7z", ".dsd"),
        "export it from DewesoftX as text, UFF 58 or TDMS",
    ),
    (
        "a Gantner UDBF file",
        rb"(?s).{0,64}UniversalDataBinFile",
        (".udbf",),
        "export it from GI.bench or test.viewer as CSV",
    ),
    (
        "a binary Campbell Scientific file",
        rb'"TOB[123]"',
        (),
        "convert it to TOA5 with CardConvert",
    ),
    ("an ASAM MDF file", rb"MDF {5}\d|UnFinMF ", (".mf4", ".mdf"), "export it as CSV or TDMS"),
    (
        "a MATLAB file",
        rb"MATLAB \d\.\d MAT-file",
        (".mat",),
        "save the channels as CSV, with writetable",
    ),
    ("the index of a TDMS file", rb"TDSh", (), "open the .tdms file beside it"),
    (
        "the header of a DIAdem data set",
        rb"DIAEXTENDED|(?s:.{0,200})<usi:tdm",
        (".tdx", ".r32", ".r64"),
        "save it from DIAdem as TDMS",
    ),
    ("an RPC III file", rb"FORMAT[\0 ]{26}(BINARY|ASCII)", (".rsp",), "export it as CSV or UFF 58"),
)


def series_format(path: Path) -> registry.Reader | None:
    """None for a plain table, a workbook, and whatever is not a time series.

    A logger's format that is not read is refused by name.
    """
    head, suffix = read_bytes(path, _HEAD_BYTES), path.suffix.lower()
    encoding = encoding_of(head)
    is_binary = b"\0" in head.rstrip(b"\0") and not encoding.startswith(("utf-16", "utf-32"))
    if bladed.SUFFIX.fullmatch(suffix):  # Its data are bare numbers, as are HAWC2's.
        return registry.BLADED
    if suffix in (".sel", ".dat") and sibling(path, ".sel"):
        return registry.HAWC2_RESULTS
    text = head.decode(encoding, "replace").removeprefix("\ufeff")
    for reader, is_one in (
        (registry.TDMS, head.startswith(TAG)),
        (registry.HAWC2_HDF5, head.startswith(hawc2_hdf5.SIGNATURE)),
        (registry.CATMAN, catman.is_catman(head)),
        *((reader, bool(start.match(text))) for reader, start in _TEXTS.items()),
    ):
        if is_one:
            return reader
    signed = (each for each in _NOT_READ if re.match(each[1], head))
    named = (each for each in _NOT_READ if is_binary and suffix in each[2])
    for name, _, _, remedy in (*signed, *named):
        raise InputError(f"is {name}, which Spanwise does not read; {remedy}", file=path)
    if flex.is_flex(head) or (is_binary and registry.FLEX.matches(path)):
        return registry.FLEX
    by_suffix = (registry.TDMS, registry.OPENFAST_BINARY, registry.HAWC2_HDF5)
    if found := next((reader for reader in by_suffix if reader.matches(path)), None):
        return found
    return registry.OPENFAST_BINARY if re.match(rb"[\1-\4]\0", head) and is_binary else None
