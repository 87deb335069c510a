// The address after its `#`, which holds all that decides what a page shows.

import { queryText } from "./api.js";

/** @returns {Route} */
export function currentRoute() {
  const [path, query] = location.hash.slice(1).split(/\?(.*)/s);
  return { path: path.split("/").filter(Boolean).map(decode), query: Object.fromEntries(new URLSearchParams(query)) };
}

/** @param {string} part */
function decode(part) {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

/** @param {(string | number)[]} path @param {Query} [query] */
export const href = (path, query = {}) => `#/${path.map(encodeURIComponent).join("/")}${queryText(query)}`;

/** This page with some of its query changed. @param {Query} changes */
export function hrefWith(changes) {
  const { path, query } = currentRoute();
  return href(path, { ...query, ...changes });
}

/** @param {Query} changes */
export function goWith(changes) {
  location.hash = hrefWith(changes);
}
