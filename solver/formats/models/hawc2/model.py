"""A HAWC2 blade, opened from an htc file or from any one of its data files."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import DEGREE
from solver.formats import registry
from solver.formats.imported import Choice, Imported, same_length
from solver.formats.models.hawc2 import data
from solver.formats.models.hawc2.htc import Command, HtcBlock, read_htc
from solver.formats.models.hawc2.turbine import body_named, centre_line, read_machine
from solver.formats.models.keywords import NumberBlock
from solver.formats.models.polars import blended
from solver.formats.models.references import companions, substitutions
from solver.formats.models.section_matrix import from_half_chord
from solver.formats.options import ImportOptions, NeedsChoice

HTC, ST, AE, PC = "HAWC2 htc", "HAWC2 st", "HAWC2 ae", "HAWC2 pc"

_COUNT, _NUMBER = r"\d+( [^\d\n].*)?\n", r" [-+]?\d\S*"
_PATTERNS = {
    HTC: re.compile(r"^begin (simulation|new_htc_structure|main_body|aero)\b", re.I | re.M),
    ST: re.compile(r"^\$ ?\d+ \d+(?![\d.,])", re.M),
    AE: re.compile(rf"\A{_COUNT}1 \d+(?![\d.]).*\n\d\S*({_NUMBER}){{3}}"),
    PC: re.compile(rf"\A{_COUNT}{_COUNT}1({_NUMBER}){{2}}"),
}


def hawc2_kind(text: str) -> str | None:
    text = "\n".join(" ".join(line.split()) for line in text.split("\n") if line.strip())
    return next((kind for kind, pattern in _PATTERNS.items() if pattern.search(text)), None)


def read_hawc2(path: Path, kind: str, options: ImportOptions) -> Imported:
    with substitutions() as substituted:
        found = _read_model(path, kind, options)
    found.warnings += substituted
    return found


def _read_model(path: Path, kind: str, options: ImportOptions) -> Imported:
    found = Imported(kind, str(path))
    model = read_htc(path) if kind == HTC else _model_using(found, path, kind, options)
    body = _blade_body(_completed(found, model))
    if kind == ST or body is not None:
        _read_structure(found, path if kind == ST else None, body, options)
    if body is not None:
        read_machine(found, model, body.says("name"))
    if kind == AE or model.find("aero", "ae_filename"):
        with found.optional("The aerodynamics"):
            _read_aero(found, path if kind == AE else None, model, body)
    if found.length is None:
        lost = model.find("new_htc_structure", "continue_in_file")
        cause = "contains no blade; open the htc file that has the blade's main_body"
        cause += f' ("{lost.word(1)}" is not found)' if lost else ""
        raise InputError(cause, file=path)
    if body is None:
        found.warn_missing("The twist, which is in the htc file, is taken as zero.")
    return found


def _blade_body(model: HtcBlock) -> HtcBlock | None:
    link = model.find("aero", "link")
    names = [link.word(3).lower()] if link else []
    names += [name for body in model.inside("main_body") if "bl" in (name := body.says("name"))]
    bodies = (body_named(model, name) for name in names)
    return next((body for body in bodies if body and centre_line(body)), None)


def _models_near(path: Path, fits: Callable[[HtcBlock], object]) -> list[tuple[Path, HtcBlock]]:
    def examine(other: Path) -> tuple[Path, HtcBlock] | None:
        return (other, model) if fits(model := read_htc(other)) else None

    return companions(path, registry.HAWC2.suffixes, examine)


def _names(command: Command | None, path: Path) -> bool:
    named = command.found_path() if command else None
    return named is not None and named.samefile(path)


def _model_using(found: Imported, path: Path, kind: str, options: ImportOptions) -> HtcBlock:
    """The htc nearby that names this data file; or, for sections, the one of the same length."""

    def names_it(model: HtcBlock) -> bool:
        body = _blade_body(model) or HtcBlock("")
        commands = [model.find("aero", f"{name}_filename") for name in ("ae", "pc")]
        return any(_names(c, path) for c in (*commands, body.find("timoschenko_input", "filename")))

    models, reason = _models_near(path, names_it), "refers to this file"
    if not models and kind == ST:
        length = float(np.ptp(_chosen_set(Imported(kind, ""), path, options.set, None)["r"]))
        models = _models_near(path, lambda model: same_length(_length(model), length))
        reason = "has a blade of this length"
    if not models or len({round(_length(model), 3) for _, model in models}) > 1:
        return HtcBlock("")
    found.assumed.append(f"{models[0][0].name} {reason}, so it is read too.")
    return models[0][1]


def _length(model: HtcBlock) -> float:
    body = _blade_body(model)
    line = body and centre_line(body)
    return float(line[0][-1]) if line else 0.0


def _completed(found: Imported, model: HtcBlock) -> HtcBlock:
    """Adds the other half of a model whose bodies and aerodynamics are in separate part files."""

    def parts(other: HtcBlock) -> tuple[bool, bool]:
        return _blade_body(other) is not None, other.find("aero", "ae_filename") is not None

    if sum(has := parts(model)) == 1:
        others = _models_near(Path(found.file), lambda other: parts(other) == has[::-1])
        if len(others) == 1:
            found.assumed.append(
                f"{others[0][0].name} is the model's other part, so it is read too."
            )
            model.sections += others[0][1].sections
    return model


def _chosen_set(found: Imported, path: Path, asked: str | None, named: str | None) -> NumberBlock:
    file = data.open_data(path)
    sets = data.list_sets(file)
    choices = {name: f"Set {name}, from line {line + 1}" for name, line in sets.items()}
    name = ".".join(re.findall(r"\d+", asked or "")) or asked or named or next(iter(sets))
    name = name if name in sets else f"{name}.1" if f"{name}.1" in sets else name
    if name not in sets:
        raise NeedsChoice(f"there is no set {name}", "set", choices, path)
    if len(sets) > 1:
        found.choices.append(Choice("set", choices, name))
        text = f"The file has the sets {', '.join(list(sets)[:20])}. Set {name} is read"
        if asked or named:
            found.read.append(f"{text}{'' if asked else ', as the htc file specifies'}.")
        else:
            found.warnings.append(f"{text}, because it is the first.")
    return data.read_set(file, sets[name])


def _read_structure(
    found: Imported, path: Path | None, body: HtcBlock | None, options: ImportOptions
) -> None:
    named = body.find("timoschenko_input", "filename") if body else None
    if (path := path or (named.path() if named else None)) is None:
        return
    pick = body.find("timoschenko_input", "set") if body and _names(named, path) else None
    picked = f"{pick.number(1):g}.{pick.number(2):g}" if pick else None
    rows = _chosen_set(found, path, options.set, picked)
    position = _along(found, rows.rising("r") - rows["r"][0], body, path)
    twist, prebend = _on_centre_line(body, position)
    columns = data.section_columns(found, rows, twist)
    found.set_blade(path, position=position, prebend=prebend, **columns)
    if line := body and centre_line(body):
        from_half_chord(found, line[0], line[1][:, 0])
    found.assumed.append("Positions are lengths along the curved centre line.")
    if body and body.first("concentrated_mass"):
        found.warnings.append("The blade's concentrated masses are left out.")


def _along(found: Imported, position: Floats, body: HtcBlock | None, path: Path) -> Floats:
    """HAWC2 stretches a data file to the length of the body's centre line."""
    line = body and centre_line(body)
    if not line or position[-1] <= 0 or same_length(line[0][-1], position[-1]):
        return position
    found.assumed.append(f"{path.name} is scaled to the body's length, {line[0][-1]:g} m.")
    return np.asarray(position * line[0][-1] / position[-1])


def _on_centre_line(body: HtcBlock | None, position: Floats) -> tuple[Floats, Floats | None]:
    """Twist toward feather, which is HAWC2's negative, and prebend downwind."""
    if not (line := body and centre_line(body)):
        return np.zeros_like(position), None
    along, points = line
    prebend = np.interp(position, along, points[:, 1] - points[0, 1])
    return -np.interp(position, along, points[:, 3]) * DEGREE, prebend if prebend.any() else None


def _read_aero(found: Imported, path: Path | None, model: HtcBlock, body: HtcBlock | None) -> None:
    named, sets = model.find("aero", "ae_filename"), model.find("aero", "ae_sets")
    if (path := path or (named.path() if named else None)) is None:
        return
    rows = data.read_planform(data.open_data(path), int(sets.number(1)) if sets else 1)
    position = _along(found, rows.rising(0) - rows[0][0], body, path)
    columns = {"chord": rows.not_negative(1), "twist": _on_centre_line(body, position)[0]}
    if named := model.find("aero", "pc_filename"):
        with found.optional("The polars"):
            columns |= _polars(rows, named.path())
            found.read.append(f"Polars from {named.path().name}, blended by thickness.")
    found.set_aero(path, position=position, **columns)


def _polars(rows: NumberBlock, path: Path) -> dict[str, Any]:
    sets = data.read_polar_sets(data.open_data(path))
    number = rows[3]
    rows.refuse(~np.isin(number, range(1, len(sets) + 1)), 3, f"must be 1 to {len(sets)}")
    polars, index = (), np.zeros(len(number), dtype=int)
    for chosen in np.unique(number):
        thickness, airfoils = sets[int(chosen) - 1]
        part = blended(airfoils, thickness, rows[2][number == chosen])
        index[number == chosen] = len(polars) + part["polar_index"]
        polars += part["polars"]
    return {"polars": polars, "polar_index": index}
