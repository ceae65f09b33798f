"""A list of named tests, of which one is open."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QHBoxLayout, QWidget

from gui.widgets.basics import button
from gui.widgets.fields import ChoiceField


class TestChooser(QWidget):
    def __init__(
        self,
        choose: Callable[[int], object],
        add: Callable[[], object],
        remove: Callable[[], object],
    ):
        super().__init__()
        self._titles: Sequence[str] = ()

        def chosen() -> None:
            choose(self.field.currentIndex())

        self.field = ChoiceField(chosen, {})
        self.field.setAccessibleName("Test")
        self.add = button("New", add, "Add a test of the same blade.")
        self.remove = button("Remove", remove, "Remove this test. Undo brings it back.")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.field, 1)
        for each in (self.add, self.remove):
            each.setFixedWidth(each.fontMetrics().horizontalAdvance(each.text()) + 22)
            layout.addWidget(each)

    def show_tests(self, titles: Sequence[str], chosen: int) -> None:
        if titles != self._titles:
            self._titles = titles
            self.field.set_choices(dict(enumerate(titles)))
        self.field.show_value(chosen)
