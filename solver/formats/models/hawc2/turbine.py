"""The rotor and the wind of an htc model, where its bodies follow the usual pattern."""

import numpy as np

from solver.core.arrays import Floats
from solver.core.units import DEGREE
from solver.formats.imported import Imported
from solver.formats.models.hawc2.htc import HtcBlock

_POWER_LAW = 3
_STEEPEST = 20 * DEGREE


def body_named(model: HtcBlock, name: str) -> HtcBlock | None:
    """The body itself, where the name is that of a copy."""
    bodies = {body.says("name"): body for body in model.inside("main_body")}
    body = bodies.get(name)
    return body and bodies.get(body.says("copy_main_body"), body)


def centre_line(body: HtcBlock) -> tuple[Floats, Floats] | None:
    """Lengths along a body, and its points: x, y, z and the twist in degrees."""
    rows = [c for section in body.inside("c2_def") for c in section.all("sec")]
    if len(rows) < 2:
        return None
    points = np.array([[row.number(index) for index in range(2, 6)] for row in rows])
    stated = body.find("c2_def", "nsec")
    if stated and stated.number(1) != len(rows):
        raise stated.file.error(f"nsec differs from the {len(rows)} sections", stated.line, 1)
    steps = np.linalg.norm(np.diff(points[:, :3], axis=0), axis=1)
    return np.concatenate([[0], np.cumsum(steps)]), points


def read_machine(found: Imported, model: HtcBlock, blade: str) -> None:
    joint = _joint(model, blade)
    hub = joint.says("body1", "mbdy1") if joint else "hub1"
    body = body_named(model, hub)
    if line := body and centre_line(body):
        found.set_turbine(hub_radius=line[0][-1])
    if count := model.find("aero", "nblades"):
        found.set_turbine(blades=int(count.number(1)))
    tilt, cone = _inclination(model, "shaft", 90), _inclination(model, hub, -90)
    shaft = body_named(model, "shaft")
    if tilt is not None and cone is not None and (line := shaft and centre_line(shaft)):
        found.set_turbine(tilt=tilt, cone=cone, overhang=line[0][-1])
        found.assumed.append("Tilt, cone and overhang are those of the bodies shaft and hub.")
    else:
        found.missing.append("Tilt, cone and overhang.")
    found.missing.append("The tower, nacelle and drivetrain, which are not read from HAWC2.")
    _read_wind(found, model)


def _joint(model: HtcBlock, body: str) -> HtcBlock | None:
    joints = model.inside("relative")
    return next((joint for joint in joints if joint.says("body2", "mbdy2") == body), None)


def _inclination(model: HtcBlock, body: str, square: float) -> float | None:
    """The sum of a body's rotations about x, less a right angle, in radians."""
    joint = _joint(model, body)
    turns = joint.all("body2_eulerang", "mbdy2_eulerang") if joint else []
    angle = (sum(turn.number(1) for turn in turns) - square) * DEGREE
    return angle if abs(angle) < _STEEPEST else None


def _read_wind(found: Imported, model: HtcBlock) -> None:
    if (centre := model.find("wind", "center_pos0")) and centre.number(3) < 0:
        found.set_turbine(hub_height=-centre.number(3))
    if density := model.find("wind", "density"):
        found.changes["wind.air_density"] = density.number(1)
    if (speed := model.find("wind", "wsp")) and speed.number(1) >= 0.5:
        found.changes |= {"wind.speed": speed.number(1), "wind.imported": None}
        found.read.append(f"Mean wind of {speed.number(1):g} m/s.")
    if (shear := model.find("wind", "shear_format")) and shear.number(1) == _POWER_LAW:
        found.changes |= {"wind.profile": "power", "wind.shear": shear.number(2)}
