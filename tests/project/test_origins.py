"""Origins stay true through every way of changing a project."""

import hashlib
import random
from pathlib import Path

import pytest

from solver.core.errors import InputError
from solver.core.provenance import Origin
from solver.fatigue.targets import TargetTable
from solver.project.assumptions import assumptions_of, confirm
from solver.project.project import Project
from solver.project.slots.catalogue import SLOTS
from solver.project.storage import load_project, save_project
from solver.studies.examples.catalogue import EXAMPLES, load_example
from solver.studies.report.plan import assemble_plan
from solver.studies.sources import import_into, open_source

FORMAT_1 = Path(__file__).parent / "samples" / "format-1.spanwise"
TABLE = TargetTable(position=[0, 10, 20], amplitude=[9e5, 5e5, 2e5])
ASSUMED = ("targets.flap.cycles", "targets.flap.exponent", "targets.flap:direction")


def with_table(project, file, assumed=ASSUMED, direction="flap"):
    file.parent.mkdir(exist_ok=True)
    file.write_text(str(file))
    origins = {f"targets.{direction}": Origin(kind="file", file=str(file), place="column B")}
    origins |= {
        name: Origin(kind="default", note=f"No {name}.", sets_load=True) for name in assumed
    }
    return project.updated({f"targets.{direction}": TABLE}).with_origins(origins, [file])


def waiting(project):
    return {each.name for each in assumptions_of(project) if each.holds_up_plan}


def sources(project):
    return [each.name for each in project.provenance.sources]


@pytest.fixture
def project(tmp_path):
    return with_table(load_example("lz40-rig"), tmp_path / "t.csv")


def test_each_kind_of_origin(project):
    project = project.updated({"wind.speed": 9.0})
    paths = "targets.flap.amplitude", "wind.speed", "calibration.mass", "wind.shear", "targets.flap"
    kinds = [project.origin(path).kind for path in paths]
    assert kinds == ["file", "typed", "measured", "default", "file"]
    read = project.origin("targets.flap.amplitude")
    assert (read.file, read.place) == ("t.csv", "column B")
    assert project.stated({"rig.planar": False}).origin("rig.planar").kind == "typed"


def test_a_change_settles_only_its_own_assumption(project):
    changed = project.updated({"targets.flap": TABLE.restated(1e7, 10)})
    assert waiting(changed) == set(ASSUMED[1:])
    back = changed.updated({"targets.flap": TABLE})
    assert back.origin("targets.flap.cycles").kind == "typed"
    assert waiting(project.updated({"targets.flap.exponent": 10})) == set(ASSUMED[::2])
    assert waiting(project.updated({"targets.flap.amplitude": [8, 5, 2]})) == set(ASSUMED)
    assert not waiting(project.updated({"targets.flap": None}))
    assert not waiting(project.updated({"rig.direction": "edge"}))


def test_a_file_is_a_source_until_all_its_values_are_replaced(project, tmp_path):
    edited = project.updated({"targets.flap.amplitude": [9e5, 5e5, 1e5]})
    origin = edited.origin("targets.flap.amplitude")
    assert (origin.kind, origin.file, sources(edited)) == ("typed", "t.csv", ["t.csv"])
    other = TargetTable(position=[0, 5], amplitude=[2, 1])
    assert sources(edited.updated({"targets.flap": other})) == []
    again = with_table(confirm(project), tmp_path / "u.csv", ASSUMED[:1])
    assert (sources(again), waiting(again)) == (["u.csv"], {ASSUMED[0]})


def test_two_files_of_one_name_are_told_apart(project, tmp_path):
    edge = tmp_path / "edge" / "t.csv"
    both = with_table(project, edge, (), "edge")
    (left,) = both.updated({"targets.flap": None}).provenance.sources
    assert (left.path, left.checksum) == (str(edge), hashlib.sha256(edge.read_bytes()).hexdigest())


def test_a_log_that_is_removed_is_no_longer_a_source(tmp_path):
    project = load_project(FORMAT_1)
    logs = tuple(project.measurements.logs[0].replace(name=name) for name in ("a.csv", "b.csv"))
    for log in logs:
        (tmp_path / log.name).write_text(log.name)
    project = project.updated({"measurements.logs": logs})
    project = project.with_source("measurements.logs", tmp_path / "a.csv", tmp_path / "b.csv")
    assert sources(project.updated({"measurements.logs": logs[1:]})) == ["b.csv"]


def test_any_edits_leave_just_the_untouched_assumptions_and_survive_saving(project, tmp_path):
    rng = random.Random(1)
    paths = [*ASSUMED[:2], "wind.speed", "rig.clamps.mass", "targets.cycles"]
    for _ in range(5):
        edited, touched = project, rng.sample(paths, 2)
        for path in touched:
            edited = edited.updated({path: rng.uniform(3, 9)})
        save_project(edited, tmp_path / "p.spanwise")
        assert load_project(tmp_path / "p.spanwise") == edited
        assert waiting(edited) == set(ASSUMED) - set(touched)
        assert {edited.origin(path).kind for path in touched} == {"typed"}


def test_confirming_makes_no_result_stale():
    project = load_project(FORMAT_1)
    confirmed = confirm(project)
    assert confirmed != project
    assert all(slot.stamp(confirmed) == slot.stamp(project) for slot in SLOTS.values())


def test_a_guessed_strength_sets_the_load_until_it_is_given_or_confirmed(tmp_path):
    project = load_example("lz40-rig").updated({"rig.match": "mean-corrected"})
    assert waiting(project) == {"targets.flap:strength"}
    given = {f"targets.goodman.flap_{side}": 9e6 for side in ("positive", "negative")}
    assert not waiting(project.updated(given)) and not waiting(confirm(project))
    assert waiting(with_table(confirm(project), tmp_path / "t.csv", ()))


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_needs_no_confirmation(name):
    assert not waiting(load_example(name))


def test_a_project_of_format_1_says_that_it_has_no_origins():
    project = load_project(FORMAT_1)
    assert project.origin("targets.flap.cycles").kind == "unrecorded" and not waiting(project)
    assert project.updated({"targets.flap.cycles": 7}).origin("targets.flap.cycles").kind == "typed"
    tables = {table.title: table for table in assemble_plan(project).tables()}
    assert "were not recorded" in str(tables["Sources"].rows)


@pytest.mark.parametrize("path", ["wnd.speed", "wind.sped", "blade.mass", "wind.speed.x", ""])
def test_an_unknown_path_is_bad_input(path):
    with pytest.raises(InputError):
        Project().updated({path: 1.0})


def test_a_deck_lists_the_files_that_it_used_and_no_others(shared_data):
    blade = shared_data / "openfast/5MW_Baseline/NRELOffshrBsline5MW_Blade.dat"
    opened = open_source(shared_data / "openfast/cases/D_decay_heave/D_decay_heave.fst")
    project = opened.project
    assert project.origin("blade.mass").file == blade.name
    assert blade.name in sources(project) and len(sources(project)) > 1
    assert not [name for name in sources(project) if "BeamDyn" in name]
    assert set() < set(opened.imported.assumed) <= {each.note for each in assumptions_of(project)}


def test_a_script_imports_targets_with_their_assumptions_and_cannot_save_over_them(tmp_path):
    file = tmp_path / "loads.csv"
    file.write_text("position [m],amplitude [kN m]\n0,2400\n10,1400\n")
    project = import_into(load_example("lz40-rig"), file).project
    assert "loads.csv" in sources(project)
    assert any(each.holds_up_plan for each in assumptions_of(project))
    with pytest.raises(InputError, match="was read from"):
        save_project(project, file)
