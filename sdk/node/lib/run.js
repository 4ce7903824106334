// What a policy is given: its problem, its randomness and the choice of the top arms.

import { createHash } from "node:crypto";
import { inspect } from "node:util";

/** @import { Run } from "../index.js" */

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
    random: generator(seed),
    top: (scores) => top(run, scores),
    report: () => {},
    warn: () => {},
    ...fields,
  };
  return run;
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
 * Returns a score for each arm, in a new array.
 * @param {ArrayLike<number>} scores
 * @param {number} arms
 * @returns {Float64Array}
 */
export function checkedScores(scores, arms) {
  if (typeof scores !== "object" || scores instanceof Set || scores instanceof Map) {
    throw new TypeError(`the scores must be an array with a number for each arm, not ${inspect(scores)}`);
  }
  const given = Array.isArray(scores) || ArrayBuffer.isView(scores) ? scores : Array.from(scores);
  if (given.length !== arms) throw new RangeError(`${given.length} scores for ${arms} arms`);

  const values = new Float64Array(arms);
  for (let arm = 0; arm < arms; arm++) {
    values[arm] = given[arm] ?? NaN; // null would become 0
    if (Number.isNaN(values[arm])) throw new RangeError(`the score of arm ${arm} is ${inspect(given[arm])}`);
  }
  return values;
}

/**
 * @param {Run} run
 * @param {ArrayLike<number>} scores
 * @returns {number[]}
 */
function top(run, scores) {
  const values = checkedScores(scores, run.arms);
  const barred = run.options.skip_enrolled ? [...run.unavailable, ...run.enrolled] : run.unavailable;
  for (const arm of barred) values[arm] = -Infinity;

  const rising = values.slice().sort();
  const threshold = rising[run.arms - run.budget];
  const chosen = [];
  const tied = [];
  for (let arm = 0; arm < run.arms; arm++) {
    if (values[arm] > threshold) chosen.push(arm);
    if (values[arm] === threshold) tied.push(arm);
  }
  if (threshold === -Infinity) return chosen;

  const places = run.budget - chosen.length;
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
