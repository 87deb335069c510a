// What the unit's page and the instruments page read of the API's replies.

type AssetLink = { key: string; asset: string; place: number };
type AssetInput = { key: string; tags: string[] };
type TagConversion = { uom: string; scale: number; zero: number };
type DayRate = { day: string; heat_rate: number; target: Num };
type OutageHealth = Health & {
  best_cleaning: { cost: Num };
  outage: { cleanliness: number; saving: Num; net: Num } | null;
};

type Reading = { time: string; value: Num; count?: number; low?: number; high?: number };
type DayError = { day: string; error: number; plus_minus: number };
type TagSurvey = {
  tag: string;
  state: string;
  checked_by: { asset: string; check: string; with: string[] }[];
  errors: DayError[];
};
type Survey = {
  tags: TagSurvey[];
  flows: {
    day: string;
    consistent: boolean;
    tags: { tag: string; measured: number; reconciled: number; plus_minus: number }[];
  } | null;
};

/** What each tab of a unit's page starts from. `alerts` are those that fire. */
type UnitView = { route: Route; plant: Plant; unit: Unit; assets: Asset[]; tags: Tag[]; alerts: Alert[] };
