/** @import { Round, Run } from "cobrah" */

/** Plays the arms that have done well and have had a rest. */
export class Rested {
  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    this.plays = new Float64Array(run.arms);
    this.total = new Float64Array(run.arms);
    this.lastPlayed = new Float64Array(run.arms);
  }

  /**
   * Each arm's hopeful mean, less what is left of its fatigue.
   * @param {number} t
   */
  scores(t) {
    const { fatigue } = this.run.options;
    return this.plays.map((plays, arm) => ((this.total[arm] + 3) / (plays + 3)) * (1 - fatigue ** (t - this.lastPlayed[arm])));
  }

  /** @param {number} t */
  select(t) {
    return this.run.top(this.scores(t));
  }

  /** @param {Round} round */
  observe(round) {
    for (const arm of round.played) this.lastPlayed[arm] = round.t;
    for (const { arm, value } of round.outcomes) {
      this.plays[arm] += 1;
      this.total[arm] += value;
    }
  }
}
