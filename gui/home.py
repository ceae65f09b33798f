"""Where the window keeps its settings, log and autosaves."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths


def home_folder() -> Path:
    """`SPANWISE_HOME`, or the user's application data folder."""
    if chosen := os.environ.get("SPANWISE_HOME"):
        return Path(chosen)
    data = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(data) / "Spanwise"


def preferences() -> QSettings:
    return QSettings(str(home_folder() / "settings.ini"), QSettings.Format.IniFormat)
