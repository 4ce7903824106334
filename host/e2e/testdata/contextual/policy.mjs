// sdk/python/examples/contextual.py in JavaScript.

import { TIES, servePolicy } from "../../../../sdk/node/lib/index.js";

/** @import { Round, Run } from "../../../../sdk/node/index.js" */

const RATE = 0.25;
const PATIENCE = 0.02;

class Contextual {
  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    /** @type {number[]} */
    this.weights = [];
    this.lastPlayed = new Float64Array(run.arms);
    if (run.outcomeRange === null) run.warn("the outcomes are taken to lie between 0 and 1");
    [this.least, this.greatest] = run.outcomeRange ?? [0, 1];
  }

  /** @param {number} arm */
  inputs(arm) {
    const columns = [...Object.values(this.run.features), ...Object.values(this.run.context)];
    return [1, ...columns.map((column) => column[arm])];
  }

  /** @param {number[]} inputs */
  predict(inputs) {
    return inputs.reduce((total, x, i) => total + (this.weights[i] ?? 0) * x, 0);
  }

  /** @param {number} t */
  scores(t) {
    return this.lastPlayed.map((last, arm) => {
      if (this.run.unavailable.has(arm)) return -Infinity;
      return this.predict(this.inputs(arm)) + PATIENCE * (t - last);
    });
  }

  /** @param {number} t */
  select(t) {
    return this.run.top(this.scores(t));
  }

  /** @param {Round} round */
  observe(round) {
    for (const { arm, value, played } of round.outcomes) {
      if (!played) continue;
      this.lastPlayed[arm] = round.t;
      const inputs = this.inputs(arm);
      const outcome = (value - this.least) / (this.greatest - this.least);
      const squaredLength = inputs.reduce((total, x) => total + x * x, 0);
      const step = (RATE * (outcome - this.predict(inputs))) / squaredLength;
      this.weights = inputs.map((x, i) => (this.weights[i] ?? 0) + step * x);
    }
  }
}

servePolicy(Contextual, { name: "node", options: [TIES], roster: true });
