from datetime import UTC, datetime, timedelta

import numpy as np
import openpyxl
import pytest

from solver.core.errors import InputError
from solver.formats.options import ImportOptions, NeedsChoice
from solver.formats.series.blocks import joined
from solver.formats.series.reader import is_time_series, open_series_file, read_series
from solver.formats.series.text import rows as text_rows
from tests.formats.samples import rows

START = datetime(2026, 3, 14, 23, 59, 30, tzinfo=UTC)
TIME = np.arange(600) / 10
SIGNAL = np.round(1000 * np.sin(np.pi * TIME), 2)
MOMENTS = [START + timedelta(seconds=each) for each in TIME]


@pytest.fixture
def log(tmp_path):
    def write(head, times, gap=",", name="log.csv", **options):
        lines = [f"{time}{gap}{value:.2f}" for time, value in zip(times, SIGNAL, strict=True)]
        (tmp_path / name).write_text("\n".join([head, *lines, ""]), encoding="utf-8")
        return open_series_file(tmp_path / name, ImportOptions(**options))

    return write


def check(series_file, start=START, name="M", unit="kNm", within=2e-5):
    series = read_series(series_file)
    assert (series.names, series.units) == ((name,), (unit,))
    np.testing.assert_array_equal(series[name], SIGNAL)
    np.testing.assert_allclose(series.time - series.time[0], TIME, rtol=0, atol=within)
    assert series_file.rate() == pytest.approx(10, rel=1e-3)
    assert series_file.start == (start and pytest.approx(start.timestamp(), rel=0, abs=1e-3))
    return series


@pytest.mark.parametrize(
    ("gap", "mark", "encoding", "end"),
    [(",", ".", "utf-8", "\n"), (";", ",", "cp1252", "\r"), ("\t", ",", "utf-16", "\r\n")],
)
def test_blocks_join_to_the_whole_log(tmp_path, monkeypatch, gap, mark, encoding, end):
    monkeypatch.setattr(text_rows, "_BLOCK_BYTES", 30_001)
    values = np.random.default_rng(1).normal(size=(5000, 3)).round(5)
    values[:, 0] = np.arange(5000) / 8
    lines = rows(*values.T, gap=gap).replace(".", mark).splitlines()
    lines[800] = gap.join(["100", "", "over"])
    lines.insert(3000, "Logging resumed")
    values[800] = 100, np.nan, np.nan
    head = ["Rig 2", gap.join(["Time", "G1", "G2"]), gap.join(["s", "µm/m", "µm/m"])]
    (path := tmp_path / "log.txt").write_bytes(end.join(head + lines).encode(encoding))
    series = read_series(path)
    assert (series.names, series.units) == (("G1", "G2"), ("µm/m", "µm/m"))
    np.testing.assert_array_equal(np.column_stack([series.time, series.values]), values)
    later = [block.values for block in open_series_file(path).blocks(["G2"], 4321)]
    np.testing.assert_array_equal(np.concatenate(later)[:, 0], values[4321:, 2])


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%dT%H:%M:%S.%fZ", "%Y-%m-%d %H:%M:%S.%f UTC", "%Y/%m/%d %H:%M:%S.%f"),
        *("%d.%m.%Y %H:%M:%S,%f", "%d.%m.%y %H:%M:%S.%f", "%d-%m-%Y %H.%M.%S.%f"),
        *("%m/%d/%Y %I:%M:%S.%f %p", "%d/%m/%Y %H:%M:%S:%f", "%m/%d/%y %H:%M:%S.%f"),
        *("%d-%b-%Y %H:%M:%S.%f", "%b %d, %Y %H:%M:%S.%f", "%d. März %Y %H:%M:%S.%f"),
        *("%a %b %d %H:%M:%S.%f %Y", "%Y年%m月%d日 %H:%M:%S.%f", "%Y%m%d_%H%M%S.%f"),
        *("%H:%M:%S.%f %d.%m.%Y", "%d.%m.%Y %H:%M:%S"),
    ],
)
def test_stamps_in_local_spellings_across_midnight(log, form):
    check(log("Time;M [kNm]", [each.strftime(form) for each in MOMENTS], ";"))


@pytest.mark.parametrize(
    ("head", "form", "gap"),
    [
        ("Date,Time,M [kNm]", "%Y-%m-%d,%H:%M:%S.%f", ","),
        ("Uhrzeit;Datum;M [kNm]", "%H:%M:%S;%d.%m.%Y", ";"),
        ("Date Time M[kNm]", "%Y-%m-%d %H:%M:%S.%f", " "),
        ("Timestamp M[kNm]", "%Y-%m-%d %H:%M:%S.%f", " "),
    ],
)
def test_a_date_and_a_time_in_two_columns(log, head, form, gap):
    check(log(head, [each.strftime(form) for each in MOMENTS], gap))


def test_a_time_zone_is_taken_off(log):
    stamps = [(each + timedelta(hours=2)).strftime("%FT%T.%f+02:00") for each in MOMENTS]
    check(log("Time,M [kNm]", stamps))


@pytest.mark.parametrize("form", ["%H:%M:%S.%f", "%I:%M:%S.%f %p", "%M:%S.%f", "%H:%M:%S"])
def test_a_clock_with_no_date_runs_on_at_midnight(log, form):
    check(log("Time,M [kNm]", [each.strftime(form) for each in MOMENTS]), None)


def test_day_and_month_are_settled_by_the_data_or_doubted(log):
    noon = datetime(2026, 3, 4, 12, tzinfo=UTC)
    for start, name, options in (
        (noon.replace(hour=23, minute=59, second=30), "a.csv", {}),
        (noon, "rig_2026-03-04.csv", {}),
        (noon, "a.csv", {"date_order": "mdy"}),
    ):
        stamps = [f"{start + timedelta(seconds=each):%m/%d/%Y %T.%f}" for each in TIME]
        series_file = log("Time,M [kNm]", stamps, name=name, **options)
        assert series_file.date_doubt is None
        check(series_file, start)
    doubt = log("Time,M [kNm]", stamps).date_doubt
    assert [text.partition(": ")[2] for text in doubt.choices.values()] == [
        "03 April 2026",
        "04 March 2026",
    ]


UNIX = START.timestamp() + TIME


@pytest.mark.parametrize(
    ("head", "times", "start", "note"),
    [
        ("Tid [s]", TIME, None, None),
        ("Messdauer [s]", TIME, None, None),
        ("time_ms", TIME * 1000, None, None),
        ("Zeit in min", TIME / 60, None, None),
        ("t (µs)", TIME * 1e6, None, None),
        ("Time", (86_370 + TIME) % 86_400, None, None),
        ("Time", 46_085 + TIME, None, None),
        ("time [d]", np.round(UNIX / 86_400 + 25_569, 10), START, None),
        ("Time", np.round(UNIX / 86_400 + 25_569, 10), START, "serial date"),
        ("Time", UNIX / 86_400 + 719_529, START, "serial date"),
        ("Time", np.round(0.5 + TIME / 86_400, 11), None, "days"),
        ("Time [unix]", UNIX, START, None),
        ("Time", UNIX + 2_082_844_800, START, None),
        ("timestamp", np.round(UNIX * 1e3).astype(int), START, "milliseconds"),
        ("timestamp", np.round(UNIX * 1e3).astype(int) * 10**6, START, "nanoseconds"),
    ],
)
def test_numeric_time_in_any_unit(log, head, times, start, note):
    warnings = check(log(f"{head},M [kNm]", times), start).warnings
    assert [note in each for each in warnings] == [True] * bool(note)


def test_a_time_that_may_be_milliseconds_is_asked_about(log, tmp_path):
    with pytest.raises(NeedsChoice, match="seconds or milliseconds; give --time-unit"):
        log("Time,M [kNm]", 100 * np.arange(600))
    check(open_series_file(tmp_path / "log.csv", rate=10), None)
    check(log("Time,M [kNm]", 100 * np.arange(600), time_unit="ms"), None)


def test_the_time_column_can_be_chosen_and_a_temperature_is_not_one(log):
    check(log("x,M [kNm]", TIME, columns={"time": "1"}), None)
    assert not log("T [degC],M [kNm]", 20 + TIME).has_time
    assert not log("T,M [kNm]", 20 + np.sin(TIME)).has_time
    with pytest.raises(InputError, match='line 2: "Time" holds "day 0", which is not a time'):
        log("Time,M [kNm]", ["day 0"] * 600)


def test_a_coarse_clock_keeps_its_gaps_in_any_blocks(log, monkeypatch):
    monkeypatch.setattr(text_rows, "_BLOCK_BYTES", 1000)
    true = TIME + 0.3 + 100.4 * (TIME >= 30)
    stamps = [f"{START + timedelta(seconds=each):%F %T}" for each in true]
    series_file = log("Time,M", stamps)
    np.testing.assert_allclose(read_series(series_file).time, true, atol=1e-6)
    later = joined(list(series_file.blocks(["M"], 345)))
    np.testing.assert_allclose(
        [later.time, later.values[:, 0]], [true[345:], SIGNAL[345:]], atol=1e-6
    )


def test_rows_of_statistics_below_the_samples_are_left_out(log):
    path = log("Time,M [kNm]", TIME).path
    path.write_text(path.read_text() + "Sum,123456\n")
    assert "no readable time" in check(open_series_file(path), None).warnings[0]


def test_a_growing_log_cut_anywhere_gives_only_whole_rows(log):
    path = log("Time,M [kNm]", TIME).path
    whole = path.read_bytes()
    for size in range(len(whole) - 16, len(whole) + 1):
        path.write_bytes(whole[:size])
        series = read_series(open_series_file(path, growing=True))
        assert (series["M"].tolist(), series.warnings) == (
            SIGNAL[: whole[:size].count(b"\n") - 1].tolist(),
            (),
        )


@pytest.mark.parametrize("gap", [",", " "])
@pytest.mark.parametrize(
    "marker",
    [
        "-9999",
        "-9999.9",
        "-1000000",
        "9.9E+37",
        "-1e37",
        "99999",
        "******",
        "NAN",
        "OVER",
        "#N/A",
        "1.#INF",
    ],
)
def test_overflow_markers_are_not_samples(tmp_path, marker, gap):
    cells, lost = SIGNAL.astype(str), [0, 77, 300, 301, 302, 599]
    cells[lost] = marker
    lines = (f"{time}{gap}{cell}{gap}5\n" for time, cell in zip(TIME, cells, strict=True))
    (tmp_path / "a.txt").write_text(f"Time{gap}M{gap}N\n{''.join(lines)}")
    series = read_series(tmp_path / "a.txt")
    assert np.flatnonzero(series["M"] != SIGNAL).tolist() == lost
    assert np.isnan(series["M"][lost]).all()
    assert (series["N"] == 5).all()


def test_a_spreadsheet_s_negative_numbers(tmp_path):
    (tmp_path / "a.csv").write_text("Time;M\n0;1,5\n1;(2,5)\n2;3,5-\n")
    assert read_series(tmp_path / "a.csv")["M"].tolist() == [1.5, -2.5, -3.5]


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("time,101,102", "{0},5,{1}"),
        ("time [s],a,Test time [h],102", "{0},5,100.{2},{1}"),
        ("Time,State,Mode,Alarm,102", "14-Mar-2026 10:00:{0:06.3f},RUN,auto,no,{1}"),
        ("Time,a,b,c,102", "{0},****,****,****,{1}"),
    ],
)
def test_other_columns_do_not_hide_the_headings_or_the_clock(tmp_path, head, row):
    lines = map(row.format, TIME, SIGNAL, np.arange(600) // 100)
    (tmp_path / "a.csv").write_text("\n".join([head, *lines, ""]))
    series = read_series(tmp_path / "a.csv", ["102"])
    np.testing.assert_allclose([series.time, series["102"]], [TIME, SIGNAL], atol=1e-6)


def test_toa5(log):
    head = '"TOA5","Rig","CR6","1","os","CPU:a.CR6","5","Fast"\n"TIMESTAMP","RECORD","M"\n'
    head += '"TS","RN","kNm"\n"","","Smp"'
    stamps = [f'"{each:%F %T.%f}'.rstrip("0").rstrip(".") + '"' for each in MOMENTS]
    stamps[300] = '"2026-03-14 24:00:00"'
    check(log(head, [f"{stamp},{n}" for n, stamp in enumerate(stamps)], name="a.dat"))


CATMAN = "HBM_CATMAN_DATAFILE_40\n\n14.03.2026\n23:59\nCHANNELS: 2\nSEPARATOR: 9\nMAXLINES: 600\n\n"
T0 = "T0 =14.03.2026 23:59:30"


def test_catman_text(log):
    names = "Time  1 - default sample rate\tM\ns\tkNm"
    head = f"{CATMAN}{names}\n{T0}\t{T0}\ndt =100 ms\tdt =100 ms\n0\t2\n-\tfg = 20 Hz\n"
    check(log(head, TIME, "\t", "a.asc"))
    check(log(names, TIME, "\t", "a.asc"), None)
    check(log(f"{CATMAN}M\nkNm\n{T0}\ndt =100 ms\n", [""] * 600, "", "a.asc"))


def test_catman_text_with_two_rates(tmp_path):
    head = "Time 1 - default sample rate\tM\tT\tTime 2 - slow sample rate\ns\tkNm\t°C\ts\n"
    head += "dt =100 ms\tdt =100 ms\tdt =1000 ms\tdt =1000 ms\n\n"
    slow = [f"{20 + n},5\t{n}" for n in range(61)] + ["\t"] * 539
    body = rows(TIME, SIGNAL, gap="\t").replace(".", ",").splitlines()
    (tmp_path / "a.asc").write_text(
        CATMAN + head + "".join(map("{}\t{}\n".format, body, slow)), "cp1252"
    )
    series = read_series(tmp_path / "a.asc")
    np.testing.assert_allclose(series.values, np.column_stack([SIGNAL, 20.5 + TIME]))
    assert read_series(tmp_path / "a.asc", ["T"]).time.tolist() == list(range(61))


def lvm(columns, x_runs_on, gap=0):
    text = f"LabVIEW Measurement\t\nSeparator\tTab\nX_Columns\t{columns}\nDate\t2026/03/14\n"
    text += "Time\t23:59:30\n***End_of_Header***\t\n\t\n"
    for first in range(0, 600, 200):
        late = first / 10 + gap * (first == 400)
        moment, x0 = (
            START + timedelta(seconds=late + 0.04 * bool(first) * (not gap)),
            late * x_runs_on,
        )
        text += (
            f"Channels\t1\t\nSamples\t200\t\nDate\t{moment:%Y/%m/%d}\t\nTime\t{moment:%T,%f}\t\n"
        )
        text += f"Y_Unit_Label\tkNm\t\nX0\t{x0}\t\nDelta_X\t0,1\t\n***End_of_Header***\t\t\n"
        text += "***Start_Special***\nPacket_Notes\n7\t8\n***End_Special***\nX_Value\tM\tComment\n"
        for n in range(200):
            x = "" if columns == "No" else f"{x0 + n / 10:f}"
            text += f"{x}\t{SIGNAL[first + n]:f}\n".replace(".", ",")
        text += "\t\n"
    return text


@pytest.mark.parametrize("x_runs_on", [False, True])
@pytest.mark.parametrize("columns", ["No", "One", "Multi"])
def test_lvm_segments(tmp_path, monkeypatch, columns, x_runs_on):
    monkeypatch.setattr(text_rows, "_BLOCK_BYTES", 700)
    (path := tmp_path / "a.txt").write_text(lvm(columns, x_runs_on))
    assert check(open_series_file(path)).warnings == ()
    path.write_text(lvm(columns, x_runs_on, gap=45)[:-9])
    series = read_series(path)
    np.testing.assert_allclose(series.time, (TIME + 45 * (TIME >= 40))[:-1], atol=1e-5)
    assert "cut off" in series.warnings[0]


def test_a_log_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Operator", "Li"])
    sheet = book.create_sheet("Data")
    for row in (["Rig 2"], [], ["Time", "M"], [None, "kNm"]):
        sheet.append(row)
    for moment, value in zip(MOMENTS, SIGNAL, strict=True):
        sheet.append([moment.replace(tzinfo=None), value])
    book.save(path := tmp_path / "a.xlsx")
    check(open_series_file(path))
    assert is_time_series(path)
    book.copy_worksheet(sheet)
    book.save(path)
    with pytest.raises(NeedsChoice, match="Data Copy"):
        open_series_file(path)
    check(open_series_file(path, ImportOptions(sheet="Data")))
