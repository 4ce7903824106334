import { TIES, servePolicy } from "cobrah";
import { Rested } from "./policy.js";

servePolicy(Rested, {
  name: "my-policy",
  version: "0.1.0",
  help: "plays the arms that have done well and have had a rest",
  options: [
    { name: "fatigue", default: 0.3, minimum: 0, maximum: 1, help: "the share of fatigue that outlasts a round" },
    TIES,
  ],
});
