import pytest

from solver.core.units import DEGREE
from solver.project.slots.response import TIME_RESPONSE
from solver.project.slots.storm import STORM_SWEEP

QUICK = {
    "wind.grid_points": 5,
    "wind.duration": 120.0,
    "wind.time_step": 0.2,
    "response.runs": 2,
    "storm.runs": 1,
}
BOTH_DOMAINS = {"Mean", "Frequency domain", "Time domain"}


@pytest.fixture(autouse=True)
def example(user):
    user.open("example:nh1500-storm")
    user.window.document.edit("Quick", QUICK)


def test_both_domains_show_at_once_and_a_kept_run_goes_stale(user):
    page = user.page("Response", "Loads")
    assert page.span.deflection.series.keys() >= BOTH_DOMAINS
    assert "in one run" in page.answer.sentence.text()
    user.click(page.bar.run_button)
    kept = user.project.fresh_result(TIME_RESPONSE)
    assert "average of 2 runs" in page.answer.sentence.text()
    drawn = page.span.moment.series["Time domain"].ys[0]
    assert 1e3 * drawn == pytest.approx(kept.moment["out_of_plane"].max)

    before = page.span.moment.series["Frequency domain"].ys[0][0]
    user.type(page.operation_form.field("pitch"), "5")
    assert page.span.moment.series["Frequency domain"].ys[0][0] < 0.9 * before
    assert "Time domain (stale)" in page.span.moment.series
    assert not page.answer.stale.isHidden()


def test_every_channel_can_be_drawn(user):
    page = user.page("Response", "Loads")
    for choice, plot in (
        (page.histories.channels[0], page.histories.plots[0]),
        (page.spectra.channel, page.spectra.response),
    ):
        assert choice.count() >= 6
        for index in range(choice.count()):
            choice.setCurrentIndex(index)
            assert plot.series
    assert "1P and 2P" in page.spectra.wind.series


def test_a_controlled_run_is_not_drawn_against_a_fixed_pitch(user):
    user.window.document.edit("Control", {"operation.mode": "controlled"})
    page = user.page("Response", "Loads")
    assert "Frequency domain" not in page.span.moment.series
    assert "Mean power" in page.answer.figures


def test_the_storm_shows_both_domains_and_the_sweep_leads_to_its_worst_case(user):
    page = user.page("Response", "Parked in a storm")
    assert page.span.deflection.series.keys() >= BOTH_DOMAINS
    assert page.answer.sentence.text().startswith("Parked for 3 s in 30 m/s")
    changes = {"pitch": 90 * DEGREE, "sweep.azimuths": False, "sweep.direction_step": 90 * DEGREE}
    user.window.document.edit("Sweep", {f"storm.{name}": to for name, to in changes.items()})
    user.click(page.bar.run_button)
    assert page.answer.sentence.text().startswith("Of 4 cases")
    assert page.sweep.map.values.shape == (1, 4)
    user.click(page.sweep.use_button)
    assert abs(user.project.storm.direction) == pytest.approx(90 * DEGREE)
    assert user.project.fresh_result(STORM_SWEEP).worst.storm == user.project.storm

    user.type(page.form.field("direction"), "30")
    assert "unstable" in page.answer.sentence.text()


def test_typing_the_least_overhang_keeps_the_margin(user):
    page = user.page("Response", "Tower clearance")
    user.type(page.form.field("margin"), "4")
    assert "less than the margin" in page.answer.sentence.text()
    least = float(page.answer.figures["Minimum overhang at this tilt"].split()[0])
    user.type(page.geometry_form.field("overhang"), f"{least + 0.05}")
    assert "meets the margin" in page.answer.sentence.text()
    user.type(page.wind_form.field("speed"), "20")
    user.click(page.rated_button)
    assert user.project.wind.speed == pytest.approx(10, abs=0.3)
    assert user.project.operation.pitch is None


def test_the_curves_follow_the_rating_and_a_tower_can_be_added(user):
    page = user.page("Response", "Turbine and controller")
    user.type(page.form.field("rated_power"), "1200")
    assert page.plots["power"].series["Steady"].ys[0].max() == pytest.approx(1200, rel=1e-3)
    page.views.setCurrentWidget(page.tower)
    user.click(page.tower.tower_button)
    user.click(page.tower.nacelle_button)
    model = page.tower.table.model
    model.setData(model.index(0, 1), "4000")
    assert user.project.turbine.tower.mass[0] == 4000
    page.views.setCurrentWidget(page.campbell)
    user.settle()
    assert "Tower fore-aft 1" in page.campbell.series


def test_every_page_says_what_is_missing_without_a_blade(user):
    user.window.document.edit("Empty", {"blade": None, "aero": None})
    for title in ("Loads", "Parked in a storm", "Tower clearance", "Turbine and controller"):
        assert "open a" in user.page("Response", title).answer.sentence.text().lower()
