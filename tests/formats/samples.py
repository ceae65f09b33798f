"""One small blade, written in each format by the rules of that format's manual."""

import numpy as np

LENGTH, HUB = 40.0, 1.5
FRACTION = np.array([0.0, 0.125, 0.4, 0.75, 1.0])
MASS = np.array([1250.5, 410.25, 220.0, 95.5, 8.25])
FLAP = np.array([6.5e9, 2.25e9, 4.1e8, 3.75e7, 2.5e5])
EDGE = np.array([6.75e9, 3.5e9, 1.3e9, 2.125e8, 1.5e6])
TWIST = np.array([12.0, 11.5, 5.25, 1.5, -0.5])
CHORD = np.array([2.0, 2.75, 2.5, 1.5, 0.25])
FLAP_SHEAR, EDGE_SHEAR = MASS * 4e5, MASS * 9e5
POSITION = FRACTION * LENGTH
HEADINGS = ["position [m]", "mass [kg/m]", "flap stiffness [N m2]", "edge stiffness [N m2]"]
COLUMNS = [POSITION, MASS, FLAP, EDGE]
ZERO, ONE = np.zeros(5), np.ones(5)


def rows(*columns, gap=" ", form="{:.10g}"):
    return "".join(gap.join(map(form.format, row)) + "\n" for row in zip(*columns, strict=True))


def table(headings=HEADINGS, columns=COLUMNS, gap=",", form="{:.10g}"):
    return gap.join(headings) + "\n" + rows(*columns, gap=gap, form=form)


def matrices(offset=0.3, turn=0.0):
    """BeamDyn's axes. The elastic centre is `offset` aft, the axes `turn` toward feather."""
    axial = MASS * 1e7
    result = np.zeros((5, 6, 6))
    for at, values in enumerate((FLAP_SHEAR, EDGE_SHEAR, axial, EDGE, FLAP, FLAP / 4)):
        result[:, at, at] = values
    cos, sin = np.cos(-turn), np.sin(-turn)
    rotation, shift = np.eye(6), np.eye(6)
    rotation[3:5, 3:5] = [[cos, -sin], [sin, cos]]
    shift[3, 2] = offset
    return shift @ rotation @ result @ rotation.T @ shift.T


def upper(stiffness):
    return stiffness[:, *np.triu_indices(6)]


def mass_matrices():
    return MASS[:, None, None] * np.eye(6)


def elastodyn():
    return (
        "---- ELASTODYN BLADE ----\nA sample\n---- PARAMETERS ----\n"
        "5 NBlInpSt - stations\n1.5 BldFlDmp1 - %\n1.5 BldFlDmp2 - %\n2.5 BldEdDmp(1) - %\n"
        "2 AdjBlMs - factor\n1 AdjFlSt - factor\n0.5 AdjEdSt - factor\n---- PROPERTIES ----\n"
        "BlFract StrcTwst BMassDen FlpStff EdgStff\n(-) (deg) (kg/m) (Nm^2) (Nm^2)\n"
        + rows(FRACTION, TWIST, MASS / 2, FLAP, EDGE * 2)
        + "---- MODE SHAPES ----\n"
    )


def beamdyn(turn=0.0):
    stations = zip(FRACTION, matrices(turn=turn), mass_matrices(), strict=True)
    return {
        "main.dat": "---- BEAMDYN ----\nA sample\n5 kp_total - points\n1 5 - member\n"
        "kp_xr kp_yr kp_zr initial_twist\n(m) (m) (m) (deg)\n"
        + rows(-2 * FRACTION**2, ZERO, POSITION, TWIST)
        + '"Data\\Sections.DAT" BldFile - name\n',
        "data/sections.dat": "---- BEAMDYN BLADE ----\nA sample\n5 station_total - count\n"
        "---- DISTRIBUTED PROPERTIES ----\n"
        + "".join(f"{at}\n{rows(*k.T)}\n{rows(*m.T)}\n" for at, k, m in stations),
    }


def hawc2(full=False, pitch=ZERO):
    """`pitch` is a whole number of right angles, so the blade stays the same."""
    swap = pitch % 180 == 90
    if full:
        # HAWC2's x is along the chord, so each pair of BeamDyn's terms changes places.
        order = [1, 0, 2, 4, 3, 5]
        plain = matrices(offset=0)
        terms = upper(np.where(swap[:, None, None], plain, plain[:, order][:, :, order])).T
        sections = rows(POSITION, MASS, *[ZERO] * 4, pitch, ZERO, ZERO, *terms)
    else:
        moduli = (2e10 * ONE, 4e9 * ONE, *np.where(swap, [EDGE, FLAP], [FLAP, EDGE]) / 2e10, ONE)
        shear = np.where(swap, [FLAP_SHEAR, EDGE_SHEAR], [EDGE_SHEAR, FLAP_SHEAR]) / 4e9
        sections = rows(POSITION, MASS, *[ZERO] * 6, *moduli, *shear, ONE, pitch, ZERO, ZERO)
    centre = "".join(f"sec {n + 1} 0 0 {POSITION[n]} {-TWIST[n]};\n" for n in range(5))
    stiff = rows(POSITION, MASS, *[ZERO] * 6, 1e18 * ONE, *[ONE] * 7, ZERO, ZERO, ZERO)
    return {
        "htc/main.htc": "begin new_htc_structure;\ncontinue_in_file .\\htc\\BODY.inc;\n"
        "end new_htc_structure;\nbegin aero;\nnblades 2;\nlink 1 mbdy_c2_def blade1;\n"
        "ae_filename ./data/ae.dat;\npc_filename ./data/pc.dat;\nae_sets 1 1;\nend aero;\nexit;\n",
        "htc/body.inc": "begin main_body;\nname hub1;\nbegin c2_def;\nnsec 2;\nsec 1 0 0 0 0;\n"
        f"sec 2 0 0 {HUB} 0;\nend c2_def;\nend main_body;\nbegin main_body;\nname blade1;\n"
        "begin timoschenko_input;\nfilename ./data/st.dat; sections\nset 1 2;\n"
        f"end timoschenko_input;\nbegin c2_def;\nnsec 5;\n{centre}end c2_def;\nend main_body;\n",
        "data/st.dat": f"1 sets\n#1 blade\nr m ...\n$1 5\n{stiff}$2 5\n{sections}",
        "data/ae.dat": "1\n1 5\n" + rows(POSITION, CHORD, [100, 60, 30, 20, 20], ONE),
        "data/pc.dat": "1 set\n2\n1 2 20 thin\n-180 -1 0.1 0\n180 1 0.1 0\n"
        "2 2 100 round\n-180 0 0.5 0\n180 0 0.5 0\n",
    }


def windio(version):
    def curve(values, grid=FRACTION):
        return f"{{grid: {np.asarray(grid).tolist()}, values: {np.asarray(values).tolist()}}}"

    unit = 1.0 if version == 2 else np.pi / 180
    axis = f"reference_axis: {{z: {curve([0, LENGTH], [0, 1])}}}"
    shape = f"      chord: {curve(CHORD)}\n      twist: &twist {curve(TWIST * unit)}\n"
    lift, drag = (curve(ends, [-180 * unit, 180 * unit]) for ends in ([-1, 1], [0.1, 0.1]))
    if version == 1:
        blade = (
            f"    outer_shape_bem:\n      {axis}\n{shape}"
            "      airfoil_position: {grid: [0, 1], labels: [foil, foil]}\n"
            "    elastic_properties_mb:\n      six_x_six:\n        twist: *twist\n"
            f"        stiff_matrix: {curve(upper(matrices()))}\n"
            f"        inertia_matrix: {curve(upper(mass_matrices()))}\n"
        )
        polar = f"{{re: 2e6, c_l: {lift}, c_d: {drag}}}"
    else:
        terms = zip(*np.triu_indices(6), upper(matrices()).T, strict=True)
        named = "".join(
            f"          K{i + 1}{j + 1}: {k.tolist()}\n" for i, j, k in terms if k.any()
        )
        blade = (
            f"    {axis}\n    outer_shape:\n{shape}"
            "      airfoils: [{name: foil, spanwise_position: 0}]\n"
            "    structure:\n      elastic_properties:\n"
            f"        inertia_matrix: {{grid: {FRACTION.tolist()}, mass: {MASS.tolist()}}}\n"
            f"        stiffness_matrix:\n          grid: {FRACTION.tolist()}\n{named}"
        )
        polar = f"{{re_sets: [{{cl: {lift}, cd: {drag}}}]}}"
    hub = f"  hub: {{diameter: 3e0, cone_angle: {4 * unit}}}\n"
    return f"components:\n{hub}  blade:\n{blade}airfoils:\n- name: foil\n  polars: [{polar}]\n"


def qblade():
    shape = rows(POSITION + HUB, CHORD, TWIST, ZERO, ZERO, ZERO).replace("\n", " my foil.plr\n")
    sections = (FRACTION, MASS / 2, FLAP, EDGE, ONE, ONE, MASS * 1e6, ZERO, 0.9 * ONE, 0.4 * ONE)
    return {
        "Structure/blade.str": "0.002 RAYLEIGHDMP\n1.0 STIFFTUNER\n2.0 MASSTUNER\n1 BEAMTYPE\n"
        "20 DISC\n\nLENFRACT_[-] MASSD_[kg/m] EIx_[N.m^2] EIy_[N.m^2]\n"
        + rows(*sections)
        + "\nRGBCOLOR\nR G B\n220 220 220\n",
        "Aero/blade.bld": f"HAWT ROTORTYPE - type\n3 NUMBLADES\nPOS [m] CHORD [m]\n{shape}",
        "Aero/My Foil.plr": "foil POLARNAME\nAOA [deg] CL CD CM\n-180 -1 0.1 0\n180 1 0.1 0\n",
    }


def qblade_turbine():
    terms = (*upper(matrices()).T, *upper(mass_matrices()).T)
    return qblade() | {
        "turbine.trb": "Aero/blade.bld BLADEFILE\nStructure/main.str STRUCTURALFILE - path\n",
        "Structure/main.str": "4 PRECONE\n6 SHFTTILT\n5 OVERHANG\nblade.str BLDFILE_1 - name\n",
        "Structure/blade.str": "2 BEAMTYPE\nLENFRACT_[-] XCB_[-] YCB_[-] PITCH_[deg] K11_[N]\n"
        + rows(FRACTION, ZERO, ZERO, ZERO, *terms),
    }


def bmodes():
    return {
        "blade.bmi": f"==== BModes ====\nA sample\n1 beam_type 1: blade\n{LENGTH + HUB} radius: m\n"
        f"{HUB} hub_rad: m\n'props.dat' sec_props_file name\n1.0 sec_mass_mult: -\n"
        "4. flp_stff_mult: -\n1.0 edge_stff_mult: -\n",
        "props.dat": "Sections\n5 n_secs: count\n\nsec_loc str_tw tw_iner mass_den\n(-) (deg)\n"
        + rows(FRACTION, TWIST, TWIST, MASS, ONE, ONE, FLAP / 4, EDGE, ONE, ONE),
    }


MODELS = {
    "table": {"blade.csv": table([*HEADINGS, "twist [deg]"], [*COLUMNS, TWIST])},
    "elastodyn": {"blade.dat": elastodyn()},
    "beamdyn": beamdyn(),
    "hawc2": hawc2(),
    "hawc2 matrices": hawc2(full=True),
    "hawc2 turned": hawc2(pitch=np.array([0, -90, 90, 180, -90])),
    "hawc2 matrices turned": hawc2(full=True, pitch=np.array([0, -90, 90, 180, -90])),
    "windio 1": {"turbine.yaml": windio(1)},
    "windio 2": {"turbine.yaml": windio(2)},
    "qblade": qblade(),
    "qblade turbine": {"turbine.trb": ""} | qblade_turbine(),
    "bmodes": bmodes(),
}


def write(folder, files):
    """Writes the files and returns the first."""
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder / next(iter(files))


def assert_is_sample(blade):
    for name, values in zip(
        ("position", "mass", "flap_stiffness", "edge_stiffness"), COLUMNS, strict=True
    ):
        np.testing.assert_allclose(getattr(blade, name), values, rtol=1e-6, err_msg=name)
