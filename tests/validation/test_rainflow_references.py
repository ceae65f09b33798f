import json

import numpy as np
import pytest
import rainflow
from openfast_io.FAST_output_reader import load_binary_output

from solver.fatigue.rainflow import count_cycles, equivalent_range
from solver.formats.options import ImportOptions
from solver.formats.series.reader import open_series_file, read_series
from solver.project.project import Project
from solver.studies.measurements.gauge_calibration import Pull, detect_pull_channels, fit_pull
from solver.studies.response.rainflow import count_channels


@pytest.mark.parametrize("seed", range(12))
def test_cycles_and_equivalent_loads_equal_the_rainflow_package(seed):
    rng = np.random.default_rng(seed)
    noise = rng.normal(size=rng.integers(3, 9000))
    signal = [noise, noise.round(), np.cumsum(noise)][seed % 3]
    theirs = np.array([cycle[:3] for cycle in rainflow.extract_cycles(signal)])
    assert np.array_equal(np.transpose(count_cycles(signal)), theirs)
    for m in (3, 10, 14):
        expected = (theirs[:, 2] @ theirs[:, 0] ** m / 600) ** (1 / m)
        assert equivalent_range(signal, m, 600) == pytest.approx(expected, rel=1e-13)


def test_equivalent_loads_of_every_openfast_channel(shared_data):
    cases = json.loads((shared_data / "openfast/reference.json").read_text())["cases"]
    errors = []
    for case in cases.values():
        series_file = open_series_file(shared_data / "openfast" / case["output"])
        for name, known in case["channels"].items():
            if known.get("del_1hz"):
                (counted,) = count_channels(series_file, [name], known["m"], (60, 660))
                ours = counted.cycles.equivalent_range(known["m"], counted.duration)
                errors.append(abs(ours / known["del_1hz"] - 1))
    print(f"{len(errors)} channels, worst {max(errors):.1e}")
    assert len(errors) == 115
    assert max(errors) < 6e-6


def test_outb_values_equal_openfast_io(shared_data):
    path = shared_data / "openfast/cases/D_floating_15mps/D_floating_15mps.outb"
    data, info, _ = load_binary_output(str(path))
    series = read_series(path)
    assert list(series.names) == info["attribute_names"][1:]
    assert np.allclose(np.column_stack([series.time, series.values]), data, rtol=1e-12)


def test_text_output_agrees_with_the_binary(shared_data):
    cases = shared_data / "openfast/cases"
    text = read_series(cases / "A_fixed_15mps_60s_text/A_fixed_15mps_60s_text.out")
    binary = read_series(cases / "A_fixed_15mps/A_fixed_15mps.outb")
    assert (text.names, text.units, text.warnings) == (binary.names, binary.units, ())
    assert np.allclose(text["RootMyb1"], binary["RootMyb1"][:601], rtol=1e-3, atol=0.2)


def test_gauge_calibration_recovers_mhkit_s_matrix(shared_data):
    series_file = open_series_file(shared_data / "blades/measurements/mhkit/blade_cal.csv")
    options = ImportOptions(units={"moment": "N m"})
    flap, edge = fit_pull(
        Project(), series_file, Pull(0, detect_pull_channels(series_file)), options
    ).gauges
    print(
        np.array([*flap.weights, *edge.weights]) / [1034671.4, -126487.28, 1154090.7, 82507.959] - 1
    )
    assert flap.weights == pytest.approx((1034671.4, -126487.28), rel=2e-5)
    assert edge.weights == pytest.approx((1154090.7, 82507.959), rel=2e-5)
    assert flap.zero == pytest.approx((9.19906e-05, -0.000310854), rel=2e-5)
