"""The floating turbine against OpenFAST's time for case D."""

import json

from solver.formats.series.bts import read_bts
from solver.formats.series.wave_record import read_wave_record
from solver.studies.examples.catalogue import load_example
from solver.studies.floating.motions import free_decay, simulate_floating
from solver.studies.floating.survey import rest_state

CASE = "D_floating_15mps"


def run(bench):
    folder, example = bench.shared_data / "openfast", load_example("floating-5mw")
    timings = json.loads((folder / "reference.json").read_text(encoding="utf-8"))["timings"]
    openfast = bench.reference_seconds(timings["runs"][CASE]["cpu_s"])
    case = example.updated(
        {
            "wind": example.wind.with_record(read_bts(folder / "Wind" / "kaimal_15mps_classA.bts")),
            "offshore.sea.waves": "recorded",
            "offshore.sea.record": read_wave_record(folder / "cases" / CASE / f"{CASE}.outb")[0],
        }
    )

    def seconds(project, study=simulate_floating):
        return bench.seconds(lambda: study(project, workers=1))

    lumped = seconds(case)
    bench.figure("case D, 660 s, lumped-mass lines, one thread", lumped, "s")
    bench.figure("  faster than OpenFAST", openfast / lumped, "times", at_least=200)
    catenary = case.updated({"offshore.mooring.model": "catenary"})
    bench.figure("case D with catenaries", seconds(catenary), "s")
    bench.figure("the example, with its wind and waves synthesised", seconds(example), "s")
    bench.figure("free decay in six freedoms", seconds(example, free_decay), "s")
    bench.figure("rest state, after an edit", 1e3 * seconds(example, rest_state), "ms")
