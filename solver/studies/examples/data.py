"""The tables that ship with the examples."""

import csv
from importlib.resources import files

import numpy as np


def example_columns(folder: str, name: str) -> list[np.ndarray]:
    """The columns of one of our own CSV files, in order: numbers where they can be, else text."""
    text = (files("resources") / "examples" / folder / name).read_text(encoding="utf-8")
    _, *rows = csv.reader(text.splitlines())
    return [_typed(column) for column in zip(*rows, strict=True)]


def _typed(column: tuple[str, ...]) -> np.ndarray:
    try:
        return np.array(column, dtype=float)
    except ValueError:
        return np.array(column)
