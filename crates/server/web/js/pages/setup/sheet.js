// The first step: the site, a sheet and its tag list, and how the sheet was read.

import { fill, h } from "../../dom.js";
import { NONE, fixed } from "../../numbers.js";
import { facts, fold, notice, panel, table, withCode } from "../../parts/blocks.js";
import { field } from "../../parts/forms.js";
import { icon } from "../../parts/icons.js";
import { layoutForm } from "../../parts/layout-form.js";
import { periodText, timeText } from "../../time.js";
import { t } from "../../words.js";
import { draft, idFor, keepSheets, live, namesAt, redraw, valueAt } from "./draft.js";
import { keyFields } from "./key-form.js";
import { keepLayout, survey } from "./survey.js";

/** A copy in memory, which outlasts a change of the file on the disk. @param {File} file */
const copyOf = async (file) => new File([await file.arrayBuffer()], file.name);

/** @param {string} title @param {string} hint @param {(files: File[]) => unknown} take */
function dropZone(title, hint, take) {
  const input = h("input", { type: "file", class: "unseen" });
  const chosen = async (/** @type {FileList | null | undefined} */ files) => {
    if (files?.length) take(await Promise.all([...files].map(copyOf)));
    input.value = "";
  };
  input.addEventListener("change", () => chosen(input.files));
  const hover = (/** @type {boolean} */ over) => (/** @type {DragEvent} */ event) => {
    event.preventDefault();
    zone.classList.toggle("over", over);
    if (event.type === "drop") chosen(event.dataTransfer?.files);
  };
  const zone = h(
    "label",
    { class: "drop", ondragover: hover(true), ondragleave: hover(false), ondrop: hover(false) },
    input,
    icon("upload"),
    h("b", "", title),
    h("span", "quiet", hint),
  );
  return zone;
}

/** A tag list that came before its sheet. @type {File | null} */
let earlyList = null;

/** @param {SetupScope} scope */
export function sheetStep(scope) {
  const { unit, catalogue } = scope;
  const [zones, outcome] = [h("div", "columns"), h("div", "rows")];
  const held = () => /** @type {HeldSheet | undefined} */ (draft.sheets[unit]);
  let [latest, extra] = [0, 0];

  async function read() {
    const [mine, sheet] = [++latest, held()];
    drawZones();
    if (!sheet) return fill(outcome);
    outcome.ariaBusy = "true";
    if (!outcome.firstChild) fill(outcome, notice("info", t("Reading {file}…", { file: sheet.file.name })));
    await keepSheets();
    const refusal = await survey(unit).catch((/** @type {Error} */ error) => error);
    if (mine !== latest) return;
    outcome.ariaBusy = "false";
    drawOutcome(sheet, refusal ?? null);
  }
  /** @param {HeldSheet} sheet @param {Error | null} refusal */
  function drawOutcome(sheet, refusal) {
    const { file, settings, survey } = sheet;
    const onChange = (/** @type {LayoutSetting[]} */ next) => {
      sheet.settings = next;
      read();
    };
    const drop = async () => {
      delete draft.sheets[unit];
      await keepSheets();
      redraw();
    };
    const rename = () => {
      name.value = idFor(name.value, [], "sheet");
      keepLayout(sheet, name.value).then(keepSheets);
    };
    const name = h("input", { value: sheet.layoutName, onchange: rename });
    const hint = t("Choose this name when you upload another sheet like it.");
    const content = [
      extra > 0 &&
        notice("warning", t("Only the first file is used here. Upload the others under Data, after you save.")),
      survey && surveyFacts(survey),
      layoutForm({ file, settings, layout: survey?.layout ?? null, refusal, onChange, folded: !refusal }),
      survey && settings.length > 0 && h("div", "keys", field(t("Keep this layout as"), name, hint)),
    ];
    fill(outcome, panel(file.name, h("button", { onclick: drop }, t("Do not import it")), content));
  }
  function drawZones() {
    const [sheet, list] = [held()?.file, held()?.tagList ?? earlyList];
    const takeSheet = (/** @type {File[]} */ [file, ...others]) => {
      const layoutName = idFor("sheet", namesAt(["layouts"]), "sheet");
      const earlier = held() ?? { tagList: earlyList, layoutName, drafted: null, absolute: [] };
      draft.sheets[unit] = { ...earlier, file, settings: [], survey: null };
      [earlyList, extra] = [null, others.length];
      fill(outcome);
      read();
    };
    const takeList = (/** @type {File[] | null[]} */ [file]) => {
      const sheet = held();
      if (sheet) sheet.tagList = file;
      else earlyList = file;
      read();
    };
    fill(
      zones,
      dropZone(
        sheet ? t("Sheet: {file}", { file: sheet.name }) : t("Drop a sheet of readings here, or choose a file"),
        sheet
          ? t("Drop another to replace it.")
          : t("A workbook or a DCS export, as it is. Nothing is stored until you save."),
        takeSheet,
      ),
      h(
        "div",
        "rows",
        dropZone(
          list ? t("Tag list: {file}", { file: list.name }) : t("Drop a tag list here, if you have one"),
          list ? t("Drop another to replace it.") : t("It gives each tag's description and uom."),
          takeList,
        ),
        list && h("button", { class: "link", onclick: () => takeList([null]) }, t("Do without the tag list")),
      ),
    );
  }

  const sheet = held();
  drawZones();
  if (sheet?.survey) drawOutcome(sheet, null);
  else if (sheet) read();
  // The sheet's times are read in the site's zone.
  const zoneOf = () => valueAt(["site", "timezone"]);
  let zone = zoneOf();
  live(outcome, () => {
    if (zone === zoneOf()) return;
    zone = zoneOf();
    read();
  });
  const site = catalogue.site.filter(({ name }) => name === "name" || name === "timezone");
  return [
    panel(t("Site"), null, keyFields(scope, ["site"], site, { labels: { name: t("Site name") } })),
    zones,
    outcome,
  ];
}

/** @param {SheetSurvey} survey */
function surveyFacts({ tags, first, last, notes, layout, problems, problem_count: problemCount }) {
  const total = (/** @type {"count" | "bad"} */ what) => fixed(tags.reduce((sum, tag) => sum + tag[what], 0));
  const rows = problems.map(({ sheet, row, column, text, reason }) => [
    [sheet, t("Row {row}, column {column}", { row, column })].filter(Boolean).join(", "),
    text,
    h("span", { lang: "en" }, withCode(reason)),
  ]);
  return [
    facts([
      [t("Tags"), fixed(tags.length)],
      [t("Readings"), total("count")],
      [t("Bad"), total("bad")],
      [t("Period"), first && last ? periodText(first, last, timeText) : NONE],
    ]),
    [...new Set([...layout.notes, ...notes])].map((note) => notice("info", h("span", { lang: "en" }, withCode(note)))),
    rows.length > 0 &&
      fold(
        "problems",
        t("Problems: {count}", { count: fixed(problemCount) }),
        h("div", "tall", table(t("Problems"), [t("Place"), t("Cell"), t("Reason")], rows, "compact")),
      ),
  ];
}
