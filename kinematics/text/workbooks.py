"""The sheets of an Excel workbook, as rows of text cells."""

import datetime
import functools
import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from kinematics.basics.errors import DesignError
from kinematics.text.headings import measure_of, unit_in
from kinematics.text.table_layout import Row

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_ZIP, _OLE = b"PK\3\4", b"\xd0\xcf\x11\xe0"
_DAY_ZERO = datetime.datetime(1899, 12, 31)  # Excel's, from which a time of day runs on past midnight


def is_workbook(start: bytes) -> bool:
    return start.startswith((_ZIP, _OLE))


@contextmanager
def _refusing_damage(origin: str) -> Iterator[None]:
    from python_calamine import CalamineError

    try:
        yield
    except BaseException as error:
        # A panic in the library's Rust arrives as a BaseException whose class cannot be imported.
        if not isinstance(error, CalamineError | OSError | OverflowError) and type(error).__name__ != "PanicException":
            raise
        raise DesignError(
            f"{origin}: cannot be read as a workbook ({error}). It may be damaged, or have a stray cell far from the "
            "table. Save the table again, as .xlsx or .csv."
        ) from None


def visible_sheets(content: bytes, origin: str) -> Iterator[tuple[str, Callable[[], Iterator[Row]]]]:
    """Each sheet's name, and what gives its rows that are not blank. A formula gives its saved value."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if content.startswith(_OLE):
        raise DesignError(f"{origin}: is an old .xls workbook, or has a password. Save it as .xlsx without one.")
    with _refusing_damage(origin):
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def rows(name: str) -> Iterator[Row]:
        with _refusing_damage(origin):
            yield from _rows(workbook.get_sheet_by_name(name))

    for sheet in workbook.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible:
            yield sheet.name, functools.partial(rows, sheet.name)


def _rows(sheet: "CalamineSheet") -> Iterator[Row]:
    if sheet.start is None:
        return
    first_column = sheet.start[1]  # `iter_rows` leaves out the empty columns before it, but not the empty rows
    merged: dict[int, list[range]] = {}
    for (top, left), (_, right) in sheet.merged_cell_ranges or ():
        merged.setdefault(top, []).append(range(left - first_column, right - first_column + 1))
    for index, values in enumerate(sheet.iter_rows()):
        cells = list(map(_text, values))
        for span in merged.get(index, ()):
            if 0 <= span[0] < len(cells) and measure_of(unit_in(cells[span[0]])):
                cells = [cells[span[0]] if column in span else cell for column, cell in enumerate(cells)]
        if any(cells):
            yield index + 1, tuple(cells)


def _text(value: object) -> str:
    if isinstance(value, float):
        return _without_decimal_mark(value)
    if isinstance(value, datetime.date) and value.year <= _DAY_ZERO.year + 1:
        value = datetime.datetime.fromisoformat(value.isoformat()) - _DAY_ZERO
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(abs(value).total_seconds(), 60)
        sign = "-" if value < datetime.timedelta(0) else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return " ".join(str(value).split("\n")).replace("\0", "").strip()


def _without_decimal_mark(value: float) -> str:
    """Such as "125e-2", which reads alike whichever mark the cells that hold text use, and says nothing of it."""
    mantissa, _, exponent = repr(value).removesuffix(".0").partition("e")
    whole, _, fraction = mantissa.partition(".")
    power = int(exponent or 0) - len(fraction)
    return f"{whole}{fraction}e{power}" if power else whole + fraction
