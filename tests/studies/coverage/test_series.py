from pathlib import Path

import numpy as np
import pytest

from solver.fatigue.directional import ANGLES
from solver.fatigue.spectrum import LoadChannel
from solver.formats.series.blocks import SampleBlock
from solver.formats.series.series_file import SeriesFile
from solver.studies.response.rainflow import count_channels
from solver.studies.rig.directional_series import DirectionalPass


@pytest.mark.parametrize(("rates", "readings"), [((100, 100), 1), ((100, 60), None)])
def test_flap_and_edge_are_paired_in_time_with_gaps_and_clocks_of_their_own(rates, readings):
    finished = []

    def read(chosen):
        time = np.arange(200 * rates[chosen[0]] + 1) / rates[chosen[0]]
        values = np.column_stack([np.cos(np.pi * time + at) for at in chosen])
        values[25] = np.nan
        for rows in np.array_split(np.arange(time.size), 3):
            yield SampleBlock(time[rows], values[rows], rows[-1] / time.size)
        finished.append(chosen)

    names = ["flap", "edge"]
    series = SeriesFile(Path("a"), tuple(names), ("N m",) * 2, read, clocks=rates)
    directions = DirectionalPass(
        series, [LoadChannel(name=n, direction=n, position=0) for n in names], 0
    )
    counted = count_channels(directions.watched, names, 10)
    loads = directions.loads([each.duration for each in counted], None)
    expected = np.abs(np.cos(ANGLES) + np.exp(1j) * np.sin(ANGLES))
    found = loads.equivalent_amplitude(ANGLES, np.full(12, 10), 100)
    assert found[0] == pytest.approx(expected, rel=2e-3)
    assert readings in (None, len(finished))
