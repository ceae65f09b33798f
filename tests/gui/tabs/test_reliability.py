import pytest

from solver.project.slots.reliability import RELIABILITY


@pytest.fixture
def page(user):
    user.open("example:nrel-5mw")
    short = {"wind.duration": 40.0, "response.settling_time": 10.0}
    user.window.document.edit("Shorten", short | {"reliability.method": "subset"})
    return user.page("Reliability")


def test_from_the_preview_to_exported_loads(user, page, tmp_path):
    assert any(name.startswith("Preview") for name in page.exceedance.curve.series)
    user.type(page.question.field("moment_threshold"), "13000")
    user.type(page.estimator.field("level_samples"), "100")
    user.type(page.estimator.field("repeats"), "2")
    user.type(page.estimator.field("check_samples"), "200")
    user.click(page.bar.run_button)
    assert "root moment reaches 13\u202f000 kN m with probability" in page.answer.sentence.text()
    drawn = {"Subset simulation", "95 % band", "Repeats", "Monte Carlo", "Threshold", "Answer"}
    assert drawn <= set(page.exceedance.curve.series)
    assert len(page.exceedance.levels.series) == len(user.project.result(RELIABILITY).levels) > 1
    assert page.sample.peak.series["Root moment"].ys[0].max() >= 13_000
    user.paths.append(tmp_path / "loads.csv")
    user.click(page.loads.export_button)
    assert "13 000 kN m" in (tmp_path / "loads.csv").read_text()
    user.type(page.wind.field("speed"), "16")
    assert page.answer.stale.isVisible() and page.bar.run_button.text() == "Run"


def test_the_preview_passes_on_the_doubts_about_the_model_alone(page):
    (warning,) = page.answer.warnings
    assert warning.startswith("A record of 40 s")


def test_cancel_keeps_the_streamed_levels_and_resume_goes_on(user, page, qtbot):
    user.type(page.question.field("moment_threshold"), "1e6")
    user.type(page.estimator.field("max_levels"), "30")
    user.click(page.bar.run_button, wait=False)
    qtbot.waitUntil(lambda: "Level 1" in page.exceedance.levels.series, timeout=120_000)
    assert page.answer.sentence.text().startswith("So far")
    user.click(page.bar.cancel_button)
    kept = user.project.result(RELIABILITY)
    assert not kept.finished and page.bar.run_button.text() == "Resume"
    user.click(page.bar.run_button, wait=False)
    qtbot.waitUntil(lambda: len(page.exceedance.levels.series) > len(kept.levels), timeout=120_000)
    user.click(page.bar.cancel_button)
    later = user.project.result(RELIABILITY)
    assert later.evaluations > kept.evaluations and later.levels[0] == kept.levels[0]
