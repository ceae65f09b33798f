"""The sea, the platform and the moorings of an OpenFAST deck."""

import cmath
import math

from solver.core.errors import InputError, errors_in_file
from solver.core.units import DEGREE
from solver.formats.imported import Imported
from solver.formats.models.keywords import KeywordFile
from solver.formats.models.openfast.hydrodyn import read_platform
from solver.formats.models.openfast.moorings import read_map, read_moordyn
from solver.formats.models.references import locate, open_referenced
from solver.formats.series.wave_record import even_record
from solver.offshore.mooring import Mooring
from solver.offshore.sea import Sea, WaveRecord
from solver.offshore.settings import OffshoreSettings

UNREAD = "The floating platform is not read."
_FREEDOMS = ("Sg", "Sw", "Hv", "R", "P", "Y")
_MOORINGS = {1: read_map, 3: read_moordyn}
_WAVES = {"0": "still", "1": "regular", "2": "jonswap", "5": "recorded"}


def read_floating(found: Imported, deck: KeywordFile, structure: KeywordFile) -> None:
    """A platform that cannot be read is reported, and does not keep the blade from opening."""
    free = [structure.flag(f"Ptfm{name}DOF") for name in _FREEDOMS]
    fixed_bottom = deck.number("CompSub", 0.0) and not deck.number("CompMooring", 0.0)
    if not deck.number("CompHydro", 0.0) or fixed_bottom or not any(free):
        return
    try:
        settings, left_out = _read(deck, structure)
    except InputError as error:
        found.warn_missing(f"{UNREAD} {error}.")
        return
    found.changes["offshore"] = settings
    sea, count = settings.sea, len(settings.mooring.lines)
    found.read.append(f"A floating platform with {count} lines in {sea.depth:g} m of water.")
    found.assumed.append("Floating runs start at the mean offset and generate their own waves.")
    if not all(free):
        left_out.append("the locking of some platform degrees of freedom")
    if left_out:
        found.warn_missing(f"The floating model leaves out {'; '.join(left_out)}.")


def _read(deck: KeywordFile, structure: KeywordFile) -> tuple[OffshoreSettings, list[str]]:
    if deck.number("CompSub", 0.0):
        raise deck.error("a flexible substructure cannot be modelled", deck.line_of("CompSub"))
    hydro = open_referenced(deck, "HydroFile")
    # Before SeaState existed, HydroDyn's file held the sea.
    file = open_referenced(deck, "SeaStFile") if deck.number("CompSeaSt", 0.0) else hydro
    with errors_in_file(file.path):
        sea, sea_omissions = _sea(file, deck)
    platform, omissions = read_platform(hydro, structure, sea.density)
    settings = OffshoreSettings(sea=sea, platform=platform, mooring=_mooring(deck, sea.depth))
    return settings, omissions + sea_omissions


def _mooring(deck: KeywordFile, depth: float) -> Mooring:
    if not (kind := deck.count("CompMooring", 0, 9)):
        return Mooring()
    if kind not in _MOORINGS:
        raise deck.error("only MAP++ and MoorDyn files can be read", deck.line_of("CompMooring"))
    file = open_referenced(deck, "MooringFile")
    with errors_in_file(file.path):
        return _MOORINGS[kind](file, depth)


def _sea(file: KeywordFile, deck: KeywordFile) -> tuple[Sea, list[str]]:
    if file.number("MSL2SWL", deck.number("MSL2SWL", 0.0)):
        raise InputError("MSL2SWL must be 0: heights are measured from still water")
    kind = file.word("WaveMod").upper().partition("P")[0]
    sea = Sea(
        depth=file.number("WtrDpth", deck.number("WtrDpth", 0.0)),
        density=file.number("WtrDens", deck.number("WtrDens", 1025.0)),
    ).replace(waves=_WAVES.get(kind, "still"))
    if sea.waves != "still":
        sea = sea.replace(heading=file.number("WaveDir", 0.0) * DEGREE)
    if sea.waves in ("regular", "jonswap"):
        shape = file.number("WavePkShp", 0.0) if sea.waves == "jonswap" else 0.0
        height, period = file.number("WaveHs"), file.number("WaveTp")
        sea = sea.replace(height=height, period=period, peak_shape=shape or None)
    if sea.waves == "recorded":
        sea = sea.replace(record=_record(file))
    sea, exact = _with_current(sea, file)
    omissions = {
        f"the waves of WaveMod {kind}, so the water is still": kind not in _WAVES,
        "the spreading of the waves": file.number("WaveDirMod", 0.0) and sea.waves == "jonswap",
        "second-order waves": file.flag("WvDiffQTF") or file.flag("WvSumQTF"),
        "the current's profile, which is replaced by a power law": not exact,
    }
    return sea, [name for name, present in omissions.items() if present]


def _record(file: KeywordFile) -> WaveRecord:
    path = locate(file.word("WvKinFile") + ".Elev", file, file.line_of("WvKinFile"))
    record = KeywordFile(path)
    first = next((at for at in range(len(record.lines)) if record.starts_with_number(at)), 0)
    with errors_in_file(path):
        return even_record(path.name, *record.block(first, None, 2).values.T)


def _with_current(sea: Sea, file: KeywordFile) -> tuple[Sea, bool]:
    """The sum of the deck's three currents at the surface, and whether its profile is exact."""
    if (model := file.number("CurrMod", 0.0)) != 1:
        return sea, model == 0
    deep, near, even = (
        cmath.rect(file.number(speed, 0.0), file.number(way, sea.heading / DEGREE) * DEGREE)
        for speed, way in (
            ("CurrSSV0", "CurrSSDir"),
            ("CurrNSV0", "CurrNSDir"),
            ("CurrDIV", "CurrDIDir"),
        )
    )
    total = deep + near + even
    sea = sea.replace(
        current=abs(total),
        current_heading=math.atan2(total.imag, total.real),
        current_exponent=0.0 if abs(even) > abs(deep) + abs(near) else 1 / 7,
    )
    return sea, not near and not (deep and even)
