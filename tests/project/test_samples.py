"""A project saved in any format version opens whole. Never replace a sample: add the next."""

import json
import zipfile
from pathlib import Path

import pytest

from solver.project import migrations
from solver.project.slots.catalogue import SLOTS
from solver.project.storage import load_project, save_project
from solver.studies.rig.evaluate import evaluate_rig

SAMPLES = Path(__file__).parent / "samples"


def leaves(path):
    """Every value in a project file, as today's format has it, by its place."""
    with zipfile.ZipFile(path) as archive:
        content = migrations.migrate(json.loads(archive.read("project.json")))

        def walk(value, place):
            if isinstance(value, dict) and "$array" in value:
                yield place, archive.read(value["$array"]).partition(b"\n")[2]
            elif isinstance(value, dict | list):
                for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
                    yield from walk(inner, (*place, key))
            else:
                yield place, value

        return dict(walk({key: content[key] for key in ("project", "results")}, ()))


@pytest.mark.parametrize("version", range(1, migrations.FORMAT_VERSION + 1))
def test_a_sample_keeps_every_value_and_still_computes(version, tmp_path):
    sample = SAMPLES / f"format-{version}.spanwise"
    project = load_project(sample)
    save_project(project, tmp_path / "again.spanwise")
    before, after = leaves(sample), leaves(tmp_path / "again.spanwise")
    assert [place for place, value in before.items() if after.get(place, ...) != value] == []
    planned = project.result(SLOTS["rig_plan"]).best
    # The stored plan is of the linear beam, and an evaluation is now finished on the exact one.
    (stored,), (today,) = planned.swings, evaluate_rig(project).swings
    assert today.frequency == pytest.approx(stored.frequency, rel=2e-3)
    assert today.overload == pytest.approx(stored.overload, abs=2e-3)


def test_what_is_saved_has_not_changed_without_a_new_version(tmp_path):
    sample = SAMPLES / f"format-{migrations.FORMAT_VERSION}.spanwise"
    project = load_project(sample)
    assert project.results.keys() == SLOTS.keys()
    save_project(project, tmp_path / "again.spanwise")
    assert leaves(tmp_path / "again.spanwise").keys() == leaves(sample).keys()


def test_the_steps_from_a_file_s_version_run_in_order(monkeypatch):
    steps = [lambda content, n=n: content | {"steps": [*content["steps"], n]} for n in (1, 2, 3)]
    monkeypatch.setattr(migrations, "STEPS", steps)
    monkeypatch.setattr(migrations, "FORMAT_VERSION", 4)
    assert migrations.migrate({"version": 2, "steps": []})["steps"] == [2, 3]
