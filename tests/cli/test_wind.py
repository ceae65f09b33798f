import numpy as np
import pytest

from solver.formats.series.bts import read_bts
from solver.project.storage import load_project

EXAMPLE = "example:nrel-5mw"
SMALL = ("--grid", 5, "--duration", 60)


def test_the_written_field_is_the_one_reported(spanwise, tmp_path):
    flags = ("--wind", 12, "--class", "A", "--shear", 0.1, "--grid", 7, "--phases")
    hub = spanwise.json("wind", EXAMPLE, *flags, "--out", tmp_path / "made.bts")["hub"]
    field = read_bts(tmp_path / "made.bts")
    assert field.velocity.shape == (6600, 7, 7, 3)
    assert field.bottom < 27 and field.heights[-1] > 153
    assert (hub["mean"], hub["target_std"]) == pytest.approx((12, 0.16 * (0.75 * 12 + 5.6)))
    assert hub["std"] == pytest.approx(hub["target_std"], rel=0.01)
    assert field.hub_series[:, 0].std() == pytest.approx(hub["std"], rel=1e-4)
    means = field.velocity[..., 0].mean(axis=(0, 2), dtype=float)
    assert means == pytest.approx(12 * (field.heights / 90) ** 0.1, rel=1e-4)


def test_the_seed_sets_the_wind_and_the_workers_do_not(spanwise):
    first, again, other = (
        spanwise.json("wind", EXAMPLE, *SMALL, "--seed", seed, "--workers", workers)["hub"]
        for seed, workers in ((4, 1), (4, 3), (5, 1))
    )
    assert first == again != other


def test_a_class_and_a_shear_choose_their_models(spanwise, tmp_path):
    saved = tmp_path / "iec.spanwise"
    spanwise.json(
        "wind", "example:nh1500-storm", *SMALL, "--class", "c", "--shear", 0, "--save", saved
    )
    wind = load_project(saved).wind
    chosen = wind.turbulence, wind.turbulence_class, wind.spectrum, wind.coherence, wind.profile
    assert chosen == ("normal", "C", "iec-kaimal", "iec", "power")


def test_an_imported_field_is_kept_in_the_project_until_flags_replace_it(spanwise, tmp_path):
    file, saved = tmp_path / "made.bts", tmp_path / "with.spanwise"
    made = spanwise.json("wind", EXAMPLE, *SMALL, "--wind", 9, "--out", file)["hub"]
    spanwise.json("wind", EXAMPLE, "--wind-file", file, "--save", saved)
    file.unlink()
    assert spanwise.json("wind", saved)["hub"] == pytest.approx(made, rel=1e-4)
    replaced = spanwise.json("wind", saved, "--wind", 20)
    assert replaced["hub"]["mean"] == pytest.approx(20)
    assert "made.bts is not used" in replaced["warnings"][0]


def test_a_measured_series_drives_a_run_but_not_a_longer_one(spanwise, tmp_path):
    time, file = np.arange(0, 100, 0.5), tmp_path / "mast.csv"
    table = np.column_stack([time, 15 + 2 * np.sin(2 * np.pi * time / 20)])
    np.savetxt(file, table, delimiter=",", header="time [s],wind speed [m/s]", comments="")
    result = spanwise.json("wind", EXAMPLE, "--wind-file", file)
    assert (result["hub"]["mean"], result["hub"]["std"]) == pytest.approx((15, 2**0.5))
    assert "whole rotor" in result["warnings"][0]
    run = spanwise.json("simulate", EXAMPLE, "--wind-file", file)
    assert run["channels"]["root_out_of_plane_knm"]["std"] > 1000
    assert "lasts 100 s" in spanwise.refusal(
        "wind", EXAMPLE, "--wind-file", file, "--duration", 200
    )


def test_a_field_must_cover_the_rotor(spanwise, tmp_path):
    spanwise.json("wind", "example:nh1500-storm", *SMALL, "--out", tmp_path / "small.bts")
    message = spanwise.refusal("wind", EXAMPLE, "--wind-file", tmp_path / "small.bts")
    assert "small.bts" in message and "does not cover" in message


def test_steady_wind_and_an_even_grid(spanwise):
    assert spanwise.json("wind", EXAMPLE, "--turbulence", "steady")["hub"]["std"] == 0
    assert "even grid" in spanwise.json("wind", EXAMPLE, *SMALL, "--grid", 4)["warnings"][0]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--wind", -3), "--wind"),
        (("--grid", 1000), "at most 65"),
        (("--grid", 65, "--duration", 7200), "coarser grid"),
        (("--hub-height", 40), "less than the rotor's radius"),
        (("--out", "wind.txt"), ".bts"),
        (("--wind-file", "absent.bts"), "cannot be read"),
    ],
)
def test_bad_flags_are_refused(spanwise, flags, cause):
    assert cause in spanwise.refusal("wind", EXAMPLE, *flags)
