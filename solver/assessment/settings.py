"""The indicators, the judgements, and the turbines to compare."""

from collections import Counter
from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from solver.assessment import published
from solver.assessment.design import TurbineDesign
from solver.assessment.indicators import Indicator
from solver.assessment.ism import Links
from solver.assessment.judgements import MAX_ORDER, Judgement, Method
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model

MAX_TURBINES = 100
UNNAMED = "This turbine"


class Candidate(Model):
    """A turbine with entered scores by indicator code, a model to simulate, or both."""

    name: str
    scores: dict[str, float] = Field(default_factory=dict)
    design: TurbineDesign | None = None
    is_project: bool = False
    """Its model is the project's own turbine, with any later edits."""

    @model_validator(mode="after")
    def _check_scores(self) -> Self:
        for code, score in self.scores.items():
            if not 0 <= score <= 100:
                raise InputError("a score must be from 0 to 100", place=f"{self.name}, {code}")
        return self

    @property
    def has_machine(self) -> bool:
        return self.is_project or self.design is not None


class AssessmentSettings(Model):
    scores: Literal["entered", "simulated"] = setting(
        "simulated",
        "Scores",
        choices={"entered": "Entered", "simulated": "Simulated"},
        help="Simulated scores map each simulated indicator between its worst and best value. An "
        "indicator or a turbine that is not simulated keeps its entered score.",
    )
    winds: Literal["mean", "climate"] = setting(
        "mean",
        "Winds",
        choices={"mean": "One mean wind", "climate": "Weibull climate"},
        help="The Weibull climate simulates six mean wind speeds from cut-in to cut-out, in the "
        "same sea, and weights each by its share of the time. It takes six times as long.",
    )
    weights: Literal["entered", "network", "tree"] = setting(
        "entered",
        "Weights",
        choices={"entered": "Entered", "network": "Network (ANP)", "tree": "Tree alone"},
        help="The network weights each indicator by the judgements and by what it influences. The "
        "tree multiplies group and local priorities.",
    )
    method: Method = setting(
        "column_mean",
        "Priorities",
        choices={"eigenvector": "Eigenvector", "column_mean": "Column means"},
        help="The published priorities are means of the normalised columns.",
    )
    repair: bool = setting(
        False, "Use the nearest consistent matrix", help="A logarithmic least-squares fit."
    )
    inner_dependence: bool = setting(
        True,
        "Inner dependence within groups",
        help="The members of a group influence each other. Without this, an indicator that "
        "influences nothing gets no weight in the network.",
    )
    indicators: tuple[Indicator, ...] = published.INDICATORS
    influences: tuple[tuple[str, str], ...] = published.INFLUENCES
    judgements: tuple[Judgement, ...] = published.JUDGEMENTS
    turbines: tuple[Candidate, ...] = (Candidate(name=UNNAMED, is_project=True),)

    @model_validator(mode="after")
    def _check_tree(self) -> Self:
        if not self.indicators:
            raise InputError("the tree needs at least one indicator")
        if max(len(self.groups), *map(len, self.groups.values())) > MAX_ORDER:
            raise InputError(f"there can be {MAX_ORDER} groups of {MAX_ORDER} indicators at most")
        if len(self.turbines) > MAX_TURBINES:
            raise InputError(f"at most {MAX_TURBINES} turbines can be compared")
        for names in (self.codes, [turbine.name for turbine in self.turbines]):
            for name, count in Counter(names).items():
                if count > 1:
                    raise InputError(f"“{name}” is used twice")
        return self

    @property
    def machines(self) -> list[Candidate]:
        """The turbines that can be simulated."""
        return [turbine for turbine in self.turbines if turbine.has_machine]

    @property
    def codes(self) -> list[str]:
        return [indicator.code for indicator in self.indicators]

    @property
    def groups(self) -> dict[str, list[str]]:
        groups: dict[str, list[str]] = {}
        for indicator in self.indicators:
            groups.setdefault(indicator.group, []).append(indicator.code)
        return groups

    @property
    def influence_matrix(self) -> Links:
        links, codes = set(self.influences), self.codes
        return np.array([[(a, b) in links and a != b for b in codes] for a in codes])

    def acting_on(self, criterion: str, group: str) -> list[str]:
        """The members of a group that influence one indicator."""
        members = self.groups[group]
        if self.inner_dependence and criterion in members:
            return members
        return [
            code for code in members if code != criterion and (code, criterion) in self.influences
        ]

    def judgement_matrix(
        self, matrix: str, items: Sequence[str], criterion: str | None = None
    ) -> Floats:
        """The general judgements, overlaid with those made for one criterion."""
        values = np.ones((len(items), len(items)))
        for scope in (None, criterion):
            for made in self.judgements:
                listed = made.first in items and made.second in items
                if listed and (made.matrix, made.criterion) == (matrix, scope):
                    row, column = items.index(made.first), items.index(made.second)
                    values[row, column], values[column, row] = made.value, 1 / made.value
        return values

    def with_judgement(self, new: Judgement) -> Self:
        def subject(made: Judgement) -> tuple[object, ...]:
            return made.matrix, made.criterion, {made.first, made.second}

        others = [made for made in self.judgements if subject(made) != subject(new)]
        return self.replace(judgements=(*others, new))

    def with_indicators(self, indicators: Sequence[Indicator]) -> Self:
        """A new tree. A code or a whole group that is renamed in place keeps what refers to it."""
        renamed: dict[str, str] = {}
        regrouped: dict[str, str] = {}
        if len(indicators) == len(self.indicators):
            codes, groups = {new.code for new in indicators}, {new.group for new in indicators}
            pairs = list(zip(self.indicators, indicators, strict=True))
            renamed = {old.code: new.code for old, new in pairs if old.code not in codes}
            regrouped = {
                old.group: new.group
                for old, new in pairs
                if old.group not in groups and new.group not in self.groups
            }
        names = renamed | regrouped
        return self.replace(
            indicators=tuple(indicators),
            influences=tuple((names.get(a, a), names.get(b, b)) for a, b in self.influences),
            judgements=tuple(
                made.replace(**{f: names.get(v, v) for f, v in made if isinstance(v, str)})
                for made in self.judgements
            ),
            turbines=tuple(
                turbine.replace(scores={names.get(c, c): s for c, s in turbine.scores.items()})
                for turbine in self.turbines
            ),
        )
