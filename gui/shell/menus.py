"""The menu bar."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QUndoStack
from PySide6.QtWidgets import QMainWindow, QMenu

from gui import dialogs
from gui.home import home_folder, preferences
from gui.shell.files import Files, recent_files
from gui.tabs.catalogue import TABS
from gui.theme import THEMES, apply_theme
from solver.core.version import VERSION
from solver.studies.examples.catalogue import EXAMPLES

Key = QKeySequence.StandardKey


class Navigation(NamedTuple):
    """What the View and Help menus can bring on show."""

    show_start_page: Callable[[], object]
    show_tab: Callable[[str], object]
    show_assumptions: Callable[[], object]
    show_manual: Callable[[], object]


def add_menus(
    window: QMainWindow, files: Files, undo_stack: QUndoStack, navigation: Navigation
) -> None:
    bar = window.menuBar()
    _fill_file_menu(bar.addMenu("&File"), files, window.close)
    _fill_edit_menu(bar.addMenu("&Edit"), files, undo_stack)
    _fill_view_menu(bar.addMenu("&View"), navigation)
    menu = bar.addMenu("&Help")
    _add(menu, "&Manual", navigation.show_manual, "F1")
    about = f"Spanwise {VERSION}, under the Apache License 2.0.\nSettings and log: {home_folder()}"
    _add(menu, "&About", lambda: dialogs.choose(window, "About Spanwise", about, ["Close"]))


def _fill_file_menu(menu: QMenu, files: Files, close: Callable[[], object]) -> None:
    _add(menu, "&New", files.new, Key.New)
    _add(menu, "&Open…", files.ask_and_open, Key.Open)
    recent = menu.addMenu("Open &recent")
    recent.aboutToShow.connect(lambda: _fill_recent(recent, files))
    examples = menu.addMenu("&Examples")
    for name in EXAMPLES:
        _add(examples, name, partial(files.open, f"example:{name}"))
    menu.addSeparator()
    _add(menu, "&Save", files.save, Key.Save)
    _add(menu, "Save &as…", files.save_as, "Ctrl+Shift+S")
    menu.addSeparator()
    _add(menu, "&Quit", close, "Ctrl+Q")


def _fill_recent(menu: QMenu, files: Files) -> None:
    menu.clear()
    for path in recent_files():
        _add(menu, str(path).replace("&", "&&"), partial(files.open, path))
    if menu.isEmpty():
        menu.addAction("None yet").setEnabled(False)


def _fill_edit_menu(menu: QMenu, files: Files, stack: QUndoStack) -> None:
    undo, redo = stack.createUndoAction(menu, "&Undo"), stack.createRedoAction(menu, "&Redo")
    undo.setShortcuts(Key.Undo)
    redo.setShortcuts(Key.Redo)
    for action in (undo, redo):
        action.setObjectName("history")  # The list of assumptions takes these keys too.
    menu.addActions([undo, redo])
    menu.addSeparator()
    _add(menu, "&Paste a table…", files.paste, Key.Paste)


def _fill_view_menu(menu: QMenu, navigation: Navigation) -> None:
    _add(menu, "&Start page", navigation.show_start_page, "Ctrl+0")
    for number, tab in enumerate(TABS, 1):
        _add(menu, tab, partial(navigation.show_tab, tab), f"Ctrl+{number}")
    _add(menu, "&Assumptions", navigation.show_assumptions)
    themes = menu.addMenu("&Theme")
    group = QActionGroup(themes)
    for name, text in THEMES.items():
        action = _add(themes, text, partial(_choose_theme, name))
        action.setCheckable(True)
        action.setChecked(name == preferences().value("theme", "system"))
        group.addAction(action)


def _choose_theme(name: str) -> None:
    preferences().setValue("theme", name)
    apply_theme(name)


def _add(menu: QMenu, text: str, call: Callable[[], object], keys: Key | str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: call())
    return action
