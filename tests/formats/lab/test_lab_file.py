import pytest

from solver.core.errors import InputError
from solver.formats.lab.lab_file import read_lab, write_lab
from solver.project.project import Project
from solver.project.storage import load_project
from solver.rig.limits import Exciter
from solver.studies.examples.catalogue import load_example

HALL = """
[[stands]]
name = "North"
height_m = 6
[[stands]]
name = "South"
height_m = 9
tilt_deg = 4
root_stiffness_mnm_per_rad = 20000
[[exciters]]
name = "Exciter A"
mass_kg = 1400
force_kn = 30
[ballast]
plate_kg = 200
"""


def test_a_lab_comes_back_as_it_was_written(tmp_path):
    odd = Exciter(
        name='激振器 "B"\\\n', kind="inertial", mass=900, moving_mass=600, max_stroke=0.25
    )
    rig = load_example("nrel-5mw").rig
    rig = rig.updated({"exciters": (*rig.exciters, odd), "stand.root_stiffness": 2e10})
    for lab in (rig, Project().rig):
        write_lab(lab, tmp_path / "lab.toml")
        other = load_example("lz40-rig")
        read = read_lab(tmp_path / "lab.toml", other.rig).apply(other).rig
        assert (read.exciters, read.clamps, read.stand) == (lab.exciters, lab.clamps, lab.stand)
        assert (read.limits.mass_max, read.limits.zone_end) == (lab.limits.mass_max, 36)


def test_flags_override_the_lab_which_is_copied_with_its_origin(spanwise, tmp_path):
    lab, saved = tmp_path / "hall.toml", tmp_path / "test.spanwise"
    lab.write_text(HALL, encoding="utf-8-sig")
    command = "rig", "example:nrel-5mw", "--planar", "--lab-file", lab
    assert '"North", "South"; choose one with --stand' in spanwise.refusal(*command)
    assert "would overwrite" in spanwise.refusal(*command, "--stand", "south", "--out-lab", lab)
    spanwise.json(*command, "--stand", "south", "--stand-tilt", 1, "--save", saved)
    lab.unlink()
    project = load_project(saved)
    stand = project.rig.stand
    assert (stand.height, round(stand.tilt, 5), stand.root_stiffness) == (9, 0.01745, 2e10)
    assert (project.rig.clamps.mass, project.rig.exciters[0].max_force) == (200, 30e3)
    assert (
        project.origin("rig.limits.plate").file == project.origin("rig.exciters").file == lab.name
    )
    assert project.origin("rig.stand.tilt").kind == "typed"
    low, high = (spanwise.json("rig", saved, "--stand", name) for name in ("North", "South"))
    assert low["clearance_m"] < high["clearance_m"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "describes nothing"),
        ("[ballast]\nplate_kg = 12,5", "line 2"),
        ("[ballast]\nplate = 50", r'\[ballast\]: "plate" is not one of plate_kg'),
        ("[ballast]\nplate_kg = -5", r"\[ballast\], plate_kg: must be above 0"),
        ('[ballast]\nplate_kg = "50 kg"', "must be a number"),
        ("[floor]\nclearance_m = nan", "must be a number"),
        ("[stands]\nheight_m = 3", "once for each"),
        ("[[stands]]\n[[stands]]", "a name of its own"),
        ('[[exciters]]\nname = "A"', "number 1: needs mass_kg"),
        ("[[exciters]]\nmass_kg = 1\n[[exciters]]\nmass_kg = 2", "the same name"),
    ],
)
def test_a_bad_lab_is_refused_with_its_place(tmp_path, text, words):
    (tmp_path / "lab.toml").write_text(text)
    with pytest.raises(InputError, match=words) as caught:
        read_lab(tmp_path / "lab.toml", Project().rig)
    assert "lab.toml" in str(caught.value)
