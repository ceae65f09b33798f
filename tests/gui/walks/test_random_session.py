"""Seeded random actions leave no crash, no thread and no stale result shown as fresh."""

import os
import random

import pytest
from PySide6.QtWidgets import QApplication, QLineEdit, QTabWidget

from gui.tabs.catalogue import TABS
from gui.widgets.fields import ChoiceField, NumberField, SwitchField
from gui.widgets.run_bar import RunBar
from gui.widgets.table import TableWidget
from solver.project.slots.catalogue import SLOTS
from solver.project.storage import load_project
from solver.studies.examples.catalogue import EXAMPLES

ACTIONS = int(os.environ.get("SPANWISE_SESSION_ACTIONS", "300"))
ODD_TEXT = ("", "0", "-1", "1e30", "1e-30", "nan", "abc", "1,5", "99999999", "<b>x</b>")


class Session:
    def __init__(self, user, folder, seed):
        self.user, self.rng = user, random.Random(seed)
        self.file = folder / "session.spanwise"
        self.page = None
        self.runs = self.stale_checks = 0
        self.crashes = []
        self.record_crashes()
        self.weights = {
            self.type: 26,
            self.choose: 10,
            self.edit_cell: 8,
            self.move: 14,
            self.switch_view: 6,
            self.undo: 10,
            self.redo: 4,
            self.run: 14,
            self.cancel: 7,
            self.wait: 3,
            self.open: 3,
            self.save: 1.5,
            self.restart: 0.5,
        }

    @property
    def document(self):
        return self.user.window.document

    def record_crashes(self):
        self.user.window.crashes.raised.connect(self.crashes.append)

    def step(self):
        (action,) = self.rng.choices(list(self.weights), list(self.weights.values()))
        action()
        QApplication.processEvents()

    def pick(self, kind, wanted=lambda _: True):
        found = [each for each in self.page.findChildren(kind) if each.isEnabled() and wanted(each)]
        return self.rng.choice(found) if found else None

    def text_near(self, text):
        try:
            near = f"{float(text) * self.rng.uniform(0.6, 1.3):.3g}"
        except (TypeError, ValueError):
            near = str(self.rng.randint(1, 30))
        return near if self.rng.random() < 0.7 else self.rng.choice(ODD_TEXT)

    def type(self):
        if field := self.pick(NumberField) or self.pick(QLineEdit):
            field.setText(self.text_near(field.text()))
            field.editingFinished.emit()

    def choose(self):
        if self.rng.random() < 0.3 and (switch := self.pick(SwitchField)):
            switch.click()
        elif choice := self.pick(ChoiceField, lambda each: each.count()):
            choice.setCurrentIndex(self.rng.randrange(choice.count()))

    def edit_cell(self):
        if table := self.pick(TableWidget, lambda each: each.model.editable and each.rows):
            cells = table.model
            at = cells.index(*map(self.rng.randrange, (cells.rowCount(), cells.columnCount())))
            table.view.setCurrentIndex(at)
            if self.rng.random() < 0.2:
                self.rng.choice([table.insert_row, table.delete_rows])()
            else:
                cells.setData(at, self.text_near(cells.data(at)))

    def move(self):
        tab = self.rng.choice(list(TABS))
        self.page = self.user.window.show_page(
            tab, self.rng.choice(self.user.window.tab(tab).titles)
        )

    def switch_view(self):
        if views := self.pick(QTabWidget):
            views.setCurrentIndex(self.rng.randrange(views.count()))

    def undo(self):
        self.document.undo_stack.undo()

    def redo(self):
        self.document.undo_stack.redo()

    def run(self):
        if bar := self.pick(RunBar, lambda each: each.run_button.isVisible()):
            bar.run_button.click()
            self.runs += bar.running

    def cancel(self):
        for bar in self.user.window.findChildren(RunBar):
            bar.cancel()

    def wait(self):
        self.user.qtbot.wait(150)

    def open(self):
        sources = [f"example:{name}" for name in EXAMPLES] + [self.file] * self.file.exists()
        if self.rng.random() < 0.1:
            self.user.window.files.new()
        else:
            self.user.window.files.open(self.rng.choice(sources))

    def save(self):
        self.user.paths[:] = [self.file]
        assert self.user.window.files.save_as()
        project, reopened = self.document.project, load_project(self.file)
        assert reopened.replace(results={}) == project.replace(results={})
        for slot in SLOTS.values():
            assert reopened.result(slot) == project.result(slot)
            assert reopened.is_stale(slot) == project.is_stale(slot)

    def restart(self):
        self.user.quit()
        self.user.start()
        self.record_crashes()
        self.open()
        self.move()

    def check_marks(self):
        marking = [run.bar for run in self.page._runs if run.marks_answer and not run.bar.running]
        if any(self.document.project.is_stale(bar.slot) for bar in marking):
            assert self.page.answer.stale.isVisible(), type(self.page).__name__
            self.stale_checks += 1


@pytest.mark.parametrize("seed", [int(os.environ.get("SPANWISE_SESSION_SEED", "1"))])
def test_hundreds_of_random_actions(user, tmp_path, seed):
    session = Session(user, tmp_path, seed)
    user.open("example:nrel-5mw")
    session.move()
    for _ in range(ACTIONS):
        session.step()
        session.check_marks()
        assert session.crashes == []
    session.cancel()
    user.settle()
    session.save()
    assert session.runs > ACTIONS / 100

    # A random run seldom ends before it is cancelled, so one is completed and then made stale.
    user.open("example:nrel-5mw")
    session.document.edit("Duration", {"wind.duration": 70.0, "wind.grid_points": 5})
    session.page = page = user.page("Response", "Loads")
    user.click(page.bar.run_button)
    assert user.project.fresh_result(page.bar.slot) is not None
    assert not page.answer.stale.isVisible()
    user.type(page.operation_form.field("pitch"), "12")
    session.stale_checks = 0
    session.check_marks()
    assert session.stale_checks == 1
    for _ in range(20):
        session.rng.choice([session.type, session.choose, session.undo, session.redo])()
        QApplication.processEvents()
        session.check_marks()

    # What follows the edits must have ended where a window that never saw them starts.
    user.window.files.open("example:nrel-5mw")
    for _ in range(20):
        session.page = user.window.show_page("Blade", "Model")
        session.rng.choice([session.edit_cell, session.type, session.undo])()
    user.settle()
    shown = session.page.answer.sentence.text(), session.page.answer.figures
    assert shown[0] not in ("", "Working…") and session.crashes == []
    session.save()
    user.quit()
    user.start()
    user.open(session.file)
    answer = user.page("Blade", "Model").answer
    assert (answer.sentence.text(), answer.figures) == shown
