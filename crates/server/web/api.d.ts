// The parts of the API's replies that the dashboard reads. The API reference describes each field.

type Num = number | null;
type Values = Record<string, Num>;
type State = "critical" | "warning" | "unknown" | "learning" | "ok";
type Outlook = "reaches" | "passed" | "never" | "too_little_data";

type Session = { name: string; role: string; open: boolean };
type Site = { name: string; timezone: string; source: PlantSource; revision: number | null };
type Status = {
  pending: number;
  version: string;
  now: string;
  units: { id: string; pending: number; newest_reading: string | null; computed_at: string | null }[];
  problems: { code: string; unit: string | null; message: string }[];
  failures: { unit: string; asset: string | null; message: string }[];
  undelivered: { receiver: string; failure: string | null }[];
  files: { unit: string | null; path: string; message: string }[];
};

type Band = { name: string; from: Num; below: Num };
type Unit = {
  id: string;
  name: string;
  load_uom: string | null;
  load_points: Band[];
  assets: string[];
  expect_every_seconds: Num;
  example: boolean;
  newest_reading: string | null;
};
type Column = { name: string; uom: string; label: string };
type Limit = { kpi: string; warn_below: Num; critical_below: Num; warn_above: Num; critical_above: Num };
type Standing = {
  state: State;
  cleanliness: Num;
  cleanliness_error: Num;
  cleanliness_at: string | null;
  as_of: string | null;
  cleaned_at: string | null;
  firing: number;
};
type Asset = {
  id: string;
  name: string;
  unit: string;
  kind: string;
  area: Num;
  tubes: { section: string | null; count: number }[];
  kpis: Column[];
  lacking: { kpi: string; needs: string }[];
  limits: Limit[];
  tags: string[];
  inputs: AssetInput[];
  links: AssetLink[];
  standing: Standing;
};

type Point = {
  time: string;
  load: Num;
  load_point: string | null;
  flags: string[];
  count?: number;
  low?: Values;
  high?: Values;
};
type Points = { points: Point[]; next: string | null };
type Latest = { point: Point | null; usable: Point | null };
type Baseline = {
  from: string;
  to: string | null;
  complete: boolean;
  learnt: boolean;
  drift: Num;
  warning: string | null;
};
type Typical = { first_day: string; last_day: string; count: number; load: Num; kpis: Values };
type LoadPoints = {
  baseline: Baseline | null;
  load_points: (Band & { now: Typical | null; baseline: Typical | null })[];
};

type Step = { group: string; name: string; formula: string; value: Num; uom: string; note: string | null };
type Worksheet = {
  time: string;
  flags: string[];
  steps: Step[];
  uncertainty: {
    kpi: string;
    value: number;
    plus_minus: number;
    uom: string;
    contributions: { tag: string; share: number }[];
  }[];
};
type Profile = { points: { share: number; hot: number; cold: number; zone: string | null }[] };
type WhatIf = {
  time: string;
  before: Values;
  after: Values;
  uom: Record<string, string>;
  notes: string[];
  hot_pressure: Num;
  plugged_share: number;
  tubes: {
    section: string | null;
    count: number;
    plugged: number;
    outer_diameter: number;
    wall: number;
    length: number;
    material: string | null;
  }[];
};

type Cause = { code: string; cause: string; check: string; general_check?: string; phrases?: Phrase[] };
type Forecast = { date: string; earliest: string; latest: string | null; confidence: number; limit: number };
type Health = Standing & {
  asset: string;
  name: string;
  unit: string;
  forecast: Forecast | null;
  outlook: Outlook;
  critical_forecast: Forecast | null;
  critical_outlook: Outlook;
  rate: { per_month: number; low: number; high: number; days: number } | null;
  loss: {
    lost_duty: Num;
    extra_ttd: Num;
    extra_back_pressure: Num;
    per_day: Num;
    this_cycle: Num;
    currency: string | null;
  };
  best_cleaning: { advice: string; date: string | null; cost: Num };
  due: string | null;
  causes: Cause[];
  baseline: Baseline | null;
};

type Mark = { by: string; at: string; note: string | null };
type AlertAction = Mark & { action: string; until: string | null };
type Alert = {
  id: number;
  unit: string;
  asset: string | null;
  kind: string;
  severity: "warning" | "critical";
  state: "firing" | "resolved" | "retracted";
  fired_at: string;
  resolved_at: string | null;
  acknowledged: Mark | null;
  shelved: (Mark & { until: string }) | null;
  actions: AlertAction[];
  worst_severity: "warning" | "critical";
  suspects: string[];
  history: { time: string; severity: string; value: Num }[];
  updated_at: string;
  phrases?: Phrase[];
  symptom: string;
  message: string;
  evidence: {
    kpi: string | null;
    tag: string | null;
    partner: string | null;
    value: Num;
    expected: Num;
    limit: Num;
    uom: string;
    plus_minus: Num;
    load_points: string[];
    since: string;
    at: string | null;
  };
  causes: Cause[];
};

type Recovery = {
  load_point: string;
  before: Num;
  after: Num;
  recovered: Num;
  kpis: { kpi: string; uom: string; before: Num; after: Num }[];
};
type PlantEvent = {
  id: number;
  asset: string;
  kind: string;
  time: string;
  revision: number | null;
  detected: boolean;
  note: string | null;
  until: string | null;
  tag: string | null;
  tubes: { plugged?: number; count?: number; section?: string; material?: string; wall?: string } | null;
  by: string | null;
  recovery: Recovery[];
};

type Tag = {
  name: string;
  uom: string;
  description: string | null;
  formula: string | null;
  si: TagConversion | null;
  range: [number, number];
  time: string | null;
  value: Num;
  quality: string;
};
type Counts = {
  accepted: number;
  unchanged: number;
  corrected: number;
  bad: number;
  first: string | null;
  last: string | null;
};
type Import = Counts & {
  id: number;
  at: string;
  by: string;
  source: string;
  name: string | null;
  undone: { by: string; at: string } | null;
};
type Receipt = Counts & {
  import: number | null;
  time_warnings: string[];
  unreadable: number;
  layout: {
    format: string;
    encoding: string | null;
    separator: string | null;
    shape: string;
    date_order: string | null;
    decimal_comma: boolean;
    notes: string[];
    settings: { key: string; value: string }[];
    first_rows: { time: string; readings: { tag: string; value: Num; uom: string }[] }[];
  };
  much_left_out: string | null;
  ignored_tags: string[];
  suggestions: { tag: string; nearest: string }[];
  problems: { sheet: string | null; row: number; column: number; text: string; reason: string }[];
  problem_count: number;
};

type LossLine = {
  asset: string | null;
  code: string;
  control: string | null;
  kpi: string | null;
  value: Num;
  target: Num;
  uom: string;
  percent: number;
  cost: Num;
};

type Losses = {
  unit: string;
  from: string;
  to: string;
  kpi: string | null;
  heat_rate: Num;
  target: Num;
  hours: number;
  currency: string | null;
  losses: LossLine[];
  unexplained: LossLine | null;
};
