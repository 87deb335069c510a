// What an operator can do with an alert: acknowledge it, add a note, shelve it and take it off the shelf.

import { address, change } from "../api.js";
import { fill, h } from "../dom.js";
import { href } from "../route.js";
import { DAY, HOUR, fromSiteClock, now, siteClock, timeText } from "../time.js";
import { t } from "../words.js";
import { confirmDone } from "./confirmation.js";
import { openDialog } from "./dialog.js";
import { choice, field } from "./forms.js";

const noteField = (required = false) =>
  field(t("Note"), h("textarea", { name: "note", rows: 3, maxlength: 10_000, required }));

/** @param {Alert} alert @param {string} title */
export function acknowledge(alert, title) {
  const content = [
    h("p", "quiet", t("Say what was found or done. The alert stays active until the data shows that it is over.")),
    noteField(),
  ];
  openDialog({
    title,
    content,
    action: t("Acknowledge"),
    submit: ({ note }) => change("POST", address(["alerts", alert.id, "ack"]), { note }),
  });
}

/** @param {Alert} alert @param {string} title */
export function addNote(alert, title) {
  openDialog({
    title,
    content: noteField(true),
    action: t("Add the note"),
    async submit({ note }) {
      if (!note.trim()) throw new Error(t("The note is empty."));
      await change("POST", address(["alerts", alert.id, "notes"]), { note });
    },
  });
}

/** @param {Alert} alert @param {string} title */
export function shelve(alert, title) {
  const lengths = [
    ["8", t("One shift (8 hours)")],
    ["24", t("One day")],
    ["168", t("One week")],
    ["720", t("30 days")],
    ["", t("Until a date")],
  ];
  const value = siteClock(alert.shelved?.until ?? now() + DAY).slice(0, 16);
  const box = h("input", { type: "datetime-local", name: "date", required: true, value, max: "9998-12-31T23:59" });
  const [date, extra] = [field(t("Until, at the site"), box), h("div", "fields")];
  const length = choice({ name: "hours", onchange: follow }, lengths, alert.shelved ? "" : null);
  function follow() {
    fill(extra, !length.value && date);
  }
  follow();
  openDialog({
    title,
    action: t("Shelve"),
    content: [
      field(t("For"), length, t("Nobody is notified of it meanwhile. It comes back by itself.")),
      extra,
      noteField(),
    ],
    async submit({ hours, date, note }) {
      const until = Math.round(hours ? now() + Number(hours) * HOUR : fromSiteClock(date));
      if (!(until > now())) throw new Error(t("Choose a time in the future."));
      await change("POST", address(["alerts", alert.id, "shelve"]), { until, note });
      confirmDone(
        t("Shelved until {time}", { time: timeText(until) }),
        h("a", { class: "button", href: href(["alerts", alert.id]) }, t("Show the alert")),
      );
    },
  });
}

/** @param {Alert} alert @param {string} title */
export function unshelve(alert, title) {
  const content = h("p", "", t("It becomes active again, and notifications resume."));
  openDialog({
    title,
    content,
    action: t("Unshelve"),
    submit: () => change("DELETE", address(["alerts", alert.id, "shelve"])),
  });
}
