"""The quality and speed of a static plan, and the time of one step of a drag."""

from solver import evaluate_static, plan_static
from tests.static.cases import project_of, smooth_targets, tapered


def run(bench):
    limits = {"saddles": 6, "anchor_distance": 25, "saddle_mass": 800}
    for pull in ("down", "sideways", "up"):
        project = project_of(tapered(), limits, pull=pull, targets=smooth_targets())
        name = f"six saddles on a 100 m blade, pulled {pull}"
        seconds = bench.seconds(lambda project=project: plan_static(project), repeats=3)
        bench.figure(f"{name}: search", seconds, "s", at_most=2)
        planned = project.replace(static=plan_static(project))
        bench.figure(f"{name}: overload", 100 * evaluate_static(planned).overload, "%", at_most=3)
    bench.figure("one evaluation", 1e3 * bench.seconds(lambda: evaluate_static(planned)), "ms")
