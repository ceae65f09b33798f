from tests.formats import samples


def test_the_account_of_a_model(spanwise, tmp_path):
    path = samples.write(tmp_path, samples.hawc2())
    data = spanwise.json("inspect", path)
    assert (data["format"], data["length_m"], data["sections"]) == ("HAWC2 htc", 40, 5)
    assert data["choices"] == {"set": ["1.1", "1.2"]}
    _, out, err = spanwise("inspect", path, "--set", "1.1")
    assert all(title in out for title in ("Read", "Assumed", "Missing", "Choices for --set"))
    assert "artificially stiff" in err


def test_the_account_of_a_project(spanwise):
    data = spanwise.json("inspect", "example:nrel-5mw")
    assert (data["format"], data["length_m"]) == ("Spanwise project", 61.5)


def test_flags_settle_what_a_table_leaves_open(spanwise, tmp_path):
    columns = [samples.FRACTION, samples.MASS, samples.FLAP / 1e6, samples.EDGE]
    text = samples.table(["eta", "mass [kg/m]", "EI1", samples.HEADINGS[3]], columns)
    words = ["modes", samples.write(tmp_path, {"blade.txt": text})]
    for flag in (
        ("--column", "flap_stiffness=EI1"),
        ("--length", 40),
        ("--unit", "flap-stiffness=MNm2"),
    ):
        assert flag[0] in spanwise.refusal(*words)
        words += flag
    clean = samples.write(tmp_path, {"clean.csv": samples.table()})
    assert spanwise.json(*words)["modes"] == spanwise.json("modes", clean)["modes"]


def test_length_and_hub_radius(spanwise, tmp_path):
    path = samples.write(tmp_path, {"blade.csv": samples.table()})
    assert "is not used" in spanwise.json("modes", path, "--length", 30)["warnings"][0]
    assert "--length: must be at least" in spanwise.refusal("modes", path, "--length", -3)
    assert "did you mean position?" in spanwise.refusal("modes", path, "--unit", "positon=mm")
    near, far = (spanwise.json("modes", path, "--rpm", 20, "--hub-radius", r) for r in (1, 5))
    assert near["modes"][0]["frequency_hz"] < far["modes"][0]["frequency_hz"]
