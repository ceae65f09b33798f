import numpy as np
import pytest

from solver.formats.series.bts import read_bts


@pytest.fixture
def page(user):
    user.open("example:nrel-5mw")
    user.window.document.edit("Quick", {"wind.grid_points": 5, "wind.duration": 120.0})
    return user.page("Wind")


def choose(user, field, text):
    field.setCurrentText(text)
    user.settle()


def test_the_record_and_its_targets_follow_an_edit(user, page):
    user.type(page.mean_form.field("speed"), "10")
    assert "averages 10 m/s" in page.answer.sentence.text()
    assert page.answer.figures["Target std. dev."] == "1.83 m/s"
    spectra = page.statistics.spectra.series
    assert spectra["_u, record"].ys[0][-5:] == pytest.approx(spectra["u"].ys[0][-5:], rel=0.4)
    assert len(page.statistics.coherence.series) == 4


def test_only_the_fields_in_use_are_shown(user, page):
    assert page.mean_form.field("roughness").isHidden()
    choose(user, page.mean_form.field("profile"), "Logarithmic")
    assert page.mean_form.field("shear").isHidden()
    assert not page.mean_form.field("roughness").isHidden()
    choose(user, page.form.field("turbulence"), "None (steady)")
    assert "steady" in page.answer.sentence.text()
    assert not page.statistics.spectra.series


def test_the_slider_shows_the_field_that_is_exported(user, page, tmp_path):
    user.paths.append(tmp_path / "made.bts")
    user.click(page.export_button)
    page.views.setCurrentWidget(page.field)
    page.field.slider.setValue(250)
    written = read_bts(tmp_path / "made.bts").velocity[250, :, :, 0]
    assert page.field.map.values == pytest.approx(written, abs=1e-3)
    assert page.field.clock.text() == "25.0 s"
    assert "Along the wind: " in page.field.map.describe(0, 90)
    assert page.field.map.data_columns()[2][1] == pytest.approx(written.ravel(), abs=1e-3)


def test_a_series_is_imported_and_dropped_and_a_bad_file_loses_nothing(user, page, tmp_path):
    rows = "\n".join(f"{step},{8 + (-1) ** step}" for step in range(100))
    (tmp_path / "mast.csv").write_text(f"time [s],speed [m/s]\n{rows}\n")
    (tmp_path / "bad.bts").write_bytes(b"nothing")
    user.paths += [tmp_path / "mast.csv", tmp_path / "bad.bts"]
    user.click(page.import_button)
    assert page.answer.sentence.text().startswith("mast.csv averages 8 m/s")
    user.click(page.import_button)
    assert "bad.bts" in user.errors[0]
    assert user.project.wind.imported.name == "mast.csv"
    user.click(page.forget_button)
    assert user.project.wind.imported is None


def test_the_climate_follows_its_scale(user, page):
    climate = user.page("Wind", "Climate")
    user.type(climate.form.field("scale"), "11.28")
    assert climate.answer.figures["Yearly mean"] == "10 m/s"
    curve = climate.hours.series["Weibull"]
    assert np.trapezoid(curve.ys[0], curve.x) == pytest.approx(8766, rel=1e-3)
