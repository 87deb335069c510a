// The types that the set-up pages share.

/** Keys from the top of the plant file down. */
type KeyPath = (string | number)[];
/** What every form of one unit needs. `latest` are its tags in the plant in force. */
type SetupScope = { catalogue: Kinds; unit: string; latest: Tag[] };
/** A sheet that is imported when the draft is saved. */
type HeldSheet = {
  file: File;
  tagList: File | null;
  settings: LayoutSetting[];
  /** The name that its stated layout is kept under. */
  layoutName: string;
  survey: SheetSurvey | null;
  /** The unit as the last survey drafted it. */
  drafted: PlantDocument | null;
  /** The pressures that were confirmed as absolute. */
  absolute: string[];
};
/** `gauge` is its gauge uom, while nobody has said whether it is gauge. */
type DraftTag = {
  name: string;
  uom: string;
  description: string;
  kind: string | null;
  median: Num;
  seen: SurveyedTag | undefined;
  gauge: string | null;
};
