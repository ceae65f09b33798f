import numpy as np
import pytest
from PySide6.QtGui import QImage, QPainter

from gui.pdf.canvas import DOTS, Canvas
from gui.pdf.coverage import COVERAGE_HEIGHT, draw_coverage
from solver.presentation.coverage_figure import cell_edges
from solver.studies.coverage.coverage import section_coverage


def test_the_map_ends_at_the_outermost_stations():
    assert cell_edges(np.array([0, 10, 30.0])).tolist() == [0, 5, 20, 30]
    assert cell_edges(np.zeros(1)).tolist() == [0, 0.5]


@pytest.mark.parametrize("stations", [1, 3])
def test_the_printed_map_is_blue_in_flap_and_red_in_an_untested_edge(build, qapp, stations):
    project = build.with_test(build.blade(), "flap")
    flap = project.targets.flap
    flap = flap.replace(position=flap.position[:stations], amplitude=flap.amplitude[:stations])
    found = section_coverage(project.updated({"targets.flap": flap}))
    image = QImage(595, int(COVERAGE_HEIGHT), QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.scale(1 / DOTS, 1 / DOTS)
        draw_coverage(Canvas(painter), found.replace(test=1.5 * found.test), 0)
    in_flap, in_edge = image.pixelColor(110, 189), image.pixelColor(110, 99)
    assert in_flap.blue() > in_flap.red()
    assert in_edge.red() > in_edge.blue()
