"""Static line tensions against MoorPy."""

import numpy as np
import pytest
from moorpy.Catenary import catenary as moorpy_catenary

from solver.offshore.catenary import catenary
from solver.offshore.lines import add_mooring_load, initial_lines, submerged_weight
from solver.studies.examples.catalogue import load_example


def moorpy_pulls(span, height, length, weight, stiffness):
    *_, pull, lift, _ = moorpy_catenary(span, height, length, stiffness, weight, CB=0, Tol=1e-8)
    return -pull, -lift


@pytest.mark.parametrize(("model", "tolerance"), [("catenary", 1e-9), ("lumped", 0.0035)])
@pytest.mark.parametrize("surge", [-30, -15, 0, 15, 30])
def test_the_oc3_lines_at_an_offset(model, tolerance, surge):
    settings = load_example("floating-5mw").offshore.updated({"mooring.model": model})
    offset = surge * np.eye(6)[0]
    lines = initial_lines(settings.mooring, settings.sea, offset, 0.05)
    add_mooring_load(lines, offset, 0.05, np.zeros(6))
    for line, tension in zip(settings.mooring.lines, lines.tension, strict=True):
        span = np.hypot(line.anchor_x - line.fairlead_x - surge, line.anchor_y - line.fairlead_y)
        pulls = moorpy_pulls(
            span, 250, line.length, submerged_weight(line, settings.sea), line.stiffness
        )
        assert tension == pytest.approx(np.hypot(*pulls), rel=tolerance)


def test_random_lines_from_slack_to_taut():
    random = np.random.default_rng(5)
    for _ in range(60):
        length, weight, stiffness = 10 ** random.uniform([2, 1.5, 7.5], [3.3, 3.7, 9.5])
        angle, reach = random.uniform(0.1, 1.2), length * random.uniform(0.8, 1.02)
        line = (reach * np.cos(angle), reach * np.sin(angle), length, weight, stiffness)
        assert np.hypot(*catenary(*line, 0.0)) == pytest.approx(
            np.hypot(*moorpy_pulls(*line)), rel=1e-7
        )
