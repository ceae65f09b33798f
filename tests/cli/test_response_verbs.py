import pytest

from solver.project.slots.response import SPECTRAL_RESPONSE, TIME_RESPONSE
from solver.project.storage import load_project

EXAMPLE = "example:nrel-5mw"
QUICK = ("--duration", 80, "--grid", 5)
CHANNELS = {"root_out_of_plane_knm", "root_in_plane_knm", "tip_out_of_plane_m"}
TABLE = """position [m], mass [kg/m], flap stiffness [N m2], edge stiffness [N m2]{}
0, 100, 4e8, 8e8{}
20, 100, 4e8, 8e8{}
"""


def test_steady_takes_what_no_flag_gives_from_the_source_or_the_schedule(spanwise):
    own = spanwise.json("steady", EXAMPLE, "--wind", 15)
    assert (own["rpm"], own["pitch_deg"]) == pytest.approx((12.1, 10.45))
    assert own["power_kw"] == pytest.approx(own["torque_knm"] * 12.1 * 0.10472, rel=1e-4)
    light = spanwise.json("steady", EXAMPLE, "--wind", 8)
    assert (light["rpm"], light["pitch_deg"]) == pytest.approx((9.16, 0), abs=0.3)
    strong = spanwise.json("steady", EXAMPLE, "--wind", 25, "--rpm", 12)
    assert (strong["rpm"], strong["pitch_deg"]) == pytest.approx((12, 23.3), abs=0.5)
    assert "Aerodynamic power [kW]" in spanwise("steady", EXAMPLE)[1]


def test_no_rotor_speed_is_parked(spanwise):
    parked = spanwise.json("steady", EXAMPLE, "--wind", 30, "--rpm", 0, "--pitch", 0)
    assert parked["power_kw"] == 0
    assert parked["thrust_kn"] == pytest.approx(450, rel=0.05)


def test_simulate_follows_the_seed_and_saves_its_result(spanwise, tmp_path):
    file = tmp_path / "run.spanwise"
    first = spanwise.json("simulate", EXAMPLE, *QUICK, "--runs", 2, "--save", file)
    assert first["channels"].keys() >= CHANNELS
    assert first["channels"]["tip_out_of_plane_m"].keys() == {"mean", "std", "max", "min", "del"}
    kept = load_project(file).fresh_result(TIME_RESPONSE).channels["root_out_of_plane"]
    assert kept.max / 1e3 == pytest.approx(first["channels"]["root_out_of_plane_knm"]["max"])
    assert spanwise.json("simulate", file, "--workers", 1) == first
    assert spanwise.json("simulate", file, "--seed", 7) != first
    assert "m = 10" in spanwise("simulate", file)[1]


def test_controlled_lets_the_pitch_move(spanwise):
    channels = spanwise.json("simulate", EXAMPLE, *QUICK, "--controlled")["channels"]
    assert channels["pitch_deg"]["std"] > 0.1
    assert channels["rotor_speed_rpm"]["mean"] == pytest.approx(12.1, rel=0.05)


def test_the_unloaded_tip_gives_the_steady_verbs_thrust(spanwise):
    flags = EXAMPLE, "--tilt", 0, "--cone", 0
    calm = "--turbulence", "steady", "--shear", 0, "--duration", 60 + 4 * 60 / 12.1
    loaded, unloaded = (
        spanwise.json("simulate", *flags, *calm, "--tip-node", tip)["channels"]["thrust_kn"]["mean"]
        for tip in ("loaded", "unloaded")
    )
    assert unloaded == pytest.approx(spanwise.json("steady", *flags)["thrust_kn"], rel=0.015)
    assert loaded < 0.99 * unloaded


def test_spectral_gives_extremes_by_either_factor_and_saves(spanwise, tmp_path):
    file = tmp_path / "spectra.spanwise"
    fixed = spanwise.json("spectral", EXAMPLE, "--class", "A", "--peak-factor", 3, "--save", file)
    assert fixed["channels"].keys() >= CHANNELS
    root = fixed["channels"]["root_out_of_plane_knm"]
    assert root["extreme"] == pytest.approx(root["mean"] + 3 * root["std"])
    assert load_project(file).fresh_result(SPECTRAL_RESPONSE) is not None
    longer = spanwise.json("spectral", file, "--davenport")["channels"]["root_out_of_plane_knm"]
    assert longer["extreme"] > root["extreme"]
    calmer = spanwise.json("spectral", file, "--class", "C")["channels"]["root_out_of_plane_knm"]
    assert calmer["std"] < 0.85 * root["std"]
    assert "Damping in the mean wind: flap 1" in spanwise("spectral", file)[1]


def test_an_instability_is_a_warning_in_time_and_an_error_in_frequency(spanwise):
    storm = EXAMPLE, "--wind", 30, "--rpm", 0, "--pitch", 90, "--yaw", 29
    result = spanwise.json("simulate", *storm, *QUICK)
    assert result["unstable"]
    assert "Instability" in result["warnings"][0]
    status, out, err = spanwise("spectral", *storm)
    assert (status, out) == (3, "")
    assert "instability" in err


def test_a_blade_without_polars_takes_the_drag_model(spanwise, tmp_path):
    table = tmp_path / "blade.csv"
    table.write_text(TABLE.format(", chord [m]", ", 2", ", 2"))
    flags = table, "--wind", 20, "--rpm", 0, "--pitch", 0
    result = spanwise.json("steady", *flags)
    assert result["root_out_of_plane_knm"] == pytest.approx(0.5 * 1.225 * 1.3 * 2 * 400 * 0.2)
    assert any("no polars" in warning for warning in result["warnings"])
    doubled = spanwise.json("steady", *flags, "--drag", 2.6)
    assert doubled["thrust_kn"] == pytest.approx(2 * result["thrust_kn"])
    assert "Rotor speed: is needed" in spanwise.refusal("simulate", table)
    table.write_text(TABLE.format("", "", ""))
    assert "chord" in spanwise.refusal("spectral", *flags)
    assert "chord" in spanwise.refusal("simulate", table)


def test_a_new_rating_moves_the_schedule(spanwise):
    derated = spanwise.json("steady", EXAMPLE, "--rated-power", 3000)
    assert derated["power_kw"] == pytest.approx(3000 / 0.944, rel=1e-3)


@pytest.mark.parametrize("verb", [("simulate", *QUICK), ("spectral",)])
def test_a_fixed_speed_blade_outside_its_models_range_is_flagged(spanwise, verb):
    def warnings(*flags):
        return " ".join(spanwise.json(verb[0], EXAMPLE, *verb[1:], *flags)["warnings"])

    assert "schedule gives 0 deg" in warnings("--wind", 9, "--rpm", 10, "--pitch", 10)
    assert "yaw error is beyond" in warnings("--yaw", 50)
    assert "tip bends by more than 15%" in warnings("--wind", 25, "--rpm", 18, "--pitch", 0)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("steady", "--rpm", -1), "--rpm: must be at least 0 rpm"),
        (("steady", "--tilt", 80), "--tilt: must be at most 30 deg"),
        (("simulate", "--runs", 0), "--runs: must be at least 1"),
        (("simulate", "--controlled", "--pitch", 5), "leave out --rpm and --pitch"),
        (("spectral", "--peak-factor", 0), "--peak-factor: must be above 0"),
        (("spectral", "--peak-factor", 3, "--davenport"), "one or the other"),
    ],
)
def test_bad_flags_are_named(spanwise, words, message):
    assert message in spanwise.refusal(words[0], EXAMPLE, *words[1:])
