// The files that a plugin's results depend on.

import fs from "node:fs";
import process from "node:process";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

const require = createRequire(import.meta.url);

/**
 * Lists the main script and the loaded modules that are not installed libraries.
 * @returns {string[]}
 */
export function sources() {
  const loaded = [...Object.keys(require.cache), ...loadedESModules()];
  const own = new Set(loaded.filter((file) => !file.includes("node_modules")));
  const script = process.argv[1] ?? "";
  if (fs.existsSync(script)) own.add(fs.realpathSync(script));
  return [...own];
}

/**
 * Only the debugger knows which ES modules are loaded. It names them all as it starts.
 * @returns {string[]}
 */
function loadedESModules() {
  if (!process.features.inspector) return [];

  /** @type {string[]} */
  const files = [];
  /** @type {typeof import("node:inspector")} */
  const inspector = require("node:inspector");
  const session = new inspector.Session();
  session.connect();
  session.on("Debugger.scriptParsed", ({ params }) => {
    if (params.url.startsWith("file:")) files.push(fileURLToPath(params.url));
  });
  session.post("Debugger.enable");
  session.disconnect();
  return files;
}
