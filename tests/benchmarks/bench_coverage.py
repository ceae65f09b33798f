"""What counting by direction adds to simulated targets, and the time of a coverage map."""

import time
from unittest.mock import patch

from solver.project.campaign import opened_for
from solver.project.slots.fatigue import SIMULATED_LOADS
from solver.studies.coverage.coverage import section_coverage
from solver.studies.examples.catalogue import load_example
from solver.studies.rig import lifetime_loads
from solver.studies.rig.targets import with_lifetime


def run(bench):
    project = load_example("nrel-5mw").updated({"targets.life.runs": 1})
    loads = lifetime_loads.simulate_lifetime(project)

    counting, count = [], lifetime_loads.count_directions

    def timed(moments):
        start, ranges = time.process_time(), count(moments)
        counting.append(time.process_time() - start)
        return ranges

    start = time.process_time()
    with patch.object(lifetime_loads, "count_directions", timed):
        lifetime_loads.simulate_lifetime(project, workers=1)
    share = sum(counting) / (time.process_time() - start)
    bench.figure("counting by direction, of the CPU time of simulated targets", 100 * share, "%")
    bench.figure("loads by direction, 15 stations", loads.directional.ranges.nbytes / 1e3, "kB")
    project = with_lifetime(project, SIMULATED_LOADS, loads)
    project = opened_for(project, "edge").updated({"rig.layout": project.rig.layout})
    seconds = bench.seconds(lambda: section_coverage(project))
    bench.figure("coverage of two solved tests, 15 stations", 1e3 * seconds, "ms")
