import numpy as np
import pytest

from solver.core.errors import Cancelled, InputError
from solver.core.progress import Progress
from solver.wind.atmosphere import Atmosphere
from solver.wind.estimates import Harmonics
from solver.wind.field import HubSeries
from solver.wind.settings import WindSettings
from solver.wind.synthesis import Synthesiser, series_field, steady_field

SIMIU = {
    "profile": "log",
    "turbulence": "roughness",
    "spectrum": "kaimal-simiu",
    "coherence": "davenport",
}


def synthesiser(half_width=30.0, **settings):
    wind = WindSettings(**({"grid_points": 5, "duration": 120, "time_step": 0.25} | settings))
    return Synthesiser(Atmosphere(wind, 90.0), half_width)


def field_of(maker, key):
    return maker.field(maker.draw(key))


def plain_cross_spectra(maker, component):
    """(line, point, point), straight from the definitions."""
    grid, atmosphere, lines = maker.grid, maker.atmosphere, maker.shape[1]
    z = np.repeat(grid.heights, grid.points)
    y = np.tile(np.arange(grid.points) * grid.spacing, grid.points)
    frequency = np.arange(1, lines + 1)[:, None, None] / maker.period
    scale = np.sqrt(atmosphere.line_variances(maker.period, lines, z)[component].T)
    coherence = atmosphere.coherence(frequency, y[:, None] - y, z[:, None], z)
    if component and atmosphere.wind.coherent == "u":
        coherence = np.eye(z.size)
    return coherence, scale[:, :, None] * scale[:, None, :]


@pytest.mark.parametrize("points", [2, 4, 5])
@pytest.mark.parametrize("settings", [{}, SIMIU, {"coherent": "u"}])
def test_the_fast_path_has_the_cross_spectra_of_the_definition(points, settings):
    """Feeding one point's normals at a time reads off the whole linear map, free of noise."""
    maker = synthesiser(grid_points=points, **settings)
    columns = []
    for point in range(maker.shape[0]):
        normals = np.zeros(maker.shape)
        normals[point, :, :, 0] = 1
        velocity = maker.field(normals).velocity
        lines = Harmonics.of(velocity.reshape(len(velocity), -1, 3).astype(float), 0.25)
        columns.append(2 * lines.coefficients.real)
    achieved = np.einsum("slpc,slqc->clpq", columns, columns)
    for component in range(3):
        coherence, scale = plain_cross_spectra(maker, component)
        assert np.abs(achieved[component] / scale - coherence).max() < 0.001
        assert np.einsum("lpp->lp", achieved[component] / scale) == pytest.approx(1, abs=2e-4)


@pytest.mark.parametrize("settings", [{}, SIMIU, {"coefficients": "phases"}])
def test_variance_and_coherence_are_within_sampling_error(settings):
    maker = synthesiser(grid_points=3, half_width=10.0, duration=600, time_step=0.5, **settings)
    atmosphere, count = maker.atmosphere, 200
    fields = np.stack([field_of(maker, key).velocity for key in range(count)], axis=1)
    variances = fields[:, :, 2, 0].var(axis=0, dtype=float)
    target = atmosphere.deviations**2 - atmosphere.variance_above(1.0, 100.0)
    assert (
        np.abs(variances.mean(axis=0) - target) < 3.5 * variances.std(axis=0) / count**0.5
    ).all()
    hub, corner = (Harmonics.of(fields[:, :, i, i, 0], 0.5) for i in (1, 2))
    expected = atmosphere.coherence(hub.frequency, 10.0, 90.0, 100.0)
    assert (np.abs(hub.coherence(corner) - expected) < 3.5 / (2 * count) ** 0.5).all()


def test_the_mean_is_the_profile():
    maker = synthesiser(**SIMIU)
    means = field_of(maker, 3).velocity.mean(axis=0, dtype=float)
    assert means[:, 1, 0] == pytest.approx(maker.atmosphere.mean_speed(maker.grid.heights))
    assert np.abs(means[..., 1:]).max() < 1e-5


def test_random_phases_give_every_record_the_same_hub_spectrum():
    maker = synthesiser(coefficients="phases")
    first, second = (field_of(maker, key).hub_series for key in (1, 2))
    assert np.abs(first - second).max() > 1
    densities = [Harmonics.of(series, 0.25).density() for series in (first, second)]
    assert densities[0] == pytest.approx(densities[1], rel=1e-3)


def test_the_hub_wind_does_not_depend_on_the_grid():
    coarse, fine = (field_of(synthesiser(grid_points=n), 7).hub_series for n in (3, 9))
    assert coarse == pytest.approx(fine, abs=1e-4)


def test_workers_do_not_change_the_field():
    normals = synthesiser().draw(5)
    assert synthesiser().field(normals, workers=1) == synthesiser().field(normals, workers=3)


@pytest.mark.parametrize("shear", [-0.5, 1.0])
def test_extreme_shear_and_slow_harmonics_keep_the_variance(shear):
    settings = {"coherence": "davenport", "shear": shear, "duration": 3000, "time_step": 1}
    maker = synthesiser(89.0, grid_points=7, speed=100, vertical_decay=0.1, **settings)
    fields = np.stack([field_of(maker, key).velocity[..., 0] for key in range(4)])
    target = maker.atmosphere.line_variances(3000, 1499, np.array([90.0]))[0].sum()
    assert fields.var(axis=1, dtype=float).mean(axis=0) == pytest.approx(target, rel=0.2)


def test_an_oversized_field_is_refused_before_it_is_made():
    with pytest.raises(InputError, match="coarser grid"):
        synthesiser(grid_points=65, duration=7200, time_step=0.05)


def test_synthesis_can_be_cancelled():
    maker = synthesiser()
    with pytest.raises(Cancelled):
        maker.field(maker.draw(1), Progress(is_cancelled=lambda: True))


def test_steady_and_measured_wind_follow_the_profile():
    atmosphere = Atmosphere(WindSettings(speed=10, duration=4), 90.0)
    top = 10 * (130 / 90) ** 0.2
    assert steady_field(atmosphere, 60.0).series_at(20, 130)[:, 0] == pytest.approx(top, rel=1e-4)
    gusts = np.array([[-1, 0.5, 0], [2, 0, 0], [-1, 0, 0.25], [0, 0, 0]])
    series = HubSeries(velocity=gusts + np.array([10, 0, 0]), time_step=1.0)
    field = series_field(series, atmosphere, 60.0)
    assert field.hub_series == pytest.approx(series.velocity)
    assert field.series_at(-35, 130) == pytest.approx(gusts + np.array([top, 0, 0]), rel=1e-4)
