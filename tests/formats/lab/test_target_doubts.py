"""Words around a target table that may change its loads make the plan a draft."""

import pytest

from solver.core.errors import InputError
from solver.core.units import YEAR
from tests.formats.lab.test_target_meaning import TABLE, asked, basis, drafted, read

TITLE = "Flapwise, N = 2e6, m = 10\n"


def with_comment(text):
    return f"{TITLE}position [m],amplitude [kNm],Comment\n0,2400,\n10,1400,{text}\n20,600,\n"


def assumed(found):
    return " ".join(each.note for each in found.origins.values() if each.sets_load)


@pytest.mark.parametrize(
    "text", ["range not amplitude", "add 10%", "edgewise", "changed to 1500", "Schwingbreite"]
)
def test_a_comment_that_may_change_the_load(text):
    found = read(with_comment(text))
    assert text in assumed(found)
    assert text in " ".join(found.accounts[0].unused)


@pytest.mark.parametrize("text", ["max chord", "flap gauge here", "tolerance ±5%"])
def test_a_harmless_comment_is_only_listed(text):
    found = read(with_comment(text))
    assert not drafted(found)
    assert text in " ".join(found.accounts[0].unused)


@pytest.mark.parametrize(
    "line",
    [
        "Rev B: root value changed to 2650",
        "Stations measured from the stand face",
        "The adapter is 0.8 m long",
        "叶根弯矩改为2650",
        "#30,100",
    ],
)
def test_a_note_that_may_change_the_load(line):
    assert line in assumed(read(f"{TITLE}{TABLE}{line}\n"))


@pytest.mark.parametrize("name", ["RMS amplitude", "Allowable amplitude", "均方根幅值"])
def test_a_heading_with_a_doubtful_word(name):
    assert name in assumed(read(TITLE + TABLE.replace("amplitude", name)))


@pytest.mark.parametrize(
    "text",
    [
        "Flapwise, N = 2e6 half cycles, m = 10\n" + TABLE,
        "Flapwise, N = 2e6 reversals, m = 10\n" + TABLE,
        "Flap, m = 10\nz [m],amplitude [kNm],half cycles\n0,2400,2e6\n9,900,2e6\n",
    ],
)
def test_an_n_in_half_cycles_is_halved(text):
    found = read(text)
    assert basis(found) == {"flap": (1e6, 10)}
    assert drafted(found) == {"flap.cycles"}


def test_two_slopes_in_a_title_are_a_question():
    text = "Flapwise, N = 2e6, m = 10 (glass), m = 14 (carbon spar)\n" + TABLE
    assert asked(text) == "--exponent"
    assert basis(read(text, exponent=14)) == {"flap": (2e6, 14)}


def test_torsion_is_not_taken_as_flap():
    text = "Torsion, N = 2e6, m = 10\n" + TABLE
    with pytest.raises(InputError, match="speaks of torsion"):
        read(text)
    assert "Torsion" in assumed(read(text, told="flap"))


def test_decanewton_metres():
    assert read(TITLE + TABLE.replace("kNm", "daNm")).tables["flap"].amplitude[0] == 24_000


LIST = "position [m],range [kNm],count\n0,2000,9e6\n0,5000,1e6\n"


@pytest.mark.parametrize(
    ("title", "life", "times"),
    [
        ("Counts per month", 20, 240),
        ("Lastspiele pro Woche", 20, 20 * 365.25 / 7),
        ("每月循环次数", 20, 240),
        ("counts for 5 years", 25, 5),
        ("counts for 5 years, design life 25 years", None, 5),
        ("cycles in 20 years", None, 1),
    ],
)
def test_counts_of_a_period_are_scaled_to_the_life(title, life, times):
    text = f"Flap, m = 10, {title}\n{LIST}"
    counts = read(text, life=life and life * YEAR).tables["flap"].spectrum.counts
    assert counts.sum() == pytest.approx(1e7 * times)
    if life:
        assert asked(text) == "--life"


def test_the_rest_of_a_title_is_accounted_for():
    assert "12 m/s only" in assumed(read(f"Flap, m = 10, DLC 1.2 at 12 m/s only\n{LIST}"))
    assert "from Anna" in read(f"Flap, m = 10, from Anna\n{LIST}").accounts[0].unused[0]


def test_a_life_in_years_is_not_taken_as_seconds():
    with pytest.raises(InputError, match="Design life"):
        read(TABLE, life=20)
