// What a policy is given: its problem, its randomness and the choice of the top arms or the best plays.

import { createHash } from "node:crypto";
import { checkedGains, checkedScores } from "./checked.js";
import { bestActions } from "./knapsack.js";

/** @import { Gains, Run } from "../index.js" */

/** @type {typeof import("../index.js").createRun} */
export function createRun(fields) {
  const seed = fields.seed ?? 0n;
  /** @type {Run} */
  const run = {
    options: {},
    seed,
    fullFeedback: false,
    model: "",
    objective: "sum",
    known: { model: {}, objective: {} },
    enrolled: new Set(),
    chains: [],
    states: [],
    joined: [],
    unavailable: new Set(),
    features: {},
    context: {},
    outcomeRange: null,
    actions: onePlay(),
    action: () => 0,
    random: generator(seed),
    top: (scores) => top(run, scores),
    best: (gains) => best(run, gains),
    report: () => {},
    warn: () => {},
    ...fields,
  };
  return run;
}

/** Returns the actions of a problem that names none. */
export function onePlay() {
  return [
    { name: "rest", cost: 0 },
    { name: "play", cost: 1 },
  ];
}

/**
 * Chris Doty-Humphrey's sfc32 generator, started from a hash of the seed.
 * @param {bigint} seed
 * @returns {() => number}
 */
function generator(seed) {
  const hash = createHash("sha256").update(String(seed)).digest();
  let [a, b, c, counter] = [0, 4, 8, 12].map((offset) => hash.readInt32LE(offset));
  return () => {
    const output = (a + b + counter) | 0;
    counter = (counter + 1) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + output) | 0;
    return (output >>> 0) / 2 ** 32;
  };
}

/**
 * @param {Run} run
 * @param {ArrayLike<number>} scores
 * @returns {number[]}
 */
function top(run, scores) {
  const values = checkedScores(scores, run.arms);
  passOver(run, values);
  return highest(run, values, run.budget);
}

/**
 * @param {Run} run
 * @param {Gains} gains
 * @returns {Map<number, number>}
 */
function best(run, gains) {
  const rows = checkedGains(gains, run.arms, run.actions);
  for (const row of rows) passOver(run, row);
  const costs = run.actions.map((action) => action.cost);
  if (rows.length === 1) {
    // This is a knapsack of equal weights, which the highest gains fill.
    const arms = highest(run, rows[0], Math.floor(run.budget / costs[1]));
    const gaining = arms.filter((arm) => rows[0][arm] >= 0).sort((a, b) => a - b);
    return new Map(gaining.map((arm) => [arm, 1]));
  }

  const order = Array.from({ length: run.arms }, (_, arm) => arm);
  if (run.options.ties !== "first") drawToFront(order, run.arms, run);
  const choice = new Map();
  for (const [arm, action] of bestActions(rows, costs, run.budget, order).entries()) {
    if (action > 0) choice.set(arm, action);
  }
  return choice;
}

/**
 * Gives -Infinity to the arms that are not to be played.
 * @param {Run} run
 * @param {Float64Array} values
 */
function passOver(run, values) {
  const barred = run.options.skip_enrolled ? [...run.unavailable, ...run.enrolled] : run.unavailable;
  for (const arm of barred) values[arm] = -Infinity;
}

/**
 * Returns the `count` arms with the highest values, but none whose value is -Infinity.
 * @param {Run} run
 * @param {Float64Array} values
 * @param {number} count
 * @returns {number[]}
 */
function highest(run, values, count) {
  const rising = values.slice().sort();
  const threshold = rising[Math.max(0, run.arms - count)];
  const chosen = [];
  const tied = [];
  for (let arm = 0; arm < run.arms; arm++) {
    if (values[arm] > threshold) chosen.push(arm);
    if (values[arm] === threshold) tied.push(arm);
  }
  if (threshold === -Infinity) return chosen;

  const places = count - chosen.length;
  if (tied.length > places && run.options.ties !== "first") {
    drawToFront(tied, places, run);
  }
  return chosen.concat(tied.slice(0, places));
}

/**
 * Moves a random sample of the items to the front, by the first steps of a Fisher-Yates shuffle.
 * @param {number[]} items
 * @param {number} count
 * @param {Run} run
 */
function drawToFront(items, count, run) {
  for (let i = 0; i < count; i++) {
    const j = i + Math.floor(run.random() * (items.length - i));
    [items[i], items[j]] = [items[j], items[i]];
  }
}
