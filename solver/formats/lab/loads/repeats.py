"""Several rows for one station: a load spectrum, alternatives, or a row that was typed twice."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.formats.lab.loads.notes import SPECTRUM, first_saying
from solver.formats.lab.loads.reading import Context, Reading
from solver.formats.options import NeedsChoice
from solver.formats.tables.account import used_cells
from solver.formats.tables.numbers import shown, to_number
from solver.formats.tables.parsed import ParsedTable

ADD, LARGEST = "add", "largest"
_MOST_ALTERNATIVES = 72
_COUNTED = re.compile(
    r"(?i)count|occur|anzahl(?! )|h[äa]e?ufigkeit|antal(?! )|频次|per |half"
    r"|cumul|kumul|exceed|累[计积]"
)
_EQUIVALENT = re.compile(r"(?-i:DEL)|eq\b|equiv|äquiv|ækviv|ref|等效", re.IGNORECASE)
_NEVER_ADDED = re.compile(
    r"(?i)angle|winkel|vinkel|sector|sektor|direction|richtung|retning|component|komponente|axis"
    r"|material|blade|blatt|rev|version|角|方向|分量|材料|^(theta|phi|[θφ])"
)


class Rows(NamedTuple):
    """The rows to use, and whether they are counted cycles or a target for each station."""

    indices: np.ndarray
    are_counted: bool


class _Labels(NamedTuple):
    """A column that may tell one set of rows from another."""

    number: int
    heading: str
    key: str | None
    cells: list[str]

    @property
    def values(self) -> list[str]:
        return list(dict.fromkeys(self.cells))


class RepeatedRows:
    """One direction's `rows` of a table, in the order of their `position`."""

    def __init__(
        self,
        table: ParsedTable,
        rows: np.ndarray,
        position: Floats,
        amplitude: Floats,
        mean: Floats,
    ) -> None:
        self.table, self.rows = table, rows
        self.position, self.amplitude, self.mean = position[rows], amplitude[rows], mean[rows]
        self.counts = table["cycles"][rows] if "cycles" in table else None

    def meant(self, context: Context, reading: Reading) -> Rows:
        counted = self.counts is not None and self._is_spectrum(context)
        if np.diff(self.position).all():
            return Rows(self.rows, self._differ_in_count(reading, counted))
        labels = list(self._labels())
        apart = next((each for each in labels if self._are_alternatives(each, counted)), None)
        if apart is None and not counted and (once := self._without_copies(reading)) is not None:
            return Rows(once, False) if self._has_one_count() else Rows(once, True)
        if apart is None and (counted or self._is_block_spectrum()):
            self._report_sum(context, reading, counted, labels)
            return Rows(self.rows, True)
        return self._as_answered(apart, context, reading, counted)

    def _is_spectrum(self, context: Context) -> bool:
        heading = self.table.heading("cycles").text
        if _EQUIVALENT.search(f"{heading} {context.own[0].text}"):
            return False
        same_station = np.diff(self.position) == 0
        return bool(
            _COUNTED.search(heading)
            or "occurrences" in self.table
            or "position" not in self.table
            or first_saying(SPECTRUM, (*context.content, *context.names))
            or (np.diff(self.mean)[same_station].any() and not self._has_one_count())
        )

    def _has_one_count(self) -> bool:
        return self.counts is None or not np.ptp(self.counts)

    def _differ_in_count(self, reading: Reading, counted: bool) -> bool:
        if "position" not in self.table or "occurrences" in self.table:
            return True
        if not self._has_one_count() and not counted:
            reading.warnings.append(
                f"{self.table.draft.describe('cycles')} differs between the stations, so each "
                "moment is converted from its own number of cycles."
            )
        return not self._has_one_count()

    def _labels(self) -> Iterator[_Labels]:
        """The slope first, and the cycles last."""
        uses = [use for use in self.table.columns if use.key in ("slope", None, "cycles")]
        for use in sorted(uses, key=lambda use: ("slope", None, "cycles").index(use.key)):
            cells = self.table.cells(use.number)
            labels = _Labels(
                use.number, use.heading.text, use.key, [shown(cells[row]) for row in self.rows]
            )
            if len(set(labels.cells)) > 1:
                yield labels

    def _are_alternatives(self, labels: _Labels, counted: bool) -> bool:
        if len(labels.values) > _MOST_ALTERNATIVES or "" in labels.values:
            return False
        if labels.key == "slope" or _NEVER_ADDED.search(labels.heading):
            return len(set(zip(self.position, labels.cells, strict=True))) > len(set(self.position))
        pairs = set(zip(self.position, labels.cells, strict=True))
        is_grid = len(pairs) == len(self.rows) and len(labels.values) * 1.5 <= len(pairs)
        if counted or not is_grid:
            return False
        return self._do_equal_damage() if labels.key == "cycles" else self._has_one_count()

    def _do_equal_damage(self) -> bool:
        """Whether the rows of each station lie on one S-N line, as one load at several N does."""
        assert self.counts is not None
        if _EQUIVALENT.search(self.table.heading("cycles").text):
            return True
        pairs = (np.diff(self.position) == 0) & (self.amplitude[1:] > 0)
        with np.errstate(all="ignore"):
            slopes = -(np.diff(np.log(self.counts)) / np.diff(np.log(self.amplitude)))[pairs]
        typical = float(np.median(slopes)) if slopes.size else 0.0
        return bool(3 <= typical <= 25 and (np.abs(slopes / typical - 1) < 0.1).mean() > 0.7) and (
            abs(typical - round(2 * typical) / 2) < 0.012 * typical
        )

    def _is_block_spectrum(self) -> bool:
        if self.counts is None or _EQUIVALENT.search(self.table.heading("cycles").text):
            return False
        return not self._has_one_count()

    def _copies(self, *labels: Sequence[str]) -> list[int]:
        counts = self.position if self.counts is None else self.counts
        seen, copies = set(), []
        for at, row in enumerate(
            zip(self.position, self.amplitude, self.mean, counts, *labels, strict=True)
        ):
            if row in seen:
                copies.append(at)
            seen.add(row)
        return copies

    def _without_copies(self, reading: Reading) -> np.ndarray | None:
        """None unless every repeated station has only the same row again."""
        copies = self._copies()
        if reading.options.repeats or not np.diff(np.delete(self.position, copies)).all():
            return None
        reading.warnings.append(f"{self._repeating(copies)}, and is read only once.")
        return np.delete(self.rows, copies)

    def _repeating(self, copies: Sequence[int]) -> str:
        grid = self.table.draft.grid
        more = f", like {len(copies) - 1} more," * (len(copies) > 1)
        return (
            f"The row at {grid.place(self.table.rows[self.rows[copies[0]]])}{more} repeats another"
        )

    def _report_sum(
        self, context: Context, reading: Reading, counted: bool, labels: Sequence[_Labels]
    ) -> None:
        sentence = "The rows of each station are added as a load spectrum."
        (reading.notes if counted else reading.warnings).append(sentence)
        assert self.counts is not None
        copies = self._copies(*(each.cells for each in labels))
        if copies := [at for at in copies if self.counts[at] > 1 and self.amplitude[at]]:
            reading.warnings.append(f"{self._repeating(copies)}, and is counted again.")

    def _as_answered(
        self, apart: _Labels | None, context: Context, reading: Reading, counted: bool
    ) -> Rows:
        choices = (
            {
                value: f"Only the rows with {apart.heading} = {value} are used"
                for value in apart.values
            }
            if apart
            else {}
        )
        if self._has_one_count() and not counted and not (apart and apart.key == "slope"):
            choices[LARGEST] = "The largest moment at each station is used"
        if self.counts is not None and not (apart and apart.key == "slope"):
            choices[ADD] = "All rows are added as a load spectrum"
        answer = _among(reading.option("repeats"), choices)
        if apart and apart.key and answer is None:
            given = reading.option("exponent" if apart.key == "slope" else "table_cycles")
            answer = _among(given and shown(given), choices)
        if answer is None:
            raise self._question(apart, choices, context)
        reading.notes.append(f"{choices[answer]}.")
        if answer == ADD:
            return Rows(self.rows, True)
        if apart and answer != LARGEST:
            kept = np.array(apart.cells) == answer
            chosen = [
                *self.table.draft.header.rows,
                *(self.table.rows[at] for at in self.rows[kept]),
            ]
            reading.regions.append(
                used_cells(self.table.draft.grid, chosen, [apart.number], "label")
            )
            if not counted and not np.diff(self.position[kept]).all():
                raise self._question(apart, {}, context)
            return Rows(
                self.rows[kept],
                counted or bool(self.counts is not None and np.ptp(self.counts[kept])),
            )
        order = np.lexsort((-self.amplitude, self.position))
        return Rows(self.rows[order[np.unique(self.position[order], return_index=True)[1]]], False)

    def _question(
        self, apart: _Labels | None, choices: dict[str, str], context: Context
    ) -> Exception:
        at = int(np.argmin(np.diff(self.position))) + 1
        cause = f"{self.position[at]:g} m is listed twice"
        if not choices or (apart is None and self.counts is None):
            cause += ", and there is no count column" * (self.counts is None)
            return self.table.error(self.rows[at], "position", cause)
        if apart:
            cause = f'each station has rows for several values of "{apart.heading}"'
        else:
            cause += f" ({self.table.draft.grid.place(self.table.rows[self.rows[at]])})"
        return NeedsChoice(cause, "repeats", choices, context.file)


def _among(answer: str | None, choices: dict[str, str]) -> str | None:
    """`1e6` chooses the rows of `1000000`."""
    if answer is None:
        return None
    number = to_number(answer)
    same = (
        c
        for c in choices
        if c.casefold() == answer.casefold() or (number is not None and number == to_number(c))
    )
    return next(same, None)
