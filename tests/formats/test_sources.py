"""Each blade format against one blade whose values are known, and under damage."""

import random
import re
import shutil

import numpy as np
import pytest

from solver.core.errors import InputError
from solver.formats.options import ImportOptions, NeedsChoice, NeedsLength
from solver.formats.sources import read_source
from solver.formats.tables.text import Pasted
from solver.studies.examples.catalogue import load_example
from tests.formats import samples
from tests.formats.samples import MODELS, assert_is_sample, write

LENGTH = ImportOptions(length=samples.LENGTH)
FAULTS = [
    "",
    "nan",
    "-1",
    "0",
    "1e400",
    "1e59",
    "1e-320",
    "999999999999",
    "x",
    '"',
    "[",
    "*a",
    "#1",
]


@pytest.mark.parametrize("name", MODELS)
def test_every_format_gives_the_sample(tmp_path, name):
    found = read_source(write(tmp_path, MODELS[name]), LENGTH)
    blade = found.blade
    assert_is_sample(blade)
    np.testing.assert_allclose(np.degrees(blade.twist), samples.TWIST)
    assert not found.warnings
    if name not in ("table", "elastodyn", "bmodes"):
        np.testing.assert_allclose(blade.flap_shear, samples.FLAP_SHEAR)
        np.testing.assert_allclose(blade.edge_shear, samples.EDGE_SHEAR)
        assert blade.sections is not None
    if name not in ("table", "elastodyn", "beamdyn"):
        assert found.as_project().turbine.hub_radius == samples.HUB
    if found.aero is not None:
        np.testing.assert_allclose(blade.chord, samples.CHORD)
        tip = found.aero.polars[found.aero.polar_index[-1]]
        assert np.interp(np.pi / 2, tip.angle, tip.lift) == pytest.approx(0.5)


@pytest.mark.parametrize("name", MODELS)
def test_content_decides_and_windows_habits_do_not_matter(tmp_path, name):
    path = write(tmp_path, MODELS[name])
    for file in MODELS[name]:
        text = (tmp_path / file).read_text()
        (tmp_path / file).write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    assert_is_sample(read_source(path.rename(path.with_name("misnamed.xlsx")), LENGTH).blade)


def test_strongly_coupled_sections_are_turned_to_their_principal_axes(tmp_path):
    blade = read_source(write(tmp_path, samples.beamdyn(turn=np.radians(20)))).blade
    assert_is_sample(blade)
    np.testing.assert_allclose(
        np.degrees(blade.twist) - samples.TWIST, [0, 20, 20, 20, 20], atol=1e-4
    )
    assert blade.prebend[-1] == -2


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("elastodyn", "blade.dat"),
        ("beamdyn", "data/sections.dat"),
        ("qblade", "Structure/blade.str"),
        ("bmodes", "props.dat"),
    ],
)
def test_a_lone_table_of_fractions_asks_for_its_length(tmp_path, name, file):
    path = write(tmp_path, {"lone/alone": MODELS[name][file]})
    with pytest.raises(NeedsLength):
        read_source(path)
    blade = read_source(path, LENGTH).blade
    np.testing.assert_allclose([blade.position, blade.mass], [samples.POSITION, samples.MASS])


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("beamdyn", "data/sections.dat"),
        ("hawc2", "data/st.dat"),
        ("hawc2", "data/ae.dat"),
        ("hawc2", "data/pc.dat"),
        ("qblade", "Aero/blade.bld"),
        ("qblade turbine", "Structure/main.str"),
        ("bmodes", "props.dat"),
    ],
)
def test_a_part_finds_the_rest_of_its_model(tmp_path, name, file):
    write(tmp_path, MODELS[name])
    found = read_source(tmp_path / file)
    assert_is_sample(found.blade)
    assert any("is read too" in line for line in found.assumed)


def test_windio_is_stretched_to_its_rotor_diameter(tmp_path):
    def opened(length):
        diameter = 2 * (length + samples.HUB) * np.cos(np.radians(4))
        text = f"assembly: {{rotor_diameter: {diameter}}}\n{samples.windio(2)}"
        return read_source(write(tmp_path, {"turbine.yaml": text}))

    assert_is_sample(opened(40.3).blade)
    found = opened(32)
    assert (found.length, found.aero.position[-1]) == pytest.approx((32, 32))
    assert "scaled to fit the diameter" in found.warnings[0]


def test_windio_matrices_may_have_x_along_the_chord(tmp_path):
    other = {"K11": "K22", "K22": "K11", "K44": "K55", "K55": "K44", "K34": "K35"}
    text = re.sub(r"K\d\d", lambda term: other.get(term[0], term[0]), samples.windio(2))
    found = read_source(write(tmp_path, {"turbine.yaml": text}))
    assert_is_sample(found.blade)
    np.testing.assert_allclose(found.blade.flap_shear, samples.FLAP_SHEAR)
    assert "K44 is flap" in found.warnings[0]


def test_hawc2_sets(tmp_path):
    path = write(tmp_path, MODELS["hawc2"])
    found = read_source(path)
    assert (found.choices[0].chosen, list(found.choices[0].values)) == ("1.2", ["1.1", "1.2"])
    half_way = found.aero.polars[found.aero.polar_index[1]]
    assert half_way.drag.tolist() == pytest.approx([0.3, 0.3])
    assert "artificially stiff" in read_source(path, ImportOptions(set="1 1")).warnings[0]
    with pytest.raises(NeedsChoice, match=r'no set 3\.1; give --set with one of "1\.1"'):
        read_source(path, ImportOptions(set="3.1"))
    shutil.rmtree(tmp_path / "htc")
    assert "because it is the first" in read_source(tmp_path / "data/st.dat").warnings[0]


def test_a_missing_polar_costs_only_the_polars(tmp_path):
    path = write(tmp_path, MODELS["hawc2"])
    (tmp_path / "data/pc.dat").unlink()
    found = read_source(path)
    assert not found.aero.polars
    assert any('"./data/pc.dat" is not found (main.htc, line 8)' in line for line in found.missing)


@pytest.mark.parametrize(
    ("name", "old", "new", "place"),
    [
        ("elastodyn", "205.125", "NaN", "line 15, column 3"),
        ("elastodyn", "\n0.4 ", "\n0.1 ", "line 16, column 1"),
        ("elastodyn", "5 NBlInpSt", "4 NBlInpSt", "line 17, column 1"),
        ("elastodyn", "5 NBlInpSt", "1e9 NBlInpSt", "line 4, column 1"),
        ("windio 2", "1250.5", "-1250.5", r"line 11, column \d+"),
        ("windio 1", "6500000000.0", ".inf", r"line 12, column \d+"),
        ("qblade", " 410000000 ", " -410000000 ", "line 10, column 3"),
    ],
)
def test_faults_are_placed(tmp_path, name, old, new, place):
    path = write(tmp_path, MODELS[name])
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=f"{path.name}, {place}"):
        read_source(path, LENGTH)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(9)),
            "aliases",
        ),
        ("a: " + "[" * 5000, "nesting"),
        ("a: &a [*a]", "has no earlier anchor"),
        ("a: !include turbine.yaml", "nesting"),
        ("a: !!python/object/apply:builtins.int [x]", "components.blade is missing"),
    ],
)
def test_yaml_is_bounded_and_builds_no_objects(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_source(write(tmp_path, {"turbine.yaml": f"components: 1\n{text}"}))


def test_an_htc_that_includes_itself_is_refused(tmp_path):
    path = write(tmp_path, {"a.htc": "begin aero;\nend aero;\ncontinue_in_file a.htc;\n"})
    with pytest.raises(InputError, match="exceeds the limit"):
        read_source(path)


def damaged(text, rng):
    words, lines = re.split(r"(\s+|,)", text), text.splitlines(keepends=True)
    at, line = rng.randrange(len(words)), rng.randrange(len(lines))
    content = bytearray(text.encode())
    content[rng.randrange(len(content))] = rng.randrange(256)
    texts = (
        "".join([*words[:at], rng.choice(FAULTS), *words[at + 1 :]]),
        "".join([*words[: at // 2 * 2], rng.choice(FAULTS), *words[at // 2 * 2 + 1 :]]),
        "".join(lines[:line] + lines[line + 1 :]),
        "".join(lines[: line + 1] + lines[line:]),
        "".join(rng.sample(lines, len(lines))),
        text[: rng.randrange(len(text))],
    )
    return rng.choice([bytes(content), *map(str.encode, texts)])


def survives_damage(folder, main, files, count, seed=11):
    """Each reading ends in a project or in our own error, which names a file."""
    rng, refused = random.Random(seed), 0
    for _ in range(count):
        path = folder / rng.choice(files)
        sound = path.read_bytes()
        path.write_bytes(damaged(sound.decode("latin-1"), rng))
        try:
            read_source(rng.choice([main, path]), LENGTH).as_project()
        except InputError as error:
            assert error.file
            refused += 1
        path.write_bytes(sound)
    assert 0 < refused < count


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", MODELS)
def test_damaged_files_end_in_a_result_or_our_own_error(tmp_path, name):
    survives_damage(tmp_path, write(tmp_path, MODELS[name]), list(MODELS[name]), 80)


@pytest.mark.parametrize(
    ("folder", "main"), [("fast_v7", "Test13.fst"), ("fast_v8", "Test13_ElastoDyn.dat")]
)
def test_damaged_decks_end_in_a_result_or_our_own_error(tmp_path, shared_data, folder, main):
    source, copy = shared_data / "blades/windpact_1p5mw" / folder, tmp_path / "deck"
    files = {
        path.relative_to(source): path.read_text("latin-1") for path in sorted(source.rglob("*.*"))
    }
    write(copy, files)
    survives_damage(copy, copy / main, list(files), 40)


def test_another_blade_clears_the_old_rotor_but_a_revised_table_keeps_it():
    example = load_example("nrel-5mw").updated({"calibration.mass": 18e3})
    other = read_source(Pasted(samples.table())).apply(example)
    assert (other.aero, other.turbine.tower, other.calibration.mass) == (None, None, None)
    assert other.targets == example.targets
    longer = samples.table(columns=[samples.FRACTION * 61.5, *samples.COLUMNS[1:]])
    revised = read_source(Pasted(longer)).apply(example)
    assert (revised.aero, revised.turbine) == (example.aero, example.turbine)


def test_a_polar_replaces_its_namesake(tmp_path):
    example = load_example("nrel-5mw")
    text = "Anstellwinkel [°];CL;CD\n-180;0;0,5\n0;0,25;0,5\n0;0,3;0,5\n180;0;0,5\n"
    path = write(tmp_path, {f"{example.aero.polars[2].name}.csv": text})
    polars = read_source(path, project=example).apply(example).aero.polars
    assert polars[2].lift.tolist() == [0, 0.25, 0.3, 0]
    assert polars[3:] == example.aero.polars[3:]


def test_other_tables_go_to_their_place(tmp_path):
    example = load_example("nrel-5mw")

    def opened(text):
        return read_source(write(tmp_path, {"table.csv": text}), project=example).apply(example)

    targets = opened("span fraction,edge range [kN m]\n0,900\n0.5,300\n").targets.edge
    assert (targets.position[1], targets.amplitude[1]) == (30.75, 150e3)
    layout = opened(
        "Typ;Position [mm];Masse [t]\nballast;20000;1,5\nexciter;40000;0,8\n"
    ).rig.layout
    assert [(each.position, each.mass) for each in layout.fixtures] == [(20, 1500), (40, 800)]
    shape = opened("position [m],chord [m],twist [deg]\n0,2,10\n30,1,0\n")
    assert (shape.blade, shape.aero.chord.tolist()) == (None, [2, 1])
    time = np.arange(100) * 0.5
    wind = opened("time [s],wind speed [m/s]\n" + samples.rows(time, 9 + 0 * time, gap=",")).wind
    assert wind.speed == pytest.approx(9)
    with pytest.raises(InputError, match="is a time series"):
        opened("time [s],gauge [kN m]\n0,1\n1,2\n")
