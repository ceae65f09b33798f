"""One look for the window, in light and dark."""

from importlib.resources import files

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

# After Okabe and Ito's colour-blind-safe set, shifted to read on both white and near-black.
BLUE, ORANGE, GREEN, RED = "#1f83c4", "#e69f00", "#009e73", "#d55e00"
PINK, SKY, OLIVE, GREY = "#cc79a7", "#56b4e9", "#a79a1f", "#858c94"
SERIES = (BLUE, ORANGE, GREEN, RED, PINK, SKY, OLIVE, GREY)

THEMES = {"system": "System default", "light": "Light", "dark": "Dark"}

_Role = QPalette.ColorRole
_LIGHT_AND_DARK = {
    (_Role.Window,): ("#f2f4f7", "#23272d"),
    (_Role.Base, _Role.ToolTipBase, _Role.Light): ("#ffffff", "#191c21"),
    (_Role.AlternateBase,): ("#f6f8fa", "#1f2329"),
    (_Role.Button,): ("#fbfcfd", "#323840"),
    (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText): ("#1c232b", "#e3e7ec"),
    (_Role.PlaceholderText,): ("#66707c", "#98a2ae"),
    (_Role.Mid,): ("#d3d9e0", "#3d444d"),
    (_Role.Dark,): ("#b4bcc6", "#505963"),
    (_Role.Highlight, _Role.Accent): ("#176fa8", "#1f78b4"),
    (_Role.Link,): ("#176fa8", "#6cb8ec"),
    (_Role.HighlightedText,): ("#ffffff", "#ffffff"),
}

_STYLE = """
QLabel[role="heading"] { font-weight: 600; padding-top: 8px; }
QLabel[role="sentence"] { font-size: 11pt; font-weight: 600; }
QLabel[role="figure"] { font-size: 13pt; font-weight: 600; }
QLabel[role="title"] { font-size: 22pt; font-weight: 600; }
QLabel[role="quiet"] { color: palette(placeholder-text); }
QLabel[role="error"] { background: rgba(213, 94, 0, 50); border-radius: 3px; padding: 3px 6px; }
QLabel[role="warning"] { background: rgba(230, 159, 0, 50); border-radius: 3px; padding: 3px 6px; }
QLineEdit { border: 1px solid palette(dark); border-radius: 3px; padding: 2px 1px; }
QLineEdit:focus { border-color: palette(highlight); }
QLineEdit[assumed="open"] { background: rgba(230, 159, 0, 30); border: 1px dashed #e69f00; }
QLineEdit[assumed="load"] { background: rgba(230, 159, 0, 90); border: 1px dashed #d55e00; }
QComboBox[assumed="open"], QComboBox[assumed="load"], QCheckBox[assumed="open"],
QCheckBox[assumed="load"] { background: rgba(230, 159, 0, 50); }
QToolButton[assumed="load"] { background: rgba(230, 159, 0, 90); border-radius: 3px; padding: 3px; }
QLineEdit[invalid="true"] { border: 2px solid #d55e00; padding: 1px 0; }
QCheckBox::indicator:unchecked, QTableView::indicator:unchecked { width: 12px; height: 12px;
    border: 1px solid palette(placeholder-text); background: palette(base); }
QCheckBox::indicator:checked, QTableView::indicator:checked { width: 12px; height: 12px;
    border: 1px solid palette(highlight); background: palette(highlight); image: url("TICK"); }
QCheckBox::indicator:checked:disabled { border-color: palette(dark); background: palette(dark); }
QCommandLinkButton { background: palette(base); border: 1px solid palette(mid);
    border-radius: 5px; }
QCommandLinkButton:hover, QCommandLinkButton:focus { border-color: palette(highlight); }
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
QTableView { gridline-color: palette(mid); }
QFrame[role="card"] { background: palette(base); border: 1px solid palette(mid);
    border-radius: 5px; }
QFrame[tone="neutral"] { border-left: 4px solid #1f83c4; }
QFrame[tone="good"] { border-left: 4px solid #009e73; }
QFrame[tone="bad"] { border-left: 4px solid #d55e00; }
QFrame[tone="stale"] { border-left: 4px solid #e69f00; }
QPushButton[role="primary"] { background: palette(highlight); color: white; font-weight: 600;
    border: none; border-radius: 4px; padding: 6px 14px; }
QPushButton[role="primary"]:hover { background: #2a8fd0; }
QPushButton[role="primary"]:disabled { background: palette(mid); color: palette(placeholder-text); }
QTabWidget::pane { border: none; border-top: 1px solid palette(mid); }
QTabBar::tab { padding: 5px 11px; border: none; border-bottom: 2px solid transparent;
    background: transparent; color: palette(placeholder-text); }
QTabBar::tab:selected { color: palette(text); border-bottom-color: palette(highlight); }
QTabBar::tab:hover { color: palette(text); }
QTabBar#main::tab { padding: 7px 18px; font-size: 10.5pt; font-weight: 600;
    border-bottom-width: 3px; }
"""


def apply_theme(name: str = "system") -> None:
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    system_is_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = name == "dark" or (name != "light" and system_is_dark)
    palette = QPalette(QColor(_LIGHT_AND_DARK[(_Role.Button,)][dark]))
    for roles, colours in _LIGHT_AND_DARK.items():
        for role in roles:
            palette.setColor(role, QColor(colours[dark]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(GREY))
    if app.styleSheet() and app.palette() == palette:
        return
    if not app.styleSheet():
        app.setStyle("Fusion")
    app.setPalette(palette)
    tick = str(files("resources") / "icons" / "tick.svg").replace("\\", "/")
    app.setStyleSheet(_STYLE.replace("TICK", tick))


def series_colour(colour: int | str, alpha: int = 255) -> QColor:
    """A colour by its place in the palette, or by name."""
    chosen = QColor(SERIES[colour % len(SERIES)] if isinstance(colour, int) else colour)
    chosen.setAlpha(alpha)
    return chosen
