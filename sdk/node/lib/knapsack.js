// Gives each arm one action, so that the gains are greatest within a budget: the multiple-choice knapsack.
// This is the method of the host's internal/knapsack, which has the proof, and it makes the same choices.
//
//  1. The greedy method solves the linear relaxation, and stops before the first upgrade that does not fit.
//  2. With C the greatest cost, some best choice differs from the greedy one in fewer than 2C arms. So only the
//     core can matter: for each change from one action to another, the 2C − 1 arms that gain most by it.
//  3. Dynamic programming over the budget chooses anew for the core.

/** Bounds the table of step 3, as in the host. Past it the core is cut down, and the choice may fall short. */
const MAX_CELLS = 1 << 22;

/**
 * One step along the concave hull of an arm's costs and gains, to a dearer action. Its efficiency is the further gain
 * for each unit of further cost.
 * @typedef {{arm: number, action: number, efficiency: number}} Upgrade
 */

/**
 * Returns each arm's action.
 * @param {Float64Array[]} gains a row for each kind of play
 * @param {number[]} costs of each action, rest first
 * @param {number} budget
 * @param {number[]} order of all arms, in which the earlier wins a tie
 * @returns {Uint8Array}
 */
export function bestActions(gains, costs, budget, order) {
  const problem = new Problem(gains, costs, budget, order);
  const optimal = problem.upgradeGreedily();
  if (!optimal) problem.improve();

  const actions = new Uint8Array(order.length);
  for (const [place, arm] of order.entries()) actions[arm] = problem.actions[place];
  return actions;
}

/** Its arms are numbered by their place in `order`, and `actions` is the choice so far. */
class Problem {
  /**
   * @param {Float64Array[]} gains
   * @param {number[]} costs
   * @param {number} budget
   * @param {number[]} order
   */
  constructor(gains, costs, budget, order) {
    this.arms = order.length;
    this.actions = new Uint8Array(this.arms);
    const unit = costs.reduce(gcd);
    this.costs = costs.map((cost) => cost / unit);
    this.left = Math.floor(budget / unit);

    // Finite gains are scaled to at most 1, so that no sum overflows and an infinite one can outweigh them all.
    const scale = greatestFinite(gains);
    this.gains = [new Float64Array(this.arms)];
    for (const [kind, row] of gains.entries()) {
      const scaled = Float64Array.from(order, (arm) => {
        if (row[arm] <= 0 || costs[kind + 1] > budget) return -Infinity;
        return row[arm] === Infinity ? this.arms + 1 : row[arm] / scale;
      });
      this.gains.push(scaled);
    }
  }

  /** Takes upgrades in falling order of efficiency, and reports whether the choice is known to be optimal. */
  upgradeGreedily() {
    /** @type {Upgrade[]} */
    const upgrades = [];
    for (let arm = 0; arm < this.arms; arm++) this.addHull(upgrades, arm);
    upgrades.sort((a, b) => b.efficiency - a.efficiency); // which keeps the order of equals

    for (const { arm, action } of upgrades) {
      const further = this.costs[action] - this.costs[this.actions[arm]];
      if (further > this.left) return this.left === 0;
      this.actions[arm] = action;
      this.left -= further;
    }
    return true;
  }

  /**
   * Adds an arm's upgrades from rest, each the most efficient one from where the last ended.
   * @param {Upgrade[]} upgrades
   * @param {number} arm
   */
  addHull(upgrades, arm) {
    let last = { arm, action: 0, efficiency: Infinity };
    for (;;) {
      let next = { arm, action: 0, efficiency: 0 };
      for (let action = 1; action < this.costs.length; action++) {
        const further = this.costs[action] - this.costs[last.action];
        if (further <= 0) continue;
        const efficiency = (this.gains[action][arm] - this.gains[last.action][arm]) / further;
        if (efficiency > next.efficiency) next = { arm, action, efficiency };
      }
      if (next.action === 0) return;
      next.efficiency = Math.min(next.efficiency, last.efficiency); // rounding must not put it before the last
      upgrades.push(next);
      last = next;
    }
  }

  /** Chooses anew for the largest core whose table fits. */
  improve() {
    const mostChanges = Math.min(2 * Math.max(...this.costs) - 1, this.arms);
    for (let changes = mostChanges; changes > 0; changes = Math.floor(changes / 2)) {
      const core = this.core(changes);
      const budget = core.reduce((total, arm) => total + this.costs[this.actions[arm]], this.left);
      if (core.length * (budget + 1) <= MAX_CELLS) {
        this.solve(core, budget);
        return;
      }
    }
  }

  /**
   * Returns, in rising order, the arms that are among the `count` best for some change of action.
   * @param {number} count
   * @returns {number[]}
   */
  core(count) {
    /** @type {number[][]} */
    const armsAt = this.costs.map(() => []);
    this.actions.forEach((action, arm) => armsAt[action].push(arm));

    /** @type {Set<number>} */
    const core = new Set();
    for (const [from, before] of this.gains.entries()) {
      for (const [to, after] of this.gains.entries()) {
        if (to === from) continue;
        const able = armsAt[from].filter((arm) => after[arm] > -Infinity);
        able.sort((a, b) => after[b] - before[b] - (after[a] - before[a]));
        for (const arm of able.slice(0, count)) core.add(arm);
      }
    }
    return [...core].sort((a, b) => a - b);
  }

  /**
   * Gives some arms their best actions within a budget, by Bellman's recursion over the first k of them:
   *
   *     Vₖ(b) = max over a with cost(a) ≤ b of  gain(a, k) + Vₖ₋₁(b − cost(a)),   V₀ = 0
   *
   * @param {number[]} arms
   * @param {number} budget
   */
  solve(arms, budget) {
    const value = new Float64Array(budget + 1);
    const decisions = [];
    for (const arm of arms) {
      const before = value.slice();
      const decision = new Uint8Array(budget + 1);
      for (let action = 1; action < this.costs.length; action++) {
        const gain = this.gains[action][arm];
        const cost = this.costs[action];
        for (let b = cost; b <= budget; b++) {
          if (before[b - cost] + gain > value[b]) {
            value[b] = before[b - cost] + gain;
            decision[b] = action;
          }
        }
      }
      decisions.push(decision);
    }

    let left = budget;
    for (let k = arms.length - 1; k >= 0; k--) {
      const action = decisions[k][left];
      this.actions[arms[k]] = action;
      left -= this.costs[action];
    }
  }
}

/** @param {Float64Array[]} gains */
function greatestFinite(gains) {
  let greatest = 0;
  for (const row of gains) {
    for (const gain of row) {
      if (gain > greatest && gain < Infinity) greatest = gain;
    }
  }
  return greatest;
}

/**
 * Euclid's greatest common divisor.
 * @param {number} a
 * @param {number} b
 * @returns {number}
 */
function gcd(a, b) {
  return b === 0 ? a : gcd(b, a % b);
}
