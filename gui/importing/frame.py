"""What the import dialogs share."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from gui.widgets.basics import restyle


class ImportDialog(QDialog):
    """Content goes in `body`, above a button that goes on and one that cancels."""

    def __init__(self, parent: QWidget, title: str, action: str):
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = buttons.addButton(action, QDialogButtonBox.ButtonRole.AcceptRole)
        self.go.setDefault(True)
        # Or Enter cancels whenever that button is the first to get the focus.
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        restyle(self.go, "role", "primary")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.body = QVBoxLayout()
        layout = QVBoxLayout(self)
        layout.addLayout(self.body, 1)
        layout.addWidget(buttons)

    def ask(self, on_accept: Callable[[], object]) -> None:
        """Shows the dialog over its window and returns at once."""
        self.accepted.connect(on_accept)
        self.open()
