import random

import pytest

from solver.core.units import YEAR
from solver.formats.lab.loads.statements import statements_in
from solver.formats.lab.names import direction_in, position_in, stations_in


def said(text):
    return [
        (each.key, each.value, *filter(None, [each.direction]))
        for each in statements_in(text)
        if not each.is_guess
    ]


@pytest.mark.parametrize(
    ("text", "cycles", "exponent"),
    [
        ("N = 2.000.000, m = 12", 2e6, 12),
        ("N = 10 000 000, m = 12", 1e7, 12),
        ("N = 10⁷, m = 12", 1e7, 12),
        ("N = 5·10^6, m = 12", 5e6, 12),
        ("N = 2×10⁶; m = 9,5", 2e6, 9.5),
        ("N=5M, m=12", 5e6, 12),
        ("N = 500k, m=12", 5e5, 12),
        ("N = 2'000'000, m = 12", 2e6, 12),
        ("N [-] = 500.000, m [-] = 10", 5e5, 10),
        ("2 000 000 cycles; m=12", 2e6, 12),
        ("S/N = 1042, 5e6 cycles, m=12", 5e6, 12),
        ("Nref: 1e7, Wöhler exponent: 12", 1e7, 12),
        ("for 1,000,000 cycles with slope = 9.5", 1e6, 9.5),
        ("5 million equivalent load cycles, S-N slope of 1/14", 5e6, 14),
        ("IEC 61400-23 N0=1e7 m=10", 1e7, 10),
        ("DEL_2Mcycles_m10", 2e6, 10),
        ("DEL_N1e7_m10", 1e7, 10),
        ("Cycles (N): 1,0E+07; S-N slope (m): 10", 1e7, 10),
        ("Lastspielzahl 2,5 Mio., Wöhlerexponent k = 9", 2.5e6, 9),
        ("3 Millionen Lastwechsel, Neigung der Wöhlerlinie 14", 3e6, 14),
        ("Antal cykler: 5 mio., Wöhler-hældning 12", 5e6, 12),
        ("循环次数 N=200万, m=12", 2e6, 12),
        ("等效循环次数：１×１０⁷，S-N曲线斜率为10", 1e7, 10),
        ("N=2E6次 m=10", 2e6, 10),
    ],
)
def test_n_and_m_are_read_whole(text, cycles, exponent):
    assert said(text) == [("cycles", cycles), ("exponent", exponent)]


@pytest.mark.parametrize(
    "text",
    [
        "Blade length 61.5 m = 100 %",
        "Moments in kN m: 15 stations",
        "Test frequency 1 Hz, n = 12 rpm",
        "Weibull k = 2, shear exponent 0.2",
        "P/N: 4711000, Rev 3, 2024-05-01, project 120000",
        "m = 17740 kg",
        "M36 bolts, n = 96",
    ],
)
def test_other_numbers_state_nothing(text):
    assert said(text) == []


@pytest.mark.parametrize(
    "text",
    [
        "Flap: N=2e6; Edge: N=5e6",
        "Flap N=2e6 Edge N=5e6",
        "N=2e6 (flap), N=5e6 (edge)",
        "N_flap = 2e6, N_edge = 5e6",
        "N: flap 2e6, edge 5e6",
        "N (flap/edge) = 2e6/5e6",
        "Flap and edge loads: N = 2e6 (flap), 5e6 (edge)",
        "2e6 cycles flapwise, 5e6 cycles edgewise",
        "Schlag 2 Mio. Lastspiele, Schwenk 5 Mio. Lastspiele",
        "flapvis: 2 mio. cykler; kantvis: 5 mio. cykler",
        "挥舞方向循环次数：200万次，摆振方向循环次数：500万次",
    ],
)
def test_each_value_goes_with_its_direction(text):
    assert said(text) == [("cycles", 2e6, "flap"), ("cycles", 5e6, "edge")]


def test_every_value_of_a_list_is_kept():
    assert said("m = 10 (glass), 14 (carbon)") == [("exponent", 10), ("exponent", 14)]
    assert said("m = 10, 3 blades, 20 years") == [("exponent", 10), ("life", 20 * YEAR)]
    assert said("N = 2.000.00") == [("cycles", None)]


def test_any_spelling_of_n_survives_any_neighbours():
    draw = random.Random(13)
    others = ["m = 10", "blade 61.5 m", "Rev 2", "2024-05-01", "20 years", "R = -1", "S/N 1042"]
    for _ in range(200):
        count = draw.randrange(5, 500) * 100_000
        number = draw.choice(
            [f"{count:,}".replace(",", mark) for mark in ",. '"]
            + [f"{count:.2e}", f"{count / 1e6:g} million", f"{count / 1e4:g}万", str(count)]
        )
        parts = [*draw.sample(others, 3), draw.choice(["N = {}", "Neq={}", "{} cycles"])]
        draw.shuffle(parts)
        text = draw.choice([", ", "; "]).join(parts).format(number)
        assert [each for each in said(text) if each[0] == "cycles"] == [("cycles", count)], text


@pytest.mark.parametrize(
    "text",
    [
        "flap_12_5m",
        "flap_12p5m",
        "B61.5m_flap_12.5m",
        "Blade 61.5 m, flap, section 12.5 m",
        "61.5 m blade, 12.5 m",
        "flap 12.5 m, m = 12",
        "12,5 m from root",
        "Schnitt bei 12.500 mm",
        "61.5米叶片 截面12.5米",
    ],
)
def test_a_station_is_told_from_other_lengths(text):
    assert position_in(text) == 12.5


def test_a_doubtful_station_has_both_readings():
    assert {each.value for each in stations_in("flap_2_10m")} == {2.1, 10}
    assert position_in("run_3_5m") is position_in("Blade 61.5 m") is None
    assert position_in("SG1_20m") == position_in("flap_01_20m") == 20


def test_directions_are_known_in_four_languages():
    assert {
        direction_in(each) for each in ("Schlagrichtung", "flapvis", "挥舞", "out-of-plane")
    } == {"flap"}
    assert {direction_in(each) for each in ("Schwenkversuch", "kantvis", "摆振", "MyEdge")} == {
        "edge"
    }
    assert {direction_in(each) for each in ("Zuschlag", "knowledge", "flap and edge")} == {None}
