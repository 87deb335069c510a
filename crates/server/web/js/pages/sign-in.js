// Takes a token, for which the daemon sets a cookie.

import { address, ask } from "../api.js";
import { h } from "../dom.js";
import { field, form } from "../parts/forms.js";
import { t } from "../words.js";

/** @returns {Page} */
export function signInPage() {
  const token = h("input", { type: "password", name: "token", required: true, autocomplete: "current-password" });
  const submit = async (/** @type {Record<string, string>} */ values) => {
    await ask(address(["session"]), { token: values.token.trim() });
    dispatchEvent(new Event("kalor:session"));
  };
  const hint = t("Whoever runs Kalor makes one with the command kalor token.");
  const content = h(
    "section",
    "panel sign-in",
    h("h1", "", t("Sign in")),
    form(submit, field(t("Token"), token, hint), h("button", "primary", t("Sign in"))),
  );
  return { title: t("Sign in"), content, still: true };
}
