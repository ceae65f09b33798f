import numpy as np
import pytest

from solver.core.errors import InputError
from solver.core.units import YEAR
from solver.fatigue.cycles import Cycles
from solver.fatigue.damage import cycles_to_target, damage_ratio
from solver.fatigue.lifetime import weight_records
from solver.fatigue.settings import GoodmanSettings, LifeSettings, LoadFactors
from solver.fatigue.spectrum import LoadRecord, Spectrum
from solver.fatigue.targets import Targets, TargetTable
from solver.wind.settings import Climate

TABLE = TargetTable(position=[0, 10, 20], amplitude=[4e6, 1e6, 0], mean=[2e6, 5e5, 0])


def spectrum(ranges, means, counts):
    return Spectrum.of([0.0], [Cycles(*np.array([ranges, means, counts], dtype=float))])


def test_a_table_reaches_the_rig_unchanged():
    assert Targets(flap=TABLE).for_test("flap") == TABLE
    assert Targets(flap=TABLE).for_test("edge") is None


def test_another_cycle_count_keeps_the_damage():
    short = Targets(flap=TABLE, cycles=5e5).for_test("flap")
    assert short.cycles * short.amplitude**10 == pytest.approx(2e6 * TABLE.amplitude**10)
    assert np.array_equal(short.mean, TABLE.mean)


def test_overload_costs():
    assert damage_ratio(np.array([1.05, 1.1, 1.2]), 1.0, 10) == pytest.approx([1.6, 2.6, 6.2], 0.02)
    assert cycles_to_target(2.0, 1.0, 10, 1024) == 1


@pytest.mark.parametrize(("cycles", "formulation"), [(1e5, 1.065), (1e6, 1.05), (1e7, 1.015)])
def test_load_factors_follow_the_test_s_cycles(cycles, formulation):
    table = Targets(flap=TABLE, cycles=cycles, factors=LoadFactors(enabled=True)).for_test("flap")
    assert table.factor == pytest.approx(1.15 * 1.1 * formulation)
    assert table.amplitude[0] == pytest.approx(4e6 * (2e6 / cycles) ** 0.1 * table.factor)
    assert "load factor 1." in table.basis


def test_factors_are_never_applied_twice():
    factored = Targets(flap=TABLE, factors=LoadFactors(enabled=True))
    again = factored.replace(flap=factored.for_test("flap"))
    assert again.for_test("flap").amplitude == pytest.approx(factored.for_test("flap").amplitude)


def allowed(amplitude, mean, tension, compression, on_mean=1.2, on_amplitude=1.4):
    room = tension + compression - abs(2 * on_mean * mean - tension + compression)
    return (room / (2 * on_amplitude * amplitude)) ** 10


@pytest.mark.parametrize("test_mean", [-3e6, 0.0, 5e6])
def test_the_goodman_target_does_the_spectrum_s_damage_about_any_mean(test_mean):
    ranges, means, counts = np.array([[6e6, 3e6, 8e6], [4e6, -1e6, 2e6], [1e5, 1e8, 1e3]])
    table = TargetTable.of_spectrum(spectrum(ranges, means, counts), 2e6, 10, "")
    goodman = GoodmanSettings(
        flap_positive=3e7, flap_negative=2e7, mean_factor=1.2, amplitude_factor=1.4
    )
    correction = Targets(flap=table, goodman=goodman).mean_correction("flap")
    (required,) = correction.required(np.array([test_mean]))
    design = (counts / allowed(ranges / 2, means, 3e7, 2e7)).sum()
    assert 2e6 / allowed(required, test_mean, 3e7, 2e7) == pytest.approx(design, rel=1e-12)


def test_the_default_strength_just_lasts_and_the_design_mean_changes_nothing():
    targets = Targets(flap=TABLE, factors=LoadFactors(enabled=True), cycles=1e6)
    correction = targets.mean_correction("flap")
    assert correction.diagram.positive[0] == pytest.approx(2e6 + 4e6 * 2e6**0.1)
    assert correction.required(TABLE.mean) == pytest.approx(targets.for_test("flap").amplitude)


def test_a_mean_beyond_the_strength_is_refused():
    with pytest.raises(InputError, match=r"flap target at 0 m.*exceeds the static strength"):
        Targets(flap=TABLE, goodman=GoodmanSettings(flap_positive=1e6)).mean_correction("flap")


def test_counted_cycles_are_summed_again_at_another_slope():
    table = TargetTable.of_spectrum(spectrum([2, 4], [0, 0], [100, 10]), 1e3, 10, "")
    assert table.restated(10, 3).amplitude == pytest.approx(((100 + 10 * 8) / 10) ** (1 / 3))
    assert np.array_equal(TABLE.restated(10, 3).amplitude, TABLE.amplitude)


@pytest.mark.parametrize(
    ("position", "amplitude", "cause"),
    [
        ([0, 0], [1, 1], "greater than the previous"),
        ([0, 1], [1, -1], "negative"),
        ([0], [0], "zero"),
        ([], [], "1 to"),
    ],
)
def test_bad_tables_are_refused(position, amplitude, cause):
    with pytest.raises(InputError, match=cause):
        TargetTable(position=position, amplitude=amplitude)


def weighed(records, width=2.0):
    life = LifeSettings(bin_width=width)
    return weight_records(records, Climate(shape=2, scale=10), life, {"flap": 4}, (3, 25), "test")


def record(speed, size, duration=600):
    flap = spectrum([size], [0], [duration])
    return LoadRecord(name=f"{speed}", wind_speed=speed, duration=duration, flap=flap)


def test_weighting_meets_the_weibull_moment():
    # With a range equal to the wind at 1 Hz, the sum is life x scale^4 x Gamma(3).
    loads = weighed([record(speed, speed) for speed in np.arange(0.125, 45, 0.25)], 0.25)
    (cycles,) = loads.spectra["flap"].stations()
    assert cycles.equivalent_range(4, 20 * YEAR) ** 4 == pytest.approx(2e4, rel=2.2e-4)
    assert loads.warnings == ()


def test_seeds_share_their_bin_by_duration_and_a_narrow_cover_is_flagged():
    loads = weighed([record(14.9, 1, 600), record(15.1, 2, 200)])
    (cycles,) = loads.spectra["flap"].stations()
    time = 20 * YEAR * (np.exp(-(1.4**2)) - np.exp(-(1.6**2)))
    assert cycles.counts == pytest.approx([0.75 * time, 0.25 * time])
    assert "14 to 16 m/s only" in loads.warnings[0]
