// The Node SDK's part in fixture.txtar: a policy that sends back all that it is told.

import { servePolicy } from "../../../../sdk/node/lib/index.js";

/** @import { Round, Run } from "../../../../sdk/node/index.js" */

class Witness {
  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    this.arms = Array.from({ length: run.arms }, (_, arm) => arm);
    this.tell({ call: "start" });
  }

  /** @param {object} further */
  tell(further) {
    this.run.warn(JSON.stringify({ ...this.run, seed: String(this.run.seed), ...further }));
  }

  /** @param {Round} round */
  observe(round) {
    const outcomes = new Map(round.outcomes.map((outcome) => [outcome.arm, outcome.value]));
    this.tell({
      call: "observe",
      round: round.t,
      played: this.arms.map((arm) => (round.played.includes(arm) ? this.run.action(arm) : 0)),
      observed: this.arms.map((arm) => outcomes.has(arm)),
      outcomes: this.arms.map((arm) => outcomes.get(arm) ?? 0),
    });
    this.run.report("observed", round.t);
  }

  /** @param {number} t */
  choose(t) {
    this.tell({ call: "select", round: t, unavailable: this.arms.map((arm) => this.run.unavailable.has(arm)) });
    this.run.report("chosen", t);
    this.run.warn("a doubt");
    return new Map([[0, 1], [2, 2]]);
  }

  gains() {
    return [null, [1, 2, 3], [4, 5, 6]];
  }
}

servePolicy(Witness, { name: "witness", roster: true, choosesActions: true });
