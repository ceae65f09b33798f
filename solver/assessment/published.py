"""The published tree, weights and judgements, which a new project starts from.

The best and worst values, and the influences other than D12's and D21's, are placeholders.
"""

from solver.assessment.indicators import MEASURES, Indicator
from solver.assessment.judgements import GROUPS, Judgement

OFFSET, RELIABILITY, SHARING = "D1 Tip offset", "D2 Reliability", "D3 Load sharing"
VIBRATION, POWER = "D4 Nacelle vibration", "D5 Power"

INDICATORS = tuple(
    Indicator(
        code=code,
        name=MEASURES[measure].label,
        group=group,
        weight=weight,
        measure=measure,
        best=best,
        worst=worst,
    )
    for code, group, weight, measure, best, worst in (
        ("D11", OFFSET, 0.081, "tip_deflection", 4.0, 14.0),
        ("D12", OFFSET, 0.152, "blade_length", 80.0, 20.0),
        ("D21", RELIABILITY, 0.130, "bearing_reliability", 1.0, 0.5),
        ("D22", RELIABILITY, 0.085, "bending_reliability", 1.0, 0.5),
        ("D23", RELIABILITY, 0.103, "contact_reliability", 1.0, 0.5),
        ("D31", SHARING, 0.090, "low_speed_sharing", 1.0, 1.3),
        ("D32", SHARING, 0.090, "intermediate_sharing", 1.0, 1.3),
        ("D41", VIBRATION, 0.047, "nacelle_x", 0.0, 2.0),
        ("D42", VIBRATION, 0.042, "nacelle_y", 0.0, 0.6),
        ("D43", VIBRATION, 0.045, "nacelle_z", 0.0, 0.5),
        ("D51", POWER, 0.134, "power_to_mass", 10.0, 2.0),
    )
)

INFLUENCES = tuple(
    (source, target)
    for source, targets in {
        "D12": "D11 D21 D22 D23 D31 D32 D41 D42 D43 D51",
        "D22": "D23",
        "D23": "D22 D42 D43",
        "D31": "D21 D22 D23",
        "D32": "D21 D22 D23",
        "D41": "D11 D21 D31 D32",
        "D51": "D11 D31 D32",
    }.items()
    for target in targets.split()
)

JUDGEMENTS = tuple(
    Judgement(matrix=matrix, first=first, second=second, value=value)
    for matrix, pairs in {
        GROUPS: (
            *((OFFSET, RELIABILITY, 1 / 3), (OFFSET, POWER, 1 / 3), (RELIABILITY, SHARING, 5)),
            *((RELIABILITY, VIBRATION, 3), (SHARING, VIBRATION, 2), (SHARING, POWER, 1 / 3)),
            (VIBRATION, POWER, 1 / 4),
        ),
        RELIABILITY: (("D21", "D22", 2),),
        # These two are not printed; they are the judgements that give the printed priorities.
        OFFSET: (("D11", "D12", 1 / 5),),
        VIBRATION: (("D41", "D42", 5), ("D41", "D43", 3), ("D42", "D43", 1 / 3)),
    }.items()
    for first, second, value in pairs
)
