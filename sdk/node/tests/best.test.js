// Run.best, against exhaustive search. host/e2e runs this.

import assert from "node:assert/strict";
import { test } from "node:test";
import { createRun } from "../lib/run.js";

/** @import { Run } from "../index.js" */

/**
 * Returns the most that the available arms from the given one on can gain within a budget.
 * @param {Run} run
 * @param {number[][]} gains
 * @param {number} arm
 * @param {number} budget
 * @returns {number}
 */
function exhaustive(run, gains, arm, budget) {
  if (arm === run.arms) return 0;
  const totals = run.actions.map(({ cost }, action) => {
    if (cost > budget || (action > 0 && run.unavailable.has(arm))) return -Infinity;
    return gains[action][arm] + exhaustive(run, gains, arm + 1, budget - cost);
  });
  return Math.max(...totals);
}

const TEXT_AND_CALL = [
  { name: "rest", cost: 0 },
  { name: "text", cost: 1 },
  { name: "call", cost: 3 },
];

test("best gains what exhaustive search does", () => {
  const { random } = createRun({ arms: 1, budget: 1, horizon: 1 });
  /** @param {number} most */
  const upTo = (most) => 1 + Math.floor(random() * most);
  for (let trial = 0; trial < 1000; trial++) {
    const plays = Array.from({ length: upTo(3) }, () => ({ name: "play", cost: upTo(7) }));
    const actions = [TEXT_AND_CALL[0], ...plays];
    const arms = upTo(6);
    const run = createRun({ arms, budget: upTo(20), horizon: 1, actions, unavailable: new Set([upTo(8) - 1]), random });
    const gains = actions.map((_, action) => Array.from({ length: arms }, () => (action > 0 ? upTo(12) - 3 : 0)));

    let gain = 0;
    let cost = 0;
    for (const [arm, action] of run.best(gains)) {
      assert(!run.unavailable.has(arm));
      gain += gains[action][arm];
      cost += actions[action].cost;
    }
    assert(cost <= run.budget);
    assert.equal(gain, exhaustive(run, gains, 0, run.budget));
  }
});

test("ties are random unless they go to the first", () => {
  for (const [ties, winners] of Object.entries({ random: 3, first: 1 })) {
    const run = createRun({ arms: 3, budget: 1, horizon: 1, actions: TEXT_AND_CALL, options: { ties } });
    const choices = Array.from({ length: 50 }, () => run.best([null, [1, 1, 1], [2, 2, 2]]));
    assert.equal(new Set(choices.flatMap((choice) => [...choice.keys()])).size, winners);
  }
});

test("gains that could be misread are refused", () => {
  const run = createRun({ arms: 2, budget: 3, horizon: 1, actions: TEXT_AND_CALL });
  const row = [1, 2];
  assert.throws(() => run.best([row, row]), /have 2 rows.*0 \(rest\), 1 \(text\), 2 \(call\)/);
  assert.throws(() => run.best([row, row, row]), /rest gains 1/);
  assert.throws(() => run.best([null, row, [1]]), /in the gains of call: 1 scores for 2 arms/);
  assert.throws(() => run.best([null, [1, NaN], row]), /in the gains of text: the score of arm 1 is NaN/);
});
