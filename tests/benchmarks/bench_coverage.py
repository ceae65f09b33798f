"""What counting by direction adds to simulated targets, and the time of a coverage map."""

from unittest.mock import patch

import numpy as np

from solver.fatigue.directional import ANGLES, EXPONENTS
from solver.project.campaign import opened_for
from solver.project.slots.fatigue import SIMULATED_LOADS
from solver.studies.coverage.coverage import section_coverage
from solver.studies.examples.catalogue import load_example
from solver.studies.rig import lifetime_loads
from solver.studies.rig.targets import with_lifetime


def _not_counted(moments):
    return np.zeros((moments.shape[1], ANGLES.size, EXPONENTS.size))


def run(bench):
    project = load_example("nrel-5mw").updated({"targets.life.runs": 1})
    loads = lifetime_loads.simulate_lifetime(project)

    def simulate():
        return bench.seconds(lambda: lifetime_loads.simulate_lifetime(project, workers=1), 3, False)

    counted = simulate()
    with patch.object(lifetime_loads, "count_directions", _not_counted):
        bench.figure("simulated targets, with directions over without", counted / simulate(), "x")
    bench.figure("loads by direction, 15 stations", loads.directional.ranges.nbytes / 1e3, "kB")
    project = with_lifetime(project, SIMULATED_LOADS, loads)
    project = opened_for(project, "edge").updated({"rig.layout": project.rig.layout})
    seconds = bench.seconds(lambda: section_coverage(project))
    bench.figure("coverage of two solved tests, 15 stations", 1e3 * seconds, "ms")
