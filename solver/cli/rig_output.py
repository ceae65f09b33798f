"""A rig evaluation as JSON and as text."""

from collections.abc import Iterable
from typing import Any

from solver.cli.text import text_table
from solver.core.units import si_per
from solver.presentation.rig import tables as rig_tables
from solver.presentation.rig.text import key_figures
from solver.presentation.table import Table
from solver.rig.layout import Fixture
from solver.rig.results import AxisResponse, Check, Evaluation, FixtureLoad, Sensitivity, Station


def _in(unit: str, value: float | None) -> float | None:
    return None if value is None else value / si_per(unit)


def evaluation_data(result: Evaluation) -> dict[str, Any]:
    """The first direction's keys are at the top; a biaxial test has the edge's under `edge`."""
    first, *second = (_axis_data(swing) for swing in result.swings)
    pairs = zip(result.layout.fixtures, result.loads, strict=True)
    return first | {
        "direction": result.direction,
        "overload": result.overload,
        "layout": [_fixture_data(result, fixture, load) for fixture, load in pairs],
        "cut_m": result.layout.cut,
        "ballast_kg": result.ballast,
        "half_range_overload": result.whole_overload,
        "beam": result.beam,
        "phase_deg": None if result.phase is None else round(result.phase / si_per("deg"), 9),
        "tip_twist_deg": _in("deg", result.tip_twist),
        "other_modes": [{"frequency_hz": m.frequency, "kind": m.kind} for m in result.other_modes],
        "legal": result.feasible,
        "broken": [_check_data(check) for check in result.broken],
        "days": _in("days", result.duration),
        "energy_mwh": _in("MWh", result.energy),
        "mean_square": result.mean_square,
        "untested_share": result.untested,
        "sag_m": result.envelope.sag,
        "clearance_m": result.envelope.clearance,
        "root_height_needed_m": result.envelope.stand_needed,
        **({"edge": second[0]} if second else {}),
    }


def _axis_data(swing: AxisResponse) -> dict[str, Any]:
    return {
        "frequency_hz": swing.frequency,
        "natural_frequency_hz": swing.natural_frequency,
        "tip_amplitude_m": swing.tip_amplitude,
        "structural_damping": swing.structural_damping,
        "air_damping": swing.air_damping,
        "power_kw": _in("kW", swing.power),
        "cycles": swing.cycles,
        "overload": swing.overload,
        "stations": [_station_data(station) for station in swing.stations],
    }


def _station_data(station: Station) -> dict[str, Any]:
    return {
        "position_m": station.position,
        "test_knm": _in("kN m", station.amplitude),
        "target_knm": _in("kN m", station.target),
        "mean_knm": _in("kN m", station.mean),
        "peak_knm": _in("kN m", station.peak),
        "cross_knm": _in("kN m", station.cross),
        "half_range_knm": _in("kN m", station.half_range or station.amplitude),
        "torsion_knm": _in("kN m", station.torsion),
        "mean_torsion_knm": _in("kN m", station.mean_torsion),
        "r_ratio": station.r_ratio,
        "ratio": station.ratio,
        "damage_ratio": station.damage_ratio,
        "cycles_to_target": station.cycles_to_target,
        "status": station.status,
    }


def _fixture_data(result: Evaluation, fixture: Fixture, load: FixtureLoad) -> dict[str, Any]:
    data = {
        "kind": fixture.kind,
        "position_m": fixture.position,
        "mass_kg": fixture.mass,
        "clamp_mass_kg": load.clamp_mass,
        "clamp_load_kn": _in("kN", load.clamp_load),
        "amplitude_m": load.travel,
        "name": fixture.name or None,
        "direction": fixture.acts_in(result.direction) if fixture.traits.is_directional else None,
        "stiffness_kn_per_m": _in("kN/m", fixture.stiffness or None),
        "plates": load.plates,
        "offset_m": fixture.offset or None,
        "torque_knm": _in("kN m", load.torque or None),
    }
    if duty := load.duty:
        data |= {"force_kn": _in("kN", duty.force), "power_kw": _in("kW", duty.power)}
        data |= {"eccentric_kgm": duty.eccentric, "stroke_m": duty.stroke, "usage": duty.usage}
    return {key: value for key, value in data.items() if value is not None}


def _check_data(check: Check) -> dict[str, Any]:
    return {
        "limit": check.name,
        "where": check.subject,
        "value": _in(check.unit, check.value),
        "allowed": _in(check.unit, check.limit),
        "unit": check.unit,
    }


def brief_data(result: Evaluation) -> dict[str, Any]:
    """What tells one plan from another."""
    data = evaluation_data(result)
    keys = "overload", "ballast_kg", "days", "frequency_hz", "phase_deg", "cut_m", "layout"
    return {key: data[key] for key in keys}


def sensitivity_data(result: Sensitivity) -> list[dict[str, Any]]:
    return [spread.model_dump() for spread in result.spreads]


def evaluation_text(sentence: str, result: Evaluation, more: Iterable[Table] = ()) -> str:
    figures = key_figures(result)
    if result.layout.cut is not None:
        figures.append(("Cut at", f"{result.layout.cut:g} m"))
    figures += [(f"{s.direction.capitalize()} targets", s.basis) for s in result.swings if s.basis]
    shown = [rig_tables.fixture_table(result), rig_tables.exciter_table(result)]
    shown += [*map(rig_tables.station_table, result.swings), rig_tables.limit_table(result), *more]
    blocks = [f"{t.title}\n{text_table(t.headings, t.rows)}" for t in shown if t.rows]
    return "\n\n".join([sentence, "\n".join(f"{name}: {text}" for name, text in figures), *blocks])
