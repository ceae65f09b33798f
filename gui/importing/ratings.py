"""The turbine's ratings, which wind loads depend on and blade files seldom contain."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui.widgets.basics import label
from gui.widgets.form import ModelForm
from solver.formats.imported import Imported
from solver.response.turbine import Turbine

_RATINGS = ("rated_power", "rated_speed", "hub_height")


def lacking_ratings(found: Imported) -> list[str]:
    """None are needed for a blade without polars, which is used only for the rig."""
    if found.aero is None or not found.aero.polars:
        return []
    return [name for name in _RATINGS if f"turbine.{name}" not in found.changes]


class RatingsQuestion(QWidget):
    def __init__(self, names: list[str]):
        super().__init__()
        self._names, self._typed = names, Turbine()
        self.form = ModelForm(Turbine, self._take, names)
        self.form.show_model(self._typed)
        why = (
            "These values affect the wind loads but not the rig. Enter them here or later on the "
            "Blade tab. Until then they are estimated from the rotor size."
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(label("Not in the files", "heading"))
        layout.addWidget(label(why, "warning"))
        layout.addWidget(self.form)

    @property
    def values(self) -> dict[str, float | None]:
        return {name: getattr(self._typed, name) for name in self._names}

    @property
    def is_valid(self) -> bool:
        return not any(map(self.form.problem, self._names))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter goes on to the next field, where it would otherwise close the dialog."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.focusNextChild()
        else:
            super().keyPressEvent(event)

    def _take(self, name: str, value: float | None) -> None:
        self._typed = self._typed.replace(**{name: value})
        self.form.show_model(self._typed)
