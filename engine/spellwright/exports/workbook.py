"""A table as an Excel workbook. Unlike CSV, it reads the same in every country."""

import io
from collections.abc import Iterable, Sequence
from datetime import datetime

Cell = str | float | None

_FIXED_DATE = datetime(2000, 1, 1)  # The same table gives the same bytes.
_WIDEST = 60  # Of a column, in letters.
_MARGIN = 3  # For the button of a column's filter.


def workbook(sheet_name: str, header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    """Numbers are numbers, and text stays text even if it looks like a formula, date or link."""
    from xlsxwriter import Workbook  # Slow to import.

    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        book.set_properties({"created": _FIXED_DATE})
        sheet = book.add_worksheet(sheet_name)
        # The format "@" keeps a cell text when it is edited, too.
        bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        widths = [0] * len(header)
        for line, row in enumerate([header, *rows]):
            for column, cell in enumerate(row):
                if cell is None or cell == "":
                    continue
                if isinstance(cell, str):
                    sheet.write_string(line, column, str(cell), text if line else bold)
                else:
                    sheet.write_number(line, column, cell)
                widths[column] = max(widths[column], len(_shown(cell)))
        for column, width in enumerate(widths):
            sheet.set_column(column, column, min(width + _MARGIN, _WIDEST))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, line, len(header) - 1)
    return buffer.getvalue()


def _shown(cell: str | float) -> str:
    return cell if isinstance(cell, str) else f"{cell:g}"
