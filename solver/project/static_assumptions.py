"""What the static tests assume, as (name, sentence, whether it sets the load)."""

from collections.abc import Iterator

from solver.static.settings import StaticSettings


def static_assumptions(static: StaticSettings) -> Iterator[tuple[str, str, bool]]:
    for number, test in enumerate(static.tests, 1):
        name, title = f"static.tests:{number}", f'"{test.title}"'
        if test.angle_assumed:
            note = f"No direction is given for {title}, so {test.direction} is assumed."
            yield f"{name}-direction", note, True
        if test.targets is not None and "placeholder" in test.targets.source:
            yield f"{name}-placeholder", f"The targets of {title} are placeholders.", False
        if test.targets is not None and not test.factors.enabled:
            note = f"The targets of {title} are taken as test loads, so no load factor is applied."
            yield f"{name}-factors", note, False
        if test.targets is not None and test.factors.enabled and test.factors.load == 1:
            note = f"The loads of {title} are taken to include their partial safety factor."
            yield f"{name}-partial-factor", note, test.targets.is_characteristic
        if any(each.anchor_distance is None for each in test.pulls):
            note = f"A pull of {title} has no anchor, so its force is taken to keep its direction."
            yield f"{name}-anchors", note, False
