// What surrounds every page: the navigation, the settings, and the banner that says when the daemon is in trouble.

import { address, ask } from "./api.js";
import { fill, h } from "./dom.js";
import { notice } from "./parts/blocks.js";
import { openDialog } from "./parts/dialog.js";
import { choice, field } from "./parts/forms.js";
import { icon } from "./parts/icons.js";
import { problemTitle } from "./parts/problem-words.js";
import { pulse } from "./pulse.js";
import { href } from "./route.js";
import { session } from "./session.js";
import { changeSettings, settings } from "./settings.js";
import { swap } from "./swap.js";
import { timeText } from "./time.js";
import { t } from "./words.js";

export const main = h("main", { tabindex: -1 });
const header = h("header", "top");
const banner = h("div", { class: "banner", role: "alert" });
const footer = h("footer");
const count = h("span");
const computing = h("span", { class: "computing", role: "status" });
document.body.append(header, banner, main, footer);

/** @param {Route} route @param {Plant | null} plant @param {boolean} locked Whether the viewer has yet to sign in. */
export function drawFrame(route, plant, locked) {
  const here = ["assets", "units"].includes(route.path[0]) ? "" : (route.path[0] ?? "");
  const link = (/** @type {string} */ name, /** @type {Child[]} */ ...label) =>
    h("a", { href: href([name]), "aria-current": name === here && "page" }, label);
  document.documentElement.classList.toggle("wall", !route.path.length && "wall" in route.query);
  const links = [
    link("", t("Overview")),
    link("alerts", t("Alerts"), count),
    link("plan", t("Plan")),
    link("data", t("Data")),
    session.role === "admin" && link("setup", t("Set-up")),
  ];
  const content = [
    h("button", { class: "skip", onclick: () => main.focus() }, t("Skip to the content")),
    h(
      "a",
      { class: "brand", href: href([]) },
      h("img", { src: "web/icon.svg", alt: "" }),
      h("b", "", "Kalor"),
      plant && h("span", "", plant.site.name),
    ),
    !locked && h("nav", { "aria-label": t("Sections") }, links),
    computing,
    h("button", { class: "plain", onclick: () => openSettings(locked) }, icon("settings"), t("Settings")),
  ];
  swap(header, content, "stay");
  fill(
    footer,
    plant && h("span", "", t("Times are in {zone}", { zone: plant.site.timezone })),
    h("a", { href: "reference" }, t("API reference")),
    pulse.status && h("span", "", `Kalor ${pulse.status.version}`),
  );
  drawBanner();
}

export function drawBanner() {
  const { status, trouble, heard, alerts } = pulse;
  const lost = trouble && trouble.status !== 401;
  const lines = lost
    ? [
        [
          trouble.status === 503 ? t("Kalor cannot reach its database.") : t("Kalor cannot be reached."),
          ...(trouble.message.includes("disk is full") ? [problemTitle("disk_full")] : []),
          heard ? t("What you see is from {time} and is not being updated.", { time: timeText(heard) }) : "",
        ].join(" "),
      ]
    : troubles(status);
  // A screen reader announces every change, so an unchanged banner is left alone.
  if (banner.textContent !== lines.join(""))
    fill(
      banner,
      lines.map((line) => notice(lost ? "critical" : "warning", line)),
    );
  document.body.classList.toggle("lost", Boolean(lost));
  const busy = status?.pending && !lost ? t("Computing…") : "";
  if (computing.textContent !== busy) computing.textContent = busy;

  const waiting = alerts.filter((alert) => !alert.acknowledged && !alert.shelved);
  count.className = waiting.length
    ? `count ${waiting.some((alert) => alert.severity === "critical") ? "critical" : "warning"}`
    : "";
  fill(count, waiting.length > 0 && [waiting.length, h("span", "unseen", ` ${t("not acknowledged")}`)]);
}

/** The first few of what the daemon cannot do. @param {Status | null} status */
function troubles(status) {
  const problems = status?.problems ?? [];
  const stopped = problems.filter(({ code }) => code === "other_plant_file").map(({ unit }) => unit);
  const failures = (status?.failures ?? []).filter(({ unit, asset }) => asset || !stopped.includes(unit));
  const lines = [
    ...problems.map(({ code, message }) => `${problemTitle(code)} ${message.replaceAll("`", "")}`),
    ...failures.map(({ unit, asset, message }) =>
      t("{name} cannot be computed: {message}", { name: asset ?? unit, message }),
    ),
    ...(status?.undelivered ?? []).flatMap(({ receiver, failure }) =>
      failure ? [t("Alerts are not reaching {name}: {message}", { name: receiver, message: failure })] : [],
    ),
  ];
  return lines.length > 3
    ? [...lines.slice(0, 2), t("There are {count} more such troubles.", { count: lines.length - 2 })]
    : lines;
}

/** @param {boolean} locked */
function openSettings(locked) {
  const signOut = async () => {
    await ask(address(["session"]), undefined, "DELETE");
    dispatchEvent(new Event("kalor:session"));
  };
  const signedIn = !locked && !session.open;
  openDialog({
    title: t("Settings"),
    action: t("Save"),
    content: [
      field(
        t("Language"),
        choice(
          { name: "language" },
          [
            ["en", "English"],
            ["id", "Bahasa Indonesia"],
          ],
          settings.language,
        ),
      ),
      field(
        t("Units of measure"),
        choice(
          { name: "uoms" },
          [
            ["si", "SI (°C, kW, kPa)"],
            ["us", "US (°F, MMBtu/h, psi)"],
          ],
          settings.uoms,
        ),
      ),
      field(
        t("Theme"),
        choice(
          { name: "theme" },
          [
            ["system", t("As the system")],
            ["light", t("Light")],
            ["dark", t("Dark")],
          ],
          settings.theme,
        ),
      ),
      signedIn && h("p", "quiet", t("Signed in as {name} ({role}).", { name: session.name, role: session.role })),
    ],
    other: signedIn ? [t("Sign out"), signOut] : undefined,
    submit: async (values) => changeSettings(values),
  });
}
