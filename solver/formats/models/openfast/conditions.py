"""The operating point, the ratings and the wind of an OpenFAST deck."""

import numpy as np

from solver.core.units import DEGREE, RPM
from solver.formats.imported import Imported
from solver.formats.models.keywords import KeywordFile
from solver.formats.models.references import locate, open_referenced, resolve
from solver.formats.series.bts import read_bts

_STEADY_WIND, _TURBSIM_WIND = 1, 3
_SIMPLE_TORQUE_LAW = 1
_PITCHED = 2 * DEGREE
_FINEST_GRID = 31


def read_operation(found: Imported, structure: KeywordFile, controlled: bool) -> None:
    speed, pitch = structure.number("RotSpeed") * RPM, structure.number("BlPitch(1)") * DEGREE
    free = structure.flag("GenDOF")
    if speed > 0 and _PITCHED < pitch < 45 * DEGREE and "turbine.rated_speed" not in found.changes:
        found.set_turbine(rated_speed=speed)
        found.assumed.append(f"The blades are pitched, so {speed / RPM:g} rpm is taken as rated.")
    if free and not controlled:
        found.assumed.append("Rotor speed and pitch are taken from the steady schedule.")
        found.changes |= {"operation.rotor_speed": None, "operation.pitch": None}
        return
    mode = "controlled" if free else "fixed" if speed else "parked"
    azimuth = structure.number("Azimuth", 0.0) - structure.number("AzimB1Up", 0.0)
    found.changes |= {
        "operation.mode": mode,
        "operation.rotor_speed": abs(speed),
        "operation.pitch": pitch,
        "operation.azimuth": azimuth % 360 * DEGREE,
    }
    found.read.append(f"Operation: {mode}, {speed / RPM:g} rpm, pitch {pitch / DEGREE:g} deg.")
    if free:
        found.assumed.append("Spanwise tunes its own controller; the deck's controller is not run.")


def read_ratings(found: Imported, servo: KeywordFile, structure: KeywordFile) -> None:
    """From ServoDyn's simple torque law, or from the input file of a ROSCO controller."""
    ratio, generator = abs(structure.number("GBRatio")) or 1.0, servo.number("GenEff") / 100
    found.changes["turbine.drivetrain.efficiency"] = generator * structure.number("GBoxEff") / 100
    if servo.number("VSContrl", 0.0) == _SIMPLE_TORQUE_LAW:
        speed = servo.number("VS_RtGnSp") * RPM
        power, source = speed * servo.number("VS_RtTq") * generator, servo
    elif (path := resolve(servo.word("DLL_InFile", ""), servo.path)) and path.stat().st_size:
        source = KeywordFile(path)
        speed, power = source.number("PC_RefSpd", 0.0), source.number("VS_RtPwr", 0.0)
    else:
        return
    if speed > 0 and power > 0:
        found.set_turbine(rated_speed=speed / ratio, rated_power=power)
        found.read.append(f"Rated speed and power from {source.path.name}.")


def read_inflow(found: Imported, deck: KeywordFile) -> None:
    inflow = open_referenced(deck, "InflowFile")
    kind = inflow.number("WindType", 0.0)
    if kind == _STEADY_WIND:
        _set_profile(found, inflow, "HWindSpeed")
        found.changes["wind.turbulence"] = "steady"
    elif kind == _TURBSIM_WIND:
        _read_turbsim(found, inflow)
    else:
        found.missing.append(f"The wind: InflowWind's type {kind:g} is not read.")
        return
    found.changes["wind.yaw_error"] = inflow.number("PropagationDir", 0.0) * DEGREE
    found.changes["wind.upflow"] = inflow.number("VFlowAng", 0.0) * DEGREE


def _set_profile(found: Imported, file: KeywordFile, speed_keyword: str) -> None:
    shear, height = file.number("PLExp", 0.2), file.factor("RefHt")
    ratio = max(found.changes.get("turbine.hub_height", height) / height, 0.0)
    speed = file.number(speed_keyword) * float(np.power(ratio, shear))
    _set_wind(found, speed, shear, file.path.name)


def _set_wind(found: Imported, speed: float, shear: float, source: str) -> None:
    if speed < 0.5:
        found.missing.append(f"The wind: the speed in {source} is below 0.5 m/s.")
        return
    speed, shear = round(speed, 2), round(shear, 3)
    found.changes |= {"wind.speed": speed, "wind.shear": shear}
    found.changes |= {"wind.profile": "power", "wind.imported": None}
    found.read.append(f"Wind from {source}: {speed:g} m/s at the hub, shear exponent {shear:g}.")


def _set_coherence(found: Imported, file: KeywordFile) -> None:
    """Incoherent turbulence averages out as the grid is refined, so the grid size is read too."""
    models = {file.word(f"SCMod{component}", "none").lower() for component in (2, 3)}
    if file.word("TurbModel", "").upper().startswith("IEC") and models <= {"default", "none"}:
        points = min(max(round(file.number("NumGrid_Y", 15)), 3), _FINEST_GRID)
        found.changes |= {"wind.coherent": "u", "wind.grid_points": points}
        found.read.append(f"Only along-wind gusts are coherent, on a {points} x {points} grid.")


def _read_turbsim(found: Imported, inflow: KeywordFile) -> None:
    """The field's statistics, not the field: reliability needs wind that it can draw anew."""
    keyword = "FileName_BTS" if "FileName_BTS" in inflow else "Filename"
    lines = (at for at, text in enumerate(inflow.lines) if ".bts" in text.lower().split(" - ")[0])
    line = next(lines, inflow.line_of(keyword))
    name = inflow.lines[line].split('"')[1] if '"' in inflow.lines[line] else inflow.word(keyword)
    recipe = resolve(name.rpartition(".")[0] + ".inp", inflow.path)
    if recipe and "URef" in (file := KeywordFile(recipe)):
        _set_profile(found, file, "URef")
        if (letter := file.word("IECturbc", "").upper()) in ("A", "B", "C"):
            found.changes |= {"wind.turbulence": "normal", "wind.turbulence_class": letter}
            found.read.append(f"Turbulence class {letter}.")
        _set_coherence(found, file)
    else:
        path = locate(name, inflow, line)
        field = read_bts(path)
        profile = field.velocity[..., 0].mean(axis=(0, 2), dtype=float)
        usable = (profile > 0) & (field.heights > 0)
        height, speed = np.log([field.heights[usable], profile[usable]])
        shear = float(np.polyfit(height, speed, 1)[0]) if usable.sum() > 1 else 0.0
        _set_wind(found, field.mean_speed, shear, path.name)
    found.assumed.append("Wind is synthesised. To use the deck's field, also open its .bts file.")
