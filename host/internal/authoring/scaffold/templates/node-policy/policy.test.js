import assert from "node:assert/strict";
import test from "node:test";
import { createRun } from "cobrah";
import { Rested } from "./policy.js";

test("rests the arm just played", () => {
  const policy = new Rested(createRun({ arms: 2, budget: 1, horizon: 10, options: { fatigue: 0.3 } }));
  policy.observe({ t: 1, played: [0], outcomes: [{ arm: 0, value: 1, played: true }] });
  assert.deepEqual(policy.select(2), [1]);
});
