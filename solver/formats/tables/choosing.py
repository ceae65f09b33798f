"""Choosing one of a file's tables, by what it holds or by the options `sheet` and `table`."""

from collections.abc import Sequence

from solver.formats.options import ImportOptions, NeedsChoice
from solver.formats.tables.blocks import table_cells, table_title, tables_in
from solver.formats.tables.grid import CellGrid


def split_tables(sheets: Sequence[CellGrid], options: ImportOptions) -> list[CellGrid]:
    """Every table of the sheets, or those that `options.table` names.

    The option applies to every file of a command, so a file with one table a sheet ignores it.
    """
    by_sheet = [tables_in(sheet) for sheet in sheets]
    if options.table is None or all(len(tables) == 1 for tables in by_sheet):
        return [table for tables in by_sheet for table in tables]
    wanted = options.table.strip().casefold()
    numbered = [(str(n), table) for tables in by_sheet for n, table in enumerate(tables, 1)]
    named = [t for n, t in numbered if wanted in (n, table_cells(t).casefold())]
    named = named or [t for _, t in numbered if wanted == table_title(t).casefold()]
    if not wanted.isdigit():
        named = named or [t for _, t in numbered if wanted in table_title(t).casefold()]
    if not named:
        choices = table_choices(max(by_sheet, key=len))
        question = f'there is no table "{options.table}"'
        raise NeedsChoice(question, "table", choices, sheets[0].file)
    return named


def table_choices(tables: Sequence[CellGrid]) -> dict[str, str]:
    """The tables of one sheet by their titles, or by their cells where titles do not differ."""
    titles = [table_title(table)[:80] for table in tables]
    if all(titles) and len(set(titles)) == len(titles) and not any(map(str.isdigit, titles)):
        return {title: title for title in titles}
    cells = [table_cells(table) for table in tables]
    return {at: f"{at} {title}".strip() for at, title in zip(cells, titles, strict=True)}


def shown_first(tables: Sequence[CellGrid]) -> list[CellGrid]:
    """A hidden sheet is read only if it is named, or if no other will do."""
    return [table for table in tables if not table.hidden.sheet] or list(tables)


def which_table(tables: Sequence[CellGrid], what: str, fitting: bool = True) -> NeedsChoice:
    """The question for several tables that each hold `what`, or of which none clearly does."""
    sheets = {str(table.sheet): str(table.sheet) for table in tables}
    option, choices = ("sheet", sheets) if len(sheets) > 1 else ("table", table_choices(tables))
    if option == "sheet":
        question = f"{'several sheets have' if fitting else 'no sheet clearly has'} {what}"
    else:
        question = f"{'several tables could be' if fitting else 'no table is clearly'} {what}"
    return NeedsChoice(question, option, choices, tables[0].file)
