import numpy as np
import pytest

from solver.core.errors import InputError
from solver.formats.series.wave_record import read_wave_record


def table(folder, heading, times, *columns):
    path = folder / "sea.csv"
    rows = (",".join(map(str, row)) for row in zip(times, *columns, strict=True))
    path.write_text("\n".join([heading, *rows]))
    return path


TIME = 100 + 0.5 * np.arange(20)


def test_the_elevation_is_found_among_other_channels(tmp_path):
    path = table(tmp_path, "time [s],wind [m/s],Wave elevation [mm]", TIME, TIME, 10 * TIME)
    record, notes = read_wave_record(path)
    assert (record.time_step, record.duration, notes) == (0.5, 9.5, ())
    assert record.elevation == pytest.approx(TIME / 100)


def test_a_doubtful_channel_is_asked_for(tmp_path):
    path = table(tmp_path, "time [s],probe A,probe B [m/s]", TIME, TIME, TIME)
    with pytest.raises(InputError, match="which of probe A, probe B"):
        read_wave_record(path)
    assert "taken to be in metres" in read_wave_record(path, "probe A")[1][0]
    with pytest.raises(InputError, match="m/s, which is not a length"):
        read_wave_record(path, "probe B")


def test_one_lost_sample_is_bridged_and_a_gap_is_refused(tmp_path):
    time = np.delete(TIME, 5)
    record, _ = read_wave_record(table(tmp_path, "time [s],eta [m]", time, time))
    assert record.elevation == pytest.approx(TIME)
    path = table(tmp_path, "time [s],eta [m]", TIME, np.where(TIME == 103, np.nan, TIME))
    assert "1 of its samples" in read_wave_record(path)[1][-1]
    time = np.delete(TIME, [5, 6])
    with pytest.raises(InputError, match=r"sea.csv: the record jumps from 102 s to 103.5 s"):
        read_wave_record(table(tmp_path, "time [s],eta [m]", time, time))
