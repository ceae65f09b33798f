import numpy as np
import pytest
from openfast_io.FAST_reader import InputReader_OpenFAST

from solver.formats.options import ImportOptions
from solver.formats.sources import read_source
from tests.formats import samples


def read_with_openfast_io(path):
    reader = InputReader_OpenFAST()
    reader.fst_vt["ElastoDynBlade"] = [{}]
    reader.read_ElastoDynBlade(str(path))
    return reader.fst_vt["ElastoDynBlade"][0]


@pytest.mark.parametrize("name", ["blade.csv", "blade.xlsx"])
def test_a_table_reads_back_whole(spanwise, tmp_path, name):
    source = samples.write(tmp_path, samples.hawc2())
    spanwise.json("export", source, "--out", tmp_path / name)
    before, after = (read_source(path).blade for path in (source, tmp_path / name))
    samples.assert_is_sample(after)
    for column in ("twist", "chord", "flap_shear", "edge_shear"):
        np.testing.assert_allclose(getattr(after, column), getattr(before, column), rtol=1e-11)


def test_openfast_io_reads_the_elastodyn_file(spanwise, tmp_path):
    source = samples.write(tmp_path, samples.beamdyn())
    data = spanwise.json("export", source, "--out", path := tmp_path / "blade.dat")
    assert "no shear" in str(data["warnings"])
    blade = read_with_openfast_io(path)
    names = ("BlFract", "StrcTwst", "BMassDen", "FlpStff", "EdgStff")
    expected = (samples.FRACTION, samples.TWIST, samples.MASS, samples.FLAP, samples.EDGE)
    np.testing.assert_allclose([blade[name] for name in names], expected, rtol=1e-6)
    assert (blade["BldEdDmp1"], blade["AdjBlMs"]) == (0.5, 1)


def test_mode_shapes_are_those_of_a_uniform_cantilever(spanwise, tmp_path):
    columns = [[0, 10, 10, 20], [100] * 4, [1e8] * 4, [4e8] * 4]
    source = samples.write(tmp_path, {"beam.csv": samples.table(columns=columns)})
    spanwise.json("export", source, "--out", path := tmp_path / "beam.dat")
    blade, x = read_with_openfast_io(path), np.linspace(0, 1, 11)
    assert (np.diff(blade["BlFract"]) > 0).all()
    for name, root in (("BldFl1Sh", 1.875104), ("BldEdgSh", 1.875104), ("BldFl2Sh", 4.694091)):
        ratio = (np.cosh(root) + np.cos(root)) / (np.sinh(root) + np.sin(root))
        exact = (
            np.cosh(root * x) - np.cos(root * x) - ratio * (np.sinh(root * x) - np.sin(root * x))
        )
        fitted = np.polynomial.polynomial.polyval(x, [0, 0, *blade[name]])
        assert fitted == pytest.approx(exact / exact[-1], abs=9e-4)
        assert sum(blade[name]) == pytest.approx(1, abs=1e-7)


def test_the_older_form_and_the_guard_on_the_source(spanwise, tmp_path):
    source = samples.write(tmp_path, {"blade.csv": samples.table()})
    spanwise.json(
        "export", source, "--out", path := tmp_path / "old.dat", "--format", "elastodyn-4"
    )
    assert "PitchAxis" in path.read_text()
    samples.assert_is_sample(read_source(path, ImportOptions(length=40)).blade)
    assert "overwrite" in spanwise.refusal("export", source, "--out", source)
