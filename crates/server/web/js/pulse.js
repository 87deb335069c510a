// Keeps asking the daemon whether it is there and whether anything has changed.

import { ApiError, address, forget, request } from "./api.js";
import { MINUTE, now, setClock } from "./time.js";

const AT_REST = 5000;
const WHILE_COMPUTING = 1000;
const PATIENCE = 10_000;

/**
 * @typedef {object} Pulse
 * @property {Status | null} status The last that was heard.
 * @property {Alert[]} alerts Those firing.
 * @property {number | null} heard When.
 * @property {ApiError | null} trouble Why the last beat failed.
 * @property {string} version Differs whenever pages would. It also changes each minute, for the ages that they show.
 */

/** @type {Pulse} */
export const pulse = { status: null, alerts: [], heard: null, trouble: null, version: "" };

/** Calls `heard` after every beat. Gives a function that beats at once. @param {() => void} heard */
export function startPulse(heard) {
  let [timer, latest] = [0, 0];
  async function beat() {
    const mine = ++latest;
    clearTimeout(timer);
    const news = await listen();
    if (mine !== latest) return;
    if (news.version !== pulse.version) forget();
    Object.assign(pulse, news);
    timer = window.setTimeout(beat, pulse.status?.pending && !pulse.status.failures.length ? WHILE_COMPUTING : AT_REST);
    heard();
  }
  beat();
  return beat;
}

/** @returns {Promise<Partial<Pulse>>} */
async function listen() {
  try {
    const options = { signal: AbortSignal.timeout(PATIENCE) };
    /** @type {Status} */
    const status = await request(address(["status"]), options);
    setClock(status.now);
    const { alerts } = await request(address(["alerts"]), options);
    const version = JSON.stringify([status.units, alerts, Math.floor(now() / MINUTE)]);
    return { status, alerts, version, heard: now(), trouble: null };
  } catch (error) {
    return { trouble: error instanceof ApiError ? error : new ApiError(0, String(error)), version: "" };
  }
}
