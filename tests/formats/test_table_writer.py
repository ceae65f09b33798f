import numpy as np
import pytest

from solver.formats.lab.layout import read_layout, write_layout
from solver.formats.models.blade_export import write_blade_table
from solver.formats.sources import read_source
from solver.formats.table_writer import DecimalCommaPath, escape_formula, unescape_formula
from solver.rig.layout import Fixture, Layout
from tests.formats import samples


@pytest.mark.parametrize("name", ["a.csv", "a.tsv", "a.txt", "a.xlsx"])
@pytest.mark.parametrize("form", [str, DecimalCommaPath])
def test_every_form_reads_back_unchanged(name, form, tmp_path):
    random, path = np.random.default_rng(13), form(tmp_path / name)
    for decimals in (0, 1, 3, 3, 6):
        values = np.round(random.uniform([1, 1], [60, 2000], (3, 2)), decimals)
        fixtures = [Fixture(kind="mass", position=at, mass=kg, name="a; b, c") for at, kg in values]
        write_layout(layout := Layout(fixtures=tuple(fixtures)), path)
        assert read_layout(path) == layout
    source = samples.write(tmp_path, {"blade.csv": samples.table()})
    write_blade_table(read_source(source).blade, path)
    samples.assert_is_sample(read_source(path).blade)


@pytest.mark.parametrize("text", ["=A1", "-5 m", "@a", "plain", "'quoted'", ""])
def test_escaping_is_undone(text):
    assert unescape_formula(escape_formula(text)) == text
