"""Writes log.xls, log.xlsx and log.ods with other libraries than Kalor's. Needs xlwt, openpyxl and odfpy."""

from datetime import date, time
from pathlib import Path

import openpyxl
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

HERE = Path(__file__).parent
Cell = str | float | date | time | None
ROWS: list[list[Cell]] = [
    # Long enough for the shared texts of an xls to run over into a second record.
    ["Log sheet & notes " + "ж" * 4200],
    ["Date", "Time", "LOAD", "STEAM TEMP", "O2"],
    [None, None, "MW", "°C", "%"],
    [date(2025, 2, 1), time(20, 0), 100.5, 535.0, 0.035],
    [date(2025, 2, 1), time(21, 0), 150.0, 540.123456, "#DIV/0!"],
]


def number_format(column: int, cell: Cell) -> str:
    return {date: "dd/mm/yyyy", time: "hh:mm"}.get(type(cell), "0.0%" if column == 4 else "General")


def ods_cell(column: int, cell: Cell) -> TableCell:
    if cell is None:
        return TableCell()
    if isinstance(cell, str):
        made = TableCell(valuetype="string")
    elif isinstance(cell, date):
        made = TableCell(valuetype="date", datevalue=cell.isoformat())
    elif isinstance(cell, time):
        made = TableCell(valuetype="time", timevalue=f"PT{cell.hour}H00M00S")
    else:
        made = TableCell(valuetype="percentage" if column == 4 else "float", value=cell)
    made.addElement(P(text=cell if isinstance(cell, str) else "shown otherwise"))
    return made


old, new, free = xlwt.Workbook(), openpyxl.Workbook(), OpenDocumentSpreadsheet()
old_sheet, table = old.add_sheet("Log"), Table(name="Log")
new.active.title = "Log"
new.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
for r, cells in enumerate(ROWS):
    row = TableRow()
    for c, cell in enumerate(cells):
        if cell == "#DIV/0!":
            old_sheet.row(r).set_cell_error(c, cell)
        else:
            old_sheet.write(r, c, cell, xlwt.easyxf(num_format_str=number_format(c, cell)))
        new.active.cell(r + 1, c + 1, cell).number_format = number_format(c, cell)
        row.addElement(ods_cell(c, cell))
    table.addElement(row)

# One cell in the far corner of each.
old_sheet.write(65535, 255, "x")
new.active.cell(1048576, 16384, "x")
gap, last = TableRow(numberrowsrepeated=1048570), TableRow()
gap.addElement(TableCell(numbercolumnsrepeated=16384))
last.addElement(TableCell(numbercolumnsrepeated=16383))
last.addElement(ods_cell(0, "x"))
table.addElement(gap)
table.addElement(last)
free.spreadsheet.addElement(table)

old.save(HERE / "log.xls")
new.save(HERE / "log.xlsx")
free.save(HERE / "log.ods")
