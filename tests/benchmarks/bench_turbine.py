"""The controlled turbine against OpenFAST, on case B's wind."""

from solver.formats.series.bts import read_bts
from solver.response.run import summarise
from solver.studies.examples.nrel_5mw import land_turbine
from solver.studies.response.campbell import campbell
from solver.studies.response.controlled import controlled_run
from solver.studies.response.curves import curves

OPENFAST_SECONDS = 85.0


def run(bench):
    field = read_bts(bench.shared_data / "openfast/Wind/kaimal_15mps_classB.bts")
    project = land_turbine().updated({"operation.mode": "controlled"})
    project = project.replace(wind=project.wind.with_record(field))
    seconds = bench.seconds(lambda: controlled_run(project, field), repeats=15)
    bench.figure(
        "controlled run of 660 s, with loads at 21 stations, one core", 1e3 * seconds, "ms"
    )
    ratio = bench.reference_seconds(OPENFAST_SECONDS) / seconds
    bench.figure("  times faster than OpenFAST", ratio, "x", at_least=1500)
    finished = controlled_run(project, field)
    statistics = bench.seconds(lambda: summarise(finished))
    bench.figure("  its statistics and rainflow counts", 1e3 * statistics, "ms")

    edits = (project.updated({"turbine.rated_power": 5e6 - step}) for step in range(1, 100))
    for name, job in (
        ("the first run after an edit, with tuning and tables", lambda p: controlled_run(p, field)),
        ("steady curves after an edit", curves),
        ("Campbell diagram after an edit", campbell),
    ):
        bench.figure(name, 1e3 * bench.seconds(lambda job=job: job(next(edits))), "ms")
