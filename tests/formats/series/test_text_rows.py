import numpy as np
import pytest

from solver.core.errors import Cancelled
from solver.core.progress import Progress
from solver.formats.series import text_rows
from tests.formats.samples import rows


def read(path):
    layout = text_rows.sniff_log(path)
    return layout, np.concatenate(list(text_rows.read_row_blocks(layout)))


@pytest.mark.parametrize(
    ("gap", "mark", "encoding"), [(",", ".", "utf-8"), (";", ",", "cp1252"), ("\t", ",", "utf-16")]
)
def test_blocks_join_to_the_whole_log(tmp_path, monkeypatch, gap, mark, encoding):
    monkeypatch.setattr(text_rows, "_BLOCK_CHARACTERS", 30_000)
    values = np.random.default_rng(1).normal(size=(5000, 3)).round(5)
    lines = rows(*values.T, gap=gap).replace(".", mark).splitlines()
    lines[700] = gap.join(["1", "", "over"])
    lines.insert(3000, "Logging resumed")
    values[700] = 1, np.nan, np.nan
    head = ["Rig 2", gap.join(["Time", "G1", "G2"]), gap.join(["s", "µm/m", "µm/m"])]
    (path := tmp_path / "log.txt").write_text("\n".join(head + lines), encoding=encoding)
    layout, found = read(path)
    assert [(each.name, each.unit) for each in layout.headings[:2]] == [
        ("Time", "s"),
        ("G1", "µm/m"),
    ]
    np.testing.assert_array_equal(found, values)
    with pytest.raises(Cancelled):
        list(text_rows.read_row_blocks(layout, progress=Progress(is_cancelled=lambda: True)))


@pytest.mark.parametrize(
    "stamps",
    [
        ("2026-01-02T23:59:59.5", "2026-01-03T00:00:01"),
        ("02.01.2026 23:59:59,5", "03.01.2026 00:00:01"),
        ("1/2/2026 11:59:59.5 PM", "1/3/2026 12:00:01 AM"),
        ("02/01/2026 23:59:59.5", "03/01/2026 00:00:01"),
    ],
)
def test_dates_become_seconds_and_a_dead_gauge_is_nan(tmp_path, stamps):
    (path := tmp_path / "log.csv").write_text(f"Time;A;B\n{stamps[0]};;1\n{stamps[1]};;2\n")
    _, found = read(path)
    np.testing.assert_array_equal(found[1] - found[0], [1.5, np.nan, 1])
