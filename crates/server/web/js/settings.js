// The viewer's language, uoms and theme, kept in the browser.

const KEY = "kalor.settings";
const dark = matchMedia("(prefers-color-scheme: dark)");

export const settings = {
  language: navigator.language.startsWith("id") ? "id" : "en",
  uoms: "si",
  theme: "system",
  ...stored(),
};

/** @returns {{}} */
function stored() {
  try {
    return JSON.parse(localStorage.getItem(KEY) ?? "{}");
  } catch {
    return {};
  }
}

/** @param {Partial<typeof settings>} changes */
export function changeSettings(changes) {
  Object.assign(settings, changes);
  try {
    localStorage.setItem(KEY, JSON.stringify(settings));
  } catch {
    // A kiosk may forbid storage. The settings then last until the page is closed.
  }
  apply();
}

/** For numbers and dates. */
export const locale = () => (settings.language === "id" ? "id-ID" : "en-GB");

function apply() {
  const root = document.documentElement;
  root.lang = settings.language;
  root.dataset.theme = settings.theme === "system" ? (dark.matches ? "dark" : "light") : settings.theme;
  dispatchEvent(new Event("kalor:settings"));
}

dark.addEventListener("change", apply);
apply();
