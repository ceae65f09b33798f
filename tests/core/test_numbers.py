import random

import pytest

from solver.core.errors import InputError
from solver.core.numbers import find_numbers, parse_number, parse_whole_number, read_number
from solver.core.units import format_number, grouped

SPELLINGS = {
    2e6: "2.000.000|2,000,000|2 000 000|2\u202f000\u202f000|2'000'000|2’000’000|2×10⁶|2·10^6|"
    "2 x 10^6|2*10**6|2e6|2.0E+06|2D6|200万|２００万|２００００００|2 Mio.|2M|2 million|20,00,000|"
    "2.000.000,0|2,000,000.00|2000k|2,0E6",
    2.5e6: "2,5 Mio.|2.5M|2,5×10⁶|250万|2.5百万|2,5 Millionen",
    1e7: "10⁷|10^7|1千万|1000万|10 000 000",
    12.5: "12p5|12,5|12.5|１２．５|+12.50",
    -0.125: "−0,125|-.125|-1.25e-1",
}
CASES = [(text, value) for value, texts in SPELLINGS.items() for text in texts.split("|")]


@pytest.mark.parametrize(("text", "value"), CASES)
def test_a_spelling_has_its_one_value_alone_and_in_a_title(text, value):
    assert parse_number(text) == value
    if text != "-.125":
        assert [each.value for each in find_numbers(f"N = {text}, m=12")] == [abs(value), 12]


@pytest.mark.parametrize(
    "text", ["", "1.2.3", "12,34,5", "2 00", "5 m", "nan", "1e999", "3²", "1-2"]
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


@pytest.mark.parametrize("parse", [parse_number, parse_whole_number])
def test_the_locale_settles_one_group_and_anything_else_is_refused(parse):
    assert parse("4.000", "comma", grouping=True) == parse("4,000", "point", grouping=True) == 4000
    assert parse("4,000", "comma") == parse("4.000", "point") == 4
    for text, decimal in (("4.000", None), ("4,000", None), ("4.000", "comma"), ("4,000", "point")):
        with pytest.raises(InputError, match="ambiguous: write 4000 or 4"):
            parse(text, decimal)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("issued 21.12.2026, rev 3.", [3]),
        ("5 kN at 61.5m and 12p5 M_x", [5, 61.5, 12.5]),
        ("B61.5m_flap_12,5m", [61.5, 12.5]),
        ("10 MN m, 3 Mass", [10, 3]),
        ("N=1.200", [None]),
        ("No.7", [7]),
    ],
)
def test_a_part_of_a_number_is_never_found(text, values):
    assert [each.value for each in find_numbers(text)] == values


def test_what_we_show_reads_back_under_any_locale():
    rng = random.Random(1)
    for _ in range(300):
        value = float(f"{rng.uniform(-1, 1) * 10 ** rng.randint(-6, 12):.4g}")
        assert "," not in (shown := format_number(value))
        assert read_number(shown, "point") == value
        assert parse_whole_number(grouped(whole := round(value)), "comma", True) == whole


def test_the_mark_in_a_mantissa_is_a_decimal_mark_under_any_locale():
    assert parse_number("1.234E+09", "comma", True) == parse_number("1,234e9", "point", True)
    assert parse_number("1.234e9") == 1.234e9
