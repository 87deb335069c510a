// Runs the built daemon on a private Postgres, for the length of a test file.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../../..", import.meta.url));
export const PATIENCE = 180_000;

const PROGRAM = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target", "debug/kalor");
const ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(KALOR_(?!POSTGRES_BIN)|DATABASE_URL)/.test(name)),
);

/** @param {string} path Within `cases/`. */
export const caseFile = (path) => readFileSync(join(ROOT, "cases", path));

/** @template Answer @param {string} what @param {() => Promise<Answer> | Answer} answer @returns {Promise<NonNullable<Answer>>} */
export async function eventually(what, answer) {
  for (const end = Date.now() + PATIENCE; Date.now() < end; await pause(50)) {
    const found = await answer();
    if (found) return found;
  }
  throw new Error(`gave up waiting for ${what}`);
}

/**
 * @param {string | null} [plant] A plant file's text, or null for none. Left out, it is the demo.
 * @param {string} [home] The folder of a daemon that has ended.
 */
export async function startDaemon(plant, home = mkdtempSync(join(tmpdir(), "kalor-browser-"))) {
  // Under root Postgres runs as another user, who must be able to pass through.
  chmodSync(home, 0o755);
  const [config, data] = [join(home, "plant.toml"), ["--data-dir", join(home, "data")]];
  if (plant) writeFileSync(config, plant);
  const serve = plant ? ["serve", "--config", config] : ["serve"];
  const command = [...(plant === undefined ? ["demo"] : serve), "--listen", "127.0.0.1:0", ...data];
  const child = spawn(PROGRAM, command, { env: ENVIRONMENT, cwd: home });
  const ended = once(child, "exit");
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  const url = await eventually("the daemon to start", () => {
    if (child.exitCode != null) throw new Error(`the daemon ended: ${output}`);
    return (plant !== undefined || output.includes("Kalor is running")) && /listening on (\S+)\s/.exec(output)?.[1];
  });

  /** @param {string} path @param {string | Buffer} [body] Posts it. @returns {Promise<any>} */
  async function api(path, body) {
    const response = await fetch(
      `${url}/api/v1${path}`,
      body ? { method: "POST", body: new Uint8Array(Buffer.from(body)) } : {},
    );
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    return response.json();
  }
  return {
    url: String(url),
    api,
    /** @param {(plant: string) => string} edit Is given the plant file that it started with. */
    reload(edit) {
      writeFileSync(config, edit(plant ?? ""));
      child.kill("SIGHUP");
    },
    settle: () => eventually("the computation", async () => (await api("/status")).pending === 0),
    /** @param {string} name @param {string} role */
    token: (name, role) =>
      execFileSync(PROGRAM, ["token", "create", name, "--role", role, ...data], { env: ENVIRONMENT, stdio: "pipe" })
        .toString()
        .trim(),
    /** Gives a new daemon on the same data. @returns {Promise<any>} */
    async restart() {
      child.kill("SIGTERM");
      await ended;
      return startDaemon(plant, home);
    },
    /** Gives a new folder, with a backup of this daemon restored in it. */
    restoredCopy() {
      const other = mkdtempSync(join(tmpdir(), "kalor-browser-"));
      chmodSync(other, 0o755);
      const [file, options] = [join(other, "backup"), { env: ENVIRONMENT }];
      execFileSync(PROGRAM, ["backup", file, ...data], { ...options, stdio: "pipe" });
      execFileSync(PROGRAM, ["restore", file, "--data-dir", join(other, "data")], { ...options, stdio: "pipe" });
      return other;
    },
    async stop() {
      child.kill("SIGTERM");
      await ended;
      rmSync(home, { recursive: true, force: true });
    },
  };
}
