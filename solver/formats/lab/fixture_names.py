"""The kind of fixture that a layout's row names, such as `Tuning mass 2` or `Unwuchterreger`."""

import re

from solver.core.numbers import normalised
from solver.rig.kinds import KINDS

CUT = "cut"
KIND_NAMES = (*KINDS, CUT)

_EXACT = {
    word.lower().replace("-", " "): kind
    for kind, traits in KINDS.items()
    for word in (kind, traits.label, *traits.synonyms.split(", "))
} | dict.fromkeys((CUT, "schnitt", "切割"), CUT)
# The first that occurs decides, so a `rotating mass` is an exciter and a `seesaw mass` decoupled.
_WITHIN = {
    CUT: r"tip cut|cut tip|cut ?off|cutting|kürzung|gekürzt|abgesägt|afskær|afkort|切[割除]|截断",
    "decoupled": r"decoupled|see ?saw|entkoppel|wippe|afkoblet|解耦",
    "spring": r"spring|feder|fjeder|弹簧",
    "inertial": r"inertial|linear\w* (?:exciter|erreger)|\birex\b|惯性式?激振|往复",
    "actuator": r"actuator|aktuator|[cz]ylinder|floor|ground|\bgrex\b|作动[器筒]|液压缸",
    "exciter": r"excit|shaker|rotating|eccentric|unbalance|[ea]n?r?reger|unwucht|ryster|roterende"
    r"|ubalance|exzenter|motor|激振|偏心",
    "mass": r"mass|weight|ballast|gewicht|vægt|\blod\b|saddle|clamp|yoke|load frame|lastrahmen"
    r"|lastschere|klemme|\båg\b|klods|配重|质量|砝码|夹具",
}
_PATTERNS = {kind: re.compile(words) for kind, words in _WITHIN.items()}
_NOT_MODELLED = re.compile(r"damper|dämpfer|dæmper|阻尼|sensor|gauge|传感器")
_HYDRAULIC = re.compile(r"hydraul|液压")


def kind_named(text: str) -> str | None:
    """None if the text names no kind, or leaves it open."""
    plain = " ".join(normalised(text).lower().replace("-", " ").replace("_", " ").split())
    if plain in _EXACT or _NOT_MODELLED.search(plain):
        return _EXACT.get(plain)
    kind = next((kind for kind, words in _PATTERNS.items() if words.search(plain)), None)
    # A hydraulic exciter may ride on the blade or stand on the floor.
    return None if kind == "exciter" and _HYDRAULIC.search(plain) else kind
