"""The column-mapping dialog: say what each column is, and see the table as it will be read."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from gui.importing.frame import ImportDialog
from gui.widgets import table_model
from gui.widgets.basics import as_sentence, label, restyle
from gui.widgets.fields import ChoiceField
from gui.widgets.form import Collapsible
from gui.widgets.table import TableWidget
from solver.core.errors import InputError
from solver.formats.options import Ambiguous, ImportOptions
from solver.formats.tables.columns import ColumnSpec
from solver.formats.tables.mapping import MappingDraft, NeedsMapping
from solver.formats.tables.numbers import shown
from solver.formats.tables.quantities import FRACTIONS, MOMENT, NUMBER, SPAN, TEXT
from solver.formats.tables.reader import table_from

_PREVIEW_ROWS, _PREVIEW_COLUMNS, _PREVIEW_TITLES = 200, 60, 5
_DECIMALS = {None: "Detect from the file", "point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}
_MEASURES = {None: "Choose…", "amplitude": "Amplitudes", "range": "Ranges, peak to peak"}


class MappingDialog(ImportDialog):
    def __init__(self, parent: QWidget, error: NeedsMapping):
        super().__init__(parent, f"Columns of the {error.draft.spec.name}", "Continue")
        self._draft = draft = error.draft
        self.sources: dict[str, ChoiceField] = {}
        self.units: dict[str, ChoiceField] = {}
        self.decimal = ChoiceField(self._preview, dict(_DECIMALS))
        self.decimal.show_value(draft.options.decimal)
        self.moments = ChoiceField(self._preview, dict(_MEASURES))
        self.moments.show_value(draft.options.moments)
        self._moments_caption = label("The moments are", wrap=False)
        self.as_read, self.status = TableWidget([]), label()
        tables = QVBoxLayout()
        for title, table in (("In the file", _as_written(draft)), ("As imported", self.as_read)):
            tables.addWidget(label(title, "heading"))
            if table is not self.as_read and (titles := _titles(draft)):
                tables.addWidget(label(titles, "quiet"))
            tables.addWidget(table)
        sides = QHBoxLayout()
        sides.addWidget(self._controls())
        sides.addLayout(tables, 1)
        self.body.addWidget(
            label(f"{Path(draft.grid.file).name}: specify what each column contains", "sentence")
        )
        self.body.addLayout(sides, 1)
        self.body.addWidget(self.status)
        self.resize(1060, 560)
        self._preview()

    @property
    def options(self) -> ImportOptions:
        """Only what differs from the file's own headings."""
        draft = self._draft
        columns, units = dict(draft.options.columns), dict(draft.options.units)
        for key, field in self.sources.items():
            if field.value() != draft.indices.get(key) or key in draft.ties or key in columns:
                columns[key] = "none" if field.value() is None else str(field.value() + 1)
            units.pop(key, None)
            if self.units[key].value() not in (None, self._stated_unit(key)):
                units[key] = self.units[key].value()
        return draft.options.replace(
            columns=columns, units=units, decimal=self.decimal.value(), moments=self.moments.value()
        )

    def _controls(self) -> QWidget:
        draft = self._draft
        usual, rare = QGridLayout(), QGridLayout()
        wanted = {*draft.indices, *draft.ties, *draft.lacking}
        for column in draft.spec.columns:
            self._add_row(usual if column.key in wanted else rare, column)
        for caption, field in (
            (self._moments_caption, self.moments),
            (label("Decimal mark", wrap=False), self.decimal),
        ):
            usual.addWidget(caption, line := usual.rowCount(), 0)
            usual.addWidget(field, line, 1, 1, 2)
        content, more = QWidget(), QWidget()
        layout = QVBoxLayout(content)
        layout.addLayout(usual)
        rare.setContentsMargins(0, 0, 0, 0)
        more.setLayout(rare)
        if rare.count():
            layout.addWidget(Collapsible("Other columns", more))
        layout.addStretch()
        area = QScrollArea(widgetResizable=True)
        area.setWidget(content)
        area.setFixedWidth(440)
        return area

    def _add_row(self, layout: QGridLayout, column: ColumnSpec) -> None:
        headings = enumerate(self._draft.header.headings)
        choices = {None: "Not in the file"} | {at: _title(at, each.text) for at, each in headings}
        source = self.sources[column.key] = ChoiceField(partial(self._chosen, column), choices)
        unit = self.units[column.key] = ChoiceField(self._preview, {})
        source.show_value(self._draft.indices.get(column.key))
        name = "Moment" if column.key == "amplitude" else column.label.capitalize()
        source.setAccessibleName(f"{name} column")
        unit.setAccessibleName(f"{name} unit")
        unit.setFixedWidth(104)
        line = layout.rowCount()
        for at, widget in enumerate((label(name, wrap=False), source, unit)):
            layout.addWidget(widget, line, at)
        layout.setColumnMinimumWidth(0, 120)
        layout.setColumnStretch(1, 1)
        self._offer_units(column, self._draft.options.units.get(column.key))

    def _stated_unit(self, key: str) -> str | None:
        """The unit that the chosen column's heading gives, if it is one of the right kind."""
        index, draft = self.sources[key].value(), self._draft
        column = next(column for column in draft.spec.columns if column.key == key)
        if index is None:
            return None
        unit = replace(draft, indices={key: index}, options=ImportOptions()).unit_text(column)
        return unit if unit and column.quantity.parse(unit) else None

    def _offer_units(self, column: ColumnSpec, told: str | None = None) -> None:
        stated, field = self._stated_unit(column.key), self.units[column.key]
        units = [*filter(None, [stated]), *column.quantity.units]
        names = {"-": "fraction"} if column.quantity is SPAN else {}
        field.set_choices({None: "Unit…"} | {unit: names.get(unit, unit) for unit in units})
        field.show_value(told if told in units else stated)
        has_unit = column.quantity not in (TEXT, NUMBER)
        field.setEnabled(has_unit and self.sources[column.key].value() is not None)

    def _chosen(self, column: ColumnSpec) -> None:
        self._offer_units(column)
        self._preview()

    def _preview(self) -> None:
        draft, options = self._draft, self.options
        self._show_moments_question()
        count = draft.header.start + _PREVIEW_ROWS
        grid = replace(draft.grid, rows=draft.grid.rows[:count], lines=draft.grid.lines[:count])
        try:
            self._show_rows(replace(draft, grid=grid), options)
            problem = ""
        except InputError as error:
            self.as_read.show_rows([], [])
            problem = error.question if isinstance(error, Ambiguous) else str(error)
        self.status.setText(as_sentence(problem) if problem else "The table can be read.")
        restyle(self.status, "role", "error" if problem else "quiet")
        self.go.setEnabled(not problem)

    def _show_moments_question(self) -> None:
        draft = self._draft
        chosen = (
            self.sources[column.key].value() for column in draft.spec.columns if column.cyclic
        )
        in_doubt = any(at is not None and not draft.header.headings[at].measure for at in chosen)
        self._moments_caption.setVisible(in_doubt)
        self.moments.setVisible(in_doubt)

    def _show_rows(self, draft: MappingDraft, options: ImportOptions) -> None:
        table = table_from(draft.grid, draft.spec, options, length=options.length or 1.0)
        columns, values = [], []
        for column in table.draft.columns:
            name, unit = column.label.capitalize(), next(iter(column.quantity.units))
            if column.quantity is MOMENT:
                unit = "kN m"
            elif unit == "-" or (table.draft.unit(column)[0] in FRACTIONS and not options.length):
                unit = ""
            kind = str if column.quantity is TEXT else float
            columns.append(table_model.Column(name, unit, kind))
            values.append(table.texts[column.key] if kind is str else table[column.key])
        self.as_read.show_rows(zip(*values, strict=True), columns)


def _title(index: int, heading: str) -> str:
    return f"{index + 1}: {heading[:40]}" if heading else f"Column {index + 1}"


def _titles(draft: MappingDraft) -> str:
    """The text above the headings, which often holds the answer."""
    above = range(min(draft.header.rows, default=draft.header.start))
    remarks = [*map(draft.grid.remark, above), *draft.grid.shared]
    return "\n".join(each.text[:200] for each in remarks[:_PREVIEW_TITLES])


def _as_written(draft: MappingDraft) -> TableWidget:
    grid, header = draft.grid, draft.header
    headings = header.headings[:_PREVIEW_COLUMNS]
    rows = range(header.start, min(len(grid.rows), header.start + _PREVIEW_ROWS))
    table = TableWidget([])
    table.show_rows(
        ([shown(grid.cell(row, at)) for at in range(len(headings))] for row in rows),
        [table_model.Column(_title(at, h.text), kind=str) for at, h in enumerate(headings)],
        names=[str(grid.lines[row]) for row in rows],
    )
    return table
