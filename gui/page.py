"""What every page of a tab has: inputs on the left, the answer on top, plots in the rest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QSplitter, QTabWidget, QVBoxLayout, QWidget

from gui.document import Document
from gui.guard import reported
from gui.widgets.answer import AnswerPanel
from gui.widgets.basics import label
from gui.widgets.form import Form
from gui.widgets.run_bar import RunBar, Study
from solver.core.errors import SpanwiseError
from solver.core.model import fingerprint
from solver.project.project import Project, Slot

Widget = TypeVar("Widget", bound=QWidget)
_UNSEEN = object()
_INPUT_WIDTH = 330


@dataclass
class _PageRun:
    bar: RunBar
    show: Callable[[Any], None]
    marks_answer: bool
    shown: object = _UNSEEN


class Page(QWidget):
    """Subclasses lay themselves out in `build` and follow the project in `refresh`."""

    title: ClassVar[str]

    def __init__(self, document: Document):
        super().__init__()
        self.document = document
        self.answer = AnswerPanel()
        self._runs: list[_PageRun] = []
        self._live_inputs: dict[str, str] = {}
        self._seen: Project | None = None
        self._lay_out()
        self.build()
        document.replaced.connect(self._forget)
        document.changed.connect(self._sync_with_project)

    @property
    def project(self) -> Project:
        return self.document.project

    def build(self) -> None:
        """Add the page's forms, run bars and views."""

    def refresh(self, project: Project) -> None:
        """Called when the page is visible and the project has changed."""

    def add_input(self, widget: Widget, heading: str = "") -> Widget:
        if heading:
            self._inputs.addWidget(label(heading, "heading"))
        self._inputs.addWidget(widget)
        return widget

    def add_form(self, heading: str, path: str, fields: Sequence[str] | None = None) -> Form:
        return self.add_input(Form(self.document, path, fields), heading)

    def add_footer(self, widget: Widget) -> Widget:
        """Below the inputs, where scrolling never hides it."""
        self._footer.addWidget(widget)
        return widget

    def add_run(
        self,
        slot: Slot[Any],
        text: str,
        study: Study,
        show: Callable[[Any], None],
        on_partial: Callable[[Any], None] | None = None,
        *,
        keep_partial: bool = False,
        marks_answer: bool = True,
    ) -> RunBar:
        """A long job. `show` gets the kept result, or None, whenever that is a different one."""
        bar = RunBar(self.document, slot, text, study, on_partial, keep_partial=keep_partial)
        run = _PageRun(bar, show, marks_answer)
        self._runs.append(run)
        bar.started.connect(self._mark_stale)
        bar.stopped.connect(lambda: self._show_again(run))
        return self.add_footer(bar)

    def add_view(self, widget: Widget, stretch: int = 1) -> Widget:
        self._views.addWidget(widget, stretch)
        return widget

    def add_views(self, views: dict[str, QWidget]) -> QTabWidget:
        """Several views that share the space, by name."""
        tabs = QTabWidget()
        for name, view in views.items():
            tabs.addTab(view, name)
        return self.add_view(tabs)

    def live(
        self,
        name: str,
        inputs: object,
        study: Study,
        show: Callable[[Any], None],
        on_error: Callable[[SpanwiseError], None] | None = None,
    ) -> None:
        """A quick job that is rerun after an edit, but only if `inputs` have changed.

        On an error `show` gets None, to clear its plots, and the answer gives the reason.
        """

        def failed(error: SpanwiseError) -> None:
            show(None)
            self.answer.fail(error)

        stamp, project = fingerprint(inputs), self.project
        if self._live_inputs.get(name) != stamp:
            self._live_inputs[name] = stamp
            if not self.answer.sentence.text():
                self.answer.say("Working…")
            key = f"{type(self).__name__}.{name}"
            self.document.jobs.start(
                key, lambda progress: study(project, progress), show, on_error or failed
            )

    def showEvent(self, event: QShowEvent) -> None:
        with reported():
            self._sync_with_project()

    def _lay_out(self) -> None:
        column, left, right = QWidget(), QWidget(), QWidget()
        outer = QVBoxLayout(column)
        outer.setContentsMargins(10, 0, 6, 6)
        self._inputs = QVBoxLayout()
        self._inputs.setSpacing(4)
        outer.addLayout(self._inputs)
        outer.addStretch()
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(column)
        self._footer = QVBoxLayout()
        self._footer.setContentsMargins(10, 4, 6, 6)
        side = QVBoxLayout(left)
        side.setContentsMargins(0, 0, 0, 0)
        side.setSpacing(0)
        side.addWidget(scroll, 1)
        side.addLayout(self._footer)
        left.setMinimumWidth(_INPUT_WIDTH)
        self._views = QVBoxLayout(right)
        self._views.setContentsMargins(0, 6, 8, 4)
        self._views.addWidget(self.answer)
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(left)
        splitter.addWidget(right)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([_INPUT_WIDTH, 1000])
        whole = QVBoxLayout(self)
        whole.setContentsMargins(0, 0, 0, 0)
        whole.addWidget(splitter)

    def _forget(self) -> None:
        self._live_inputs.clear()
        self._seen = None

    def _show_again(self, run: _PageRun) -> None:
        """Replace partial plots with the result stored in the project."""
        run.shown, self._seen = _UNSEEN, None
        self._sync_with_project()

    def _sync_with_project(self) -> None:
        project = self.project
        if not self.isVisible() or project is self._seen:
            return
        self._seen = project
        for run in self._runs:
            result = project.result(run.bar.slot)
            if result is not run.shown and not run.bar.running:
                run.shown = result
                run.show(result)
        self._mark_stale()
        self.refresh(project)

    def _mark_stale(self) -> None:
        bars = [run.bar for run in self._runs if run.marks_answer]
        if bars:
            self.answer.set_stale(
                any(self.project.is_stale(b.slot) and not b.running for b in bars)
            )
