"""A program that reads a workbook from standard input and writes its visible worksheets as JSON.

The reading library is native code that allocates whatever range a file declares, and aborts its
process if it cannot. So it gets a process of its own, which imports nothing of CutDesk.
"""

import contextlib
import io
import json
import sys


def _limit_memory(most: int) -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (most, most))


def main(most_bytes: int, most_cells: int) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    _limit_memory(most_bytes)
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            most_cells -= (last_row + 1) * (last_column + 1)
            if most_cells < 0:
                raise MemoryError
            sheets.append((about.name, sheet.to_python(skip_empty_area=False)))
    sys.stdout.write(json.dumps(sheets, default=str))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
