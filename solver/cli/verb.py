"""What a verb is given, and what it gives back.

A verb is a module of `solver.cli.verbs` with `add_flags(parser)` and `run(call) -> Outcome`.
"""

import sys
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from solver.cli.assumptions import with_confirmations
from solver.cli.flags.fatigue_tests import with_test_opened
from solver.cli.flags.overrides import apply_flags
from solver.cli.flags.reading import import_options
from solver.cli.flags.targets import with_stated_basis
from solver.core.files_read import note_input
from solver.core.progress import Progress
from solver.project.campaign_record import campaign_sources
from solver.project.project import Project
from solver.studies.sources import open_source

PdfWriter = Callable[[Any, Any], None]
_LONGEST_LEFTOVER = 400


@dataclass(frozen=True)
class Outcome:
    """`data` is the JSON object and `text` its readable form. `--save` writes `project`."""

    data: dict[str, Any]
    text: str
    warnings: tuple[str, ...] = ()
    project: Project | None = None
    status: int = 0


@dataclass
class Call:
    args: Namespace
    progress: Progress
    write_pdf: PdfWriter
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def source(self) -> Project:
        """SOURCE as it is, opened on first use."""
        opened = open_source(self.args.source, import_options(self.args))
        for line in opened.account:
            is_long = line.startswith("unused") and len(line) > _LONGEST_LEFTOVER
            cut = f"{line[:_LONGEST_LEFTOVER]}… (`spanwise inspect` gives it in full)"
            print(cut if is_long else line, file=sys.stderr)
        for each in campaign_sources(opened.project):
            note_input(each.path)  # A file that a saved project was read from is an input too.
        self.warnings.extend(opened.warnings)
        return opened.project

    @cached_property
    def project(self) -> Project:
        """SOURCE with `--seed`, `--confirm` and every `override` flag applied."""
        project = apply_flags(with_test_opened(self.source, self.args), self.args)
        project = with_stated_basis(project, self.args)
        return with_confirmations(project, self.args)

    @property
    def workers(self) -> int | None:
        count: int | None = self.args.workers
        return count
