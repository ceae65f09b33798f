"""The sections, warnings and assumptions collected while the test plan is assembled."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from solver.presentation.report import ReportItem, Section, Text


@dataclass
class ReportDraft:
    """`objections` are reasons that no test may be run from the document."""

    sections: list[Section] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    objections: list[str] = field(default_factory=list)
    _subjects: dict[str, str] = field(default_factory=dict)

    def add(self, title: str, blocks: Iterable[ReportItem]) -> None:
        if held := list(blocks):
            self.sections.append(Section(title, held))

    def warn(self, subject: str, warnings: Iterable[str]) -> None:
        """A warning that several parts give is listed once, under the first."""
        for warning in warnings:
            self._subjects.setdefault(warning, subject)

    @property
    def warnings(self) -> list[str]:
        pairs = self._subjects.items()
        return [f"{subject}: {text}" for text, subject in pairs if text not in self.objections]

    @property
    def cautions(self) -> list[str]:
        return list(dict.fromkeys([*self.objections, *self.warnings]))

    def object(self, reason: str) -> Text:
        """Note an objection, and give it as text for the place where it applies."""
        self.objections.append(reason)
        return Text(reason, "warning")
