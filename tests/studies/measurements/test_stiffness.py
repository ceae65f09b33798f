import numpy as np
import pytest

from solver.studies.measurements.running_test import track_test
from tests.studies.measurements.logs import PROJECT, added, log_text

TIME = np.arange(0, 2400, 0.1)
LATE = np.clip((TIME - 1200) / 100, 0, 1)


def run(folder, frequency=0.5, level=1.0, softened=(), limits=None):
    rng = np.random.default_rng(0)
    wave = level * np.sin(2 * np.pi * np.cumsum(np.broadcast_to(frequency, TIME.shape)) * 0.1)
    moments = {
        at: (1000 - 40 * at)
        * (wave / (1 - 0.05 * LATE * (at in softened)) + rng.normal(0, 0.02, TIME.size))
        for at in (0, 4, 8, 12, 16)
    }
    (folder / "log.csv").write_text(log_text(TIME, moments))
    changes = {f"measurements.limits.{name}": value for name, value in (limits or {}).items()}
    return added(PROJECT.updated(changes), folder / "log.csv")


@pytest.mark.parametrize(
    ("softened", "between"), [((8,), (4, 12)), ((0,), (None, 4)), ((12, 16), (8, None))]
)
def test_a_local_loss_is_placed_between_its_neighbours(tmp_path, softened, between):
    (loss,) = track_test(run(tmp_path, softened=softened)).losses
    assert (loss.gauges, loss.between) == (softened, between)
    assert loss.loss == pytest.approx(0.05, abs=0.004)
    assert loss.cycle == pytest.approx(620, abs=30)


def test_a_uniform_loss_shows_in_the_frequency(tmp_path):
    limits = {"max_frequency_drop": 0.015, "max_stiffness_loss": 0.05}
    project = run(tmp_path, frequency=0.5 * np.sqrt(1 - 0.04 * LATE), limits=limits)
    tracking = track_test(project)
    assert [(each.gauges, each.loss) for each in tracking.losses] == [
        ((), pytest.approx(0.04, abs=1e-3))
    ]
    assert [each.name for each in tracking.broken] == ["max_frequency_drop"]
    anew = track_test(project.updated({"measurements.limits.reference_from": 1500.0}))
    assert (anew.losses, anew.broken) == ((), ())


def test_a_change_of_amplitude_is_no_loss_and_sets_the_forecast(tmp_path):
    tracking = track_test(run(tmp_path, level=1 - 0.1 * LATE, limits={"min_amplitude": 0.95}))
    assert tracking.losses == ()
    assert tracking.stations[0].amplitude == pytest.approx(9e5, rel=2e-3)
    assert [each.name for each in tracking.broken] == ["min_amplitude"]


def test_a_sudden_crack_breaks_the_limits_while_it_is_fresh(tmp_path):
    time = TIME[:6000]
    wave = np.sin(np.pi * time)
    moments = {0: 1000 * wave, 4: 840 * wave * np.where(time > 400, 1.3, 1), 8: 680 * wave}
    (tmp_path / "log.csv").write_text(log_text(time, moments))
    limits = {
        "measurements.limits.max_amplitude": 1.2,
        "measurements.limits.max_stiffness_loss": 0.1,
    }
    tracking = track_test(added(PROJECT.updated(limits), tmp_path / "log.csv"))
    assert [(each.position, each.value) for each in tracking.broken] == [
        (4, pytest.approx(1.3, rel=0.01)),
        (4, pytest.approx(1 - 1 / 1.3, rel=0.01)),
    ]
    cracked = tracking.stations[1]
    assert cracked.damage - cracked.overstated == pytest.approx(0.03, rel=0.05)


@pytest.mark.parametrize(
    ("times", "levels", "broken"), [([545, 546], [1, 0.5], 1), ([520, 590], [1, 0], 0)]
)
def test_a_fresh_drop_of_amplitude_breaks_its_limit_but_a_stop_does_not(
    tmp_path, times, levels, broken
):
    time = TIME[:6000]
    root = 1000 * np.sin(np.pi * time) * np.interp(time, times, levels)
    (tmp_path / "log.csv").write_text(log_text(time, {0: root}))
    project = PROJECT.updated({"measurements.limits.min_amplitude": 0.9})
    tracking = track_test(added(project, tmp_path / "log.csv"))
    assert (
        len(tracking.broken) == sum("just changed" in each for each in tracking.warnings) == broken
    )
