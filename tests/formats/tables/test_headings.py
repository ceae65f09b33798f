"""Ordinary tables from Germany, Denmark, China and the US open with no question or warning."""

import pytest

from solver.core.errors import InputError
from tests.formats.samples import COLUMNS, HEADINGS, assert_is_sample, table
from tests.formats.tables.typed import (
    HEAD,
    TOTAL_MASS,
    assert_all_is_explained,
    body,
    read,
)

MEGA = (1, 1, 1e6, 1e6)
POUND, POUND_FORCE = 0.45359237, 4.4482216152605
INCHES = (0.0254, POUND / 0.0254, *[POUND_FORCE * 0.0254**2] * 2)
FEET = (0.3048, POUND / 0.3048, *[1e6 * POUND_FORCE * 0.3048**2] * 2)
REST = HEAD.partition(",")[2]
LINES = body().splitlines(keepends=True)
ACROSS = "".join(
    f"{name},{','.join(map(str, values))}\n" for name, values in zip(HEADINGS, COLUMNS, strict=True)
)

ORDINARY = {
    "German report": f"Rotorblatt XY-40\nBlattlänge: 40 m;Blattmasse: {TOTAL_MASS:.0f} kg\n\n"
    "Schnitt;Radius ab Blattwurzel;Massenbelag;Biegesteifigkeit Schlag;Biegesteifigkeit Schwenk\n"
    "Nr.;mm;kg/m;MNm²;MNm²\n" + body((1e-3, 1, 1e6, 1e6), ";", before="12345"),
    "power in the unit": "Blattposition z [m];Massenbelegung µ [kg/m];EI Schlag [10^6 Nm²];"
    "EI Schwenk [10^6 Nm²]\n" + body(MEGA, ";"),
    "millions": "z in m;m' in kg/m;EI_Schlag in Mio. Nm²;EI_Schwenk in Mio. Nm²\n"
    + body(MEGA, ";"),
    "in 1000": "Abstand [m];Masse pro Länge [kg/m];Schlagsteifigkeit (in 1000) [kNm²];"
    "Schwenksteifigkeit (in 1000) [kNm²]\n" + body(MEGA, ";"),
    "numbered columns": HEAD.replace(",", ";") + "1;2;3;4\n" + body(gap=";"),
    "Danish": "Afstand fra rod [m];Masse pr. længde [kg/m];Flapvis bøjningsstivhed [Nm2];"
    "Kantvis bøjningsstivhed [Nm2]\n" + body(gap=";"),
    "Danish radii": "Radius [m];Vægt pr. meter [kg/m];EI flap [GNm2];EI kant [GNm2]\n"
    + body((1, 1, 1e9, 1e9), ";", hub=1.5),
    "Chinese report": f"表1 叶片截面特性\n叶片长度：40m，总质量：{TOTAL_MASS:.0f}kg\n"
    "序号,距叶根距离/m,单位长度质量/(kg/m),挥舞刚度/(N·m²),摆振刚度/(N·m²)\n"
    + body(before="12345"),
    "ten thousands": "展向位置,质量分布,刚度,\n,,挥舞,摆振\nm,kg/m,万N·m²,万N·m²\n"
    + body((1, 1, 1e4, 1e4)),
    "inches": 'Station ["],Weight (lb/in),EI flap (lb-in^2),EI edge (lb-in^2)\n' + body(INCHES),
    "feet": "Station (ft),Running Weight (lbm/ft),Flapwise EI x10^6 (lbf-ft^2),"
    "Edgewise EI x10^6 (lbf-ft^2)\n" + body(FEET),
    "row of scales": "Span,Mass,EI flap,EI edge\nm,kg/m,N-m^2,N-m^2\n,,x 10^6,x 10^6\n"
    + body(MEGA),
    "bare scales": HEAD + ",,1e6,1e6\n" + body(MEGA),
    "scale above the unit": "Span,Mass,EI flap (10^6),EI edge (10^6)\nm,kg/m,Nm2,Nm2\n"
    + body(MEGA),
    "units in the title": "Lengths in mm; mass in kg/m; stiffness in kNm2\nz,mass,EI flap,EI edge\n"
    + body((1e-3, 1, 1e3, 1e3)),
    "datum in the title": "Positions measured from hub centre\n" + HEAD + body(hub=1.5),
    "length shows the datum": "Blade length,40,m\n" + HEAD + body(hub=1.5),
    "length for fractions": "Blade length = 40 m\nr/L," + REST + body((40, 1, 1, 1)),
    "rotor radius for fractions": "R = 41.5 m\nr/R," + REST + body((41.5, 1, 1, 1), hub=1.5),
    "name and symbol": "Blattlänge L = 40,0 m\nBlattlänge z [m];"
    + REST.replace(",", ";")
    + body(gap=";"),
    "unknown name": "Laufkoordinate [m]," + REST + body(),
    "inches after a comma": '"STA, in",' + REST + body((0.0254, 1, 1, 1)),
    "E and I": "r [m],m [kg/m],I_flap [m4],I_kant [m4],E [N/m2]\n"
    + body((1, 1, 2e10, 2e10), after=["2e10"] * 5),
    "E in the title": "E-Modul = 20.000 N/mm²\nz [m],m [kg/m],I Schlag [cm4],I Schwenk [cm4]\n"
    + body((1, 1, 200, 200)),
    "Chinese units line": "单位：长度m，质量kg/m，刚度N·m²\n位置,质量,挥舞刚度,摆振刚度\n" + body(),
    "weight": "z [m],Weight [N/m],EI weak axis [Nm2],EI strong axis [Nm2]\n"
    + body((1, 1 / 9.80665, 1, 1)),
    "product": "r [m],m [kg/m],EI_flap*1e-6 [Nm2],EI_edge*1e-6 [Nm2]\n" + body(MEGA),
    "rotor diameter": "Rotordurchmesser 83 m\nr/R," + REST + body((41.5, 1, 1, 1), hub=1.5),
    "radius and position": table(
        ["Radius [m]", "z [m]", *HEADINGS[1:], "Acc. mass [kg]"],
        [COLUMNS[0] + 1.5, *COLUMNS, 250 * COLUMNS[0]],
    ),
    "wide spaces": "位置(m)\u3000质量(kg/m)\u3000挥舞刚度(Nm2)\u3000摆振刚度(Nm2)\n"
    + body(gap="\u3000"),
    "numbered stations in inches": "Sta.,Span,Wt.,Flap EI,Edge EI\n,in,lb/in,lb-in2,lb-in2\n"
    + body(INCHES, before="12345"),
    "root and tip": "L = 40 m\n" + HEAD + "root" + body()[1:].replace("\n40,", "\ntip,"),
    "marked first row": HEAD + "0 (root),1250.5*" + body()[8:],
    "units in cells": HEAD + "0 m,1.2505 t/m" + body()[8:].replace("\n40,", "\n40000 mm,"),
    "total": HEAD + body() + f"Total,{TOTAL_MASS:.0f},,\n",
    "repeated headings": HEAD + "".join(LINES[:3]) + HEAD + "".join(LINES[3:]),
    "named rows": "Section," + HEAD + body(before=["Root", "Max chord", "Mid", "Outer", "Tip"]),
    "notes beside": f"{HEAD.strip()},,Length,40 m\n" + body(after=[",Rev,B", "", "", "", ""]),
    "transposed": "Blade B40\nStation,1,2,3,4,5\n" + ACROSS + "Checked by QA\n",
    "two tables": table(HEADINGS[:2], COLUMNS[:2])
    + "\n"
    + table([HEADINGS[0], *HEADINGS[2:]], [COLUMNS[0], *COLUMNS[2:]]),
    "two units": table([*HEADINGS, "mass [lb/ft]"], [*COLUMNS, COLUMNS[1] / FEET[1]]),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_table_opens_quietly(name):
    found = read(ORDINARY[name])
    assert_is_sample(found.blade)
    assert not found.warnings
    assert_all_is_explained(found)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEAD + "mm,kg/m,Nm2,Nm2\n" + body(), "--unit position="),
        (HEAD.replace("N m2", "mN m2") + body(), "--unit flap_stiffness="),
        (HEAD + "0 m,12 50 kg" + body()[8:], "line 2, column 2"),
        (HEAD + "0,1250 kN" + body()[8:], 'line 2, column 2: "kN" is not a unit'),
        (HEAD + body().replace("\n40,", "\n\nend,"), "line 7, column 1"),
        (HEAD + body().replace("410.25", "410 (415)"), "line 3, column 2"),
    ],
)
def test_what_is_in_doubt_is_refused_by_its_place(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize("remarks", [["root", "", "widest", "", ""], ["", "a", "", "b", "c"]])
def test_no_row_is_lost_under_unknown_headings(remarks):
    columns = {"position": "1", "mass": "2", "flap_stiffness": "3", "edge_stiffness": "4"}
    text = "Job,7\n\nA,B,C,D,E\nm,kg/m,Nm2,Nm2\n" + body(after=remarks)
    assert_is_sample(read(text, columns=columns).blade)


@pytest.mark.parametrize(
    "text",
    [
        'kind,z [ft],mass [lb]\nmass,50,"2,800"\n',
        'kind,z [m],mass [kg]\nmass,5,"2,800"\nmass,9,"1,950"\nmass,12,900\n',
        "kind;z [m];mass [kg]\nmass;5;2.800\nmass;9;1.950\nmass;12;900\n",
        "Aufbau für 2.000.000 Zyklen\nkind;z [m];mass [kg]\nmass;5;2.800\n",
    ],
)
def test_the_file_shows_that_a_mark_groups_thousands(text):
    mass = read(text).changes["rig.layout"].fixtures[0].mass
    assert mass == pytest.approx(2800 * (POUND if "lb" in text else 1))


@pytest.mark.parametrize("line", ["EI values in millions", "Steifigkeiten x 10^6", "刚度×10⁶"])
def test_a_factor_in_a_title_scales_the_stiffness(line):
    found = read(f"{line}\n{HEAD}{body(MEGA)}")
    assert_is_sample(found.blade)
    assert [line in each for each in found.warnings] == [True]
