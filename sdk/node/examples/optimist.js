// A policy that chooses among several kinds of play, by what each has paid on each arm.

import { TIES, servePolicy } from "cobrah";

/** @import { Round, Run } from "cobrah" */

/** Each play starts as if it had paid 1 so many times, so that it gets tried. */
const HEAD_START = 2;

class Optimist {
  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    this.plays = run.actions.map(() => new Float64Array(run.arms).fill(HEAD_START));
    this.total = run.actions.map(() => new Float64Array(run.arms).fill(HEAD_START));
  }

  gains() {
    const means = this.plays.map((plays, action) => plays.map((n, arm) => this.total[action][arm] / n));
    return [null, ...means.slice(1)];
  }

  choose() {
    return this.run.best(this.gains());
  }

  /** @param {Round} round */
  observe(round) {
    for (const { arm, value } of round.outcomes) {
      const action = this.run.action(arm);
      this.plays[action][arm] += 1;
      this.total[action][arm] += value;
    }
  }
}

servePolicy(Optimist, {
  name: "optimist-node",
  version: "0.1.0",
  help: "the plays with the highest optimistic means that the budget buys, as if rest paid nothing",
  options: [TIES],
  choosesActions: true,
});
