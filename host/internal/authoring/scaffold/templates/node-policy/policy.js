/** @import { Round, Run } from "cobrah" */

/** Each arm starts as if it had paid 1 in so many plays, so that each gets tried. */
const HEAD_START = 3;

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
   * Each arm's optimistic mean, less what is left of its fatigue.
   * @param {number} t
   */
  scores(t) {
    const { fatigue } = this.run.options;
    return this.plays.map((plays, arm) => {
      const mean = (this.total[arm] + HEAD_START) / (plays + HEAD_START);
      const rest = t - this.lastPlayed[arm];
      return mean * (1 - fatigue ** rest);
    });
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
