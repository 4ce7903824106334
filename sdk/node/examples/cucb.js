// The combinatorial UCB policy of Chen, Wang and Yuan (2013).

import { SKIP_ENROLLED, TIES, servePolicy } from "cobrah";

/** @import { Round, Run } from "cobrah" */

class CUCB {
  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    this.plays = new Float64Array(run.arms);
    this.total = new Float64Array(run.arms);
  }

  /** @param {number} t */
  scores(t) {
    const width = 1.5 * Math.log(t);
    return this.plays.map((n, arm) => (n ? this.total[arm] / n + Math.sqrt(width / n) : Infinity));
  }

  /** @param {number} t */
  select(t) {
    return this.run.top(this.scores(t));
  }

  /** @param {Round} round */
  observe(round) {
    for (const { arm, value, played } of round.outcomes) {
      if (played) {
        this.plays[arm] += 1;
        this.total[arm] += value;
      }
    }
  }
}

servePolicy(CUCB, {
  name: "cucb-node",
  version: "0.1.0",
  help: "each arm's mean plus a bonus, as if arms never changed",
  options: [TIES, SKIP_ENROLLED],
});
