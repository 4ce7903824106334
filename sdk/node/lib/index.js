export { SKIP_ENROLLED, TIES } from "./option.js";
export { createRun } from "./run.js";
export { servePolicy } from "./service.js";
