// Sheets that come in, and tables that go out.

type LayoutSetting = { key: string; value: string };
type WorksheetCells = { name: string | null; hidden: boolean; rows: { number: number; cells: string[] }[] };
type SheetCells = { worksheets: WorksheetCells[]; layouts: string[] };

type ShownCell = string | number | null | { time: string } | { date: string };
/** A table as a page shows it, for a download. */
type ShownTable = { headings: string[]; rows: ShownCell[][] };
