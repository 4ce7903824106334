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
  const files = Object.keys(require.cache);
  if (process.features.inspector) {
    // Only the debugger knows which ES modules are loaded. It names them all as it starts.
    /** @type {import("node:inspector").Session} */
    const session = new (require("node:inspector").Session)();
    session.connect();
    session.on("Debugger.scriptParsed", ({ params }) => {
      if (params.url.startsWith("file:")) files.push(fileURLToPath(params.url));
    });
    session.post("Debugger.enable");
    session.disconnect();
  }
  const own = files.filter((file) => !file.includes("node_modules"));
  if (fs.existsSync(process.argv[1] ?? "")) own.push(fs.realpathSync(process.argv[1]));
  return [...new Set(own)];
}
