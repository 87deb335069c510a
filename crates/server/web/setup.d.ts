// The replies of the set-up routes. The API reference describes each field.

/** Which control a key takes. `KeyType` in the API reference shows a value of each. */
type PlantKeyType =
  | "text"
  | "texts"
  | "boolean"
  | "count"
  | "number"
  | "quantity" // "15.8 m2", in one of `uom_kinds`
  | "source" // "TAG", ["TAG", "TAG"] or { value: "170 barg" }, in one of `uom_kinds`
  | "curve" // rows of two quantities, in the two `uom_kinds`
  | "choice"
  | "fluid" // one of `choices`, or a table of `keys`
  | "table"
  | "tables" // one table of `keys`, or a list of them
  | "asset" // the id of an asset whose kind has `role`, or a list of them
  | "tag"
  | "tags" // a tag's name to its uom, or to a table of `keys`
  | "uom"
  | "timezone"
  | "duration" // "10m"
  | "date"
  | "periods" // ["2025-01-01", "2025-01-31"], or a list of those
  | "bands" // { low: [80, 125] }; an open end is "inf" or "-inf"
  | "range" // [lowest, highest]
  | "percents" // each of `choices` to a number
  | "limits" // a KPI's name to a table of `keys`, or to false
  | "figures" // a KPI's name to a figure, or to rows of load and figure
  | "figure"; // a number, or text as in `example`

type PlantKey = {
  name: string;
  type: PlantKeyType;
  help: string;
  required: boolean;
  uom_kinds?: string[];
  choices?: string[];
  keys?: PlantKey[];
  role?: string;
  example?: string;
};
/** `keys` are all that an asset of the kind may have beside `unit` and `kind`. */
type PlantKind = { name: string; title: string; roles: string[]; keys: PlantKey[] };
/** `GET /kinds`. A uom's `kind` is in words, such as "mass flow". */
type Kinds = {
  kinds: PlantKind[];
  site: PlantKey[];
  unit: PlantKey[];
  tag: PlantKey[];
  limit: PlantKey[];
  schedule: PlantKey[];
  kpis: Column[];
  uoms: { symbol: string; kind: string; gauge: boolean }[];
};

type PlantSource = "none" | "database" | "file";
/** TOML as JSON. A date is text. */
type PlantDocument = Record<string, any>;
/** `key` is dotted, as in `assets.sh.hot.inlet`, and empty for the whole file. A 422 lists these as `mistakes`. */
type PlantMistake = { line: number; key: string; message: string };

/** `GET /plant-file` and `PUT /plant-file`. `left_out` names the private sections that `text` lacks. */
type PlantFile = {
  source: PlantSource;
  revision: number | null;
  text: string;
  document: PlantDocument | null;
  mistakes: PlantMistake[];
  warnings: PlantMistake[];
  left_out: string[];
};
/** The body of `PUT /plant-file`. The first revision has no base. */
type PlantSave = { text: string; base_revision?: number | null; note?: string | null };
/** `GET /plant-file/revisions`, newest first. */
type PlantRevisions = { revisions: PlantRevision[]; next: string | null };
type PlantRevision = { revision: number; by: string; at: string; note: string | null };

/** A `value` of null removes. An object replaces a table, and keeps the comments of the keys that stay. */
type PlantEdit = { path: (string | number)[]; value: unknown };
/** `POST /plant-file/edit`. `document` is null for text that is not TOML, and `changes` while there are mistakes. */
type PlantEdited = {
  text: string;
  document: PlantDocument | null;
  mistakes: PlantMistake[];
  warnings: PlantMistake[];
  changes: PlantChanges | null;
};
/** `edited` changes no stored KPI: names and prices. */
type PlantEffect = "added" | "removed" | "recomputed" | "rejudged" | "edited" | "unchanged";
type AssetChange = { id: string; name: string; change: PlantEffect };
type PlantChanges = {
  units: (AssetChange & { assets: AssetChange[] })[];
  /** The first 200 values that differ. */
  differences: { path: string[]; before: unknown; after: unknown }[];
  /** Stored history that would be kept but not used, or converted to another uom. */
  orphans: { unit: string; message: string }[];
};

type SheetLayout = Receipt["layout"];
type SurveyedTag = {
  name: string;
  uom: string | null;
  gauge_uom: string | null;
  description: string | null;
  count: number;
  bad: number;
  min: Num;
  max: Num;
  median: Num;
};
/** `POST /plant-file/survey`. The drafted `text` has one unit, `u1`, and no asset. */
type SheetSurvey = {
  tags: SurveyedTag[];
  first: string | null;
  last: string | null;
  step_seconds: Num;
  design: string | null;
  load: string | null;
  load_points: Band[];
  layout: SheetLayout;
  /** What the tag list and the reading leave in doubt. */
  notes: string[];
  problems: Receipt["problems"];
  problem_count: number;
  text: string;
};

type PreviewPoint = { time: string; load: Num; load_point: string | null; flags: string[]; values: Values };
/** The medians of the usable points. The row whose `load_point` is null is of all loads. */
type PreviewTypical = { load_point: string | null; count: number; load: Num; values: Values };
type PreviewAsset = {
  id: string;
  name: string;
  kind: string;
  columns: Column[];
  lacking: { kpi: string; label: string; needs: string }[];
  /** All points, the usable ones, and how many have each flag. */
  count: number;
  usable: number;
  flags: Record<string, number>;
  /** Up to 200, evenly spread. */
  points: PreviewPoint[];
  typical: PreviewTypical[];
  /** The same readings under the plant file in force, if it has this asset. */
  in_force: PreviewTypical[] | null;
  baseline: Baseline | null;
  /** `code` is a flag that many points have, or an alert's symptom. */
  impossible: { code: string; tags: string[]; count: number | null; message: string }[];
};
/** `POST /plant-file/preview`. If `partial`, only the newest readings were computed, and no KPI that needs a baseline. */
type PlantPreview = {
  unit: string;
  first: string | null;
  last: string | null;
  partial: boolean;
  assets: PreviewAsset[];
  /** Up to 2,000 loads from all of the sheet or history. Times are epoch milliseconds. */
  load: { tag: string; uom: string; times: number[]; values: number[] } | null;
};
