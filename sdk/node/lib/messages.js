// Turns the messages of policy.proto into the SDK's own types.

import { Buffer } from "node:buffer";
import { readOptions } from "./option.js";
import { createRun, onePlay } from "./run.js";

/** @import { Action, Chain, Outcome, Round, Run } from "../index.js" */
/** @import { Value } from "./option.js" */

/**
 * The messages, as far as they are read here.
 * @typedef {{sizes: number[], arms: number[], actions: number[]}} ArmSets
 * @typedef {{played: ArmSets, observed: ArmSets | null, outcomes: number[], states: number[]}} Feedback
 * @typedef {Record<string, {values: number[]}>} Columns
 * @typedef {{model: Columns, objective: Columns, chains: Chains | null, features: Columns}} Knowledge
 * @typedef {{seed: string, joined: number[], knowledge: Knowledge | null}} PolicyRun
 * @typedef {{minimum: number, maximum: number}} Range
 * @typedef {Pick<Run, "arms" | "fullFeedback" | "model" | "objective">} Kind
 * @typedef {Kind & {outcomeRange: Range | null, actions: Action[]}} Setting
 * @typedef {{start?: Start, turn: Turn}} PlayRequest
 */

/**
 * @typedef {object} Chains
 * @property {number[]} sizes
 * @property {number[]} rewards
 * @property {number[]} transitions
 * @property {number[]} chainOf
 * @property {number[]} firstStates
 */

/**
 * @typedef {object} Start
 * @property {Record<string, Value>} options
 * @property {Setting} setting
 * @property {number} budget
 * @property {number} horizon
 * @property {PolicyRun[]} runs
 */

/**
 * @typedef {object} Turn
 * @property {number} round
 * @property {Feedback | null} feedback
 * @property {boolean} observeOnly
 * @property {boolean} wantScores
 * @property {ArmSets | null} unavailable
 * @property {{columns: Columns}[]} contexts
 */

/** Takes parts, one after another, off numbers that are laid end to end. */
export class Cursor {
  /** @param {number[]} numbers */
  constructor(numbers) {
    this.numbers = numbers;
    this.position = 0;
  }

  /** @param {number} count */
  take(count) {
    const start = this.position;
    this.position += count;
    return this.numbers.slice(start, this.position);
  }

  /**
   * @param {number} rows
   * @param {number} columns
   */
  takeRows(rows, columns) {
    return Array.from({ length: rows }, () => this.take(columns));
  }
}

/**
 * Returns one run of a batch, from what all its runs share and what is its own.
 * @param {Start} start
 * @param {PolicyRun} own
 * @returns {Run}
 */
export function readRun(start, own) {
  const chains = own.knowledge?.chains;
  const range = start.setting.outcomeRange;
  const named = start.setting.actions.map(({ name, cost }) => ({ name, cost }));
  const actions = named.length > 0 ? named : onePlay();
  return createRun({
    ...start.setting,
    actions,
    budget: start.budget,
    horizon: start.horizon,
    options: readOptions(start.options),
    seed: BigInt(own.seed),
    known: { model: readColumns(own.knowledge?.model), objective: readColumns(own.knowledge?.objective) },
    joined: own.joined,
    chains: chains ? readChains(chains, actions.length) : [],
    states: chains ? chains.firstStates : [],
    features: readSideColumns(own.knowledge?.features ?? {}, start.setting.arms),
    outcomeRange: range ? [range.minimum, range.maximum] : null,
  });
}

/**
 * Returns features or a context, in rising order of name. Every arm gets the value that is for all.
 * @param {Columns} columns
 * @param {number} arms
 * @returns {Record<string, number[]>}
 */
export function readSideColumns(columns, arms) {
  // The other SDKs sort by UTF-8, where JavaScript would by UTF-16.
  const names = Object.keys(columns).sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
  /** @type {Record<string, number[]>} */
  const byName = {};
  for (const name of names) {
    const { values } = columns[name];
    byName[name] = values.length === 1 ? Array(arms).fill(values[0]) : values;
  }

  // An object lists names such as "9" and "10" first, and by their value. Only a proxy can keep another order.
  const isInOrder = Object.keys(byName).every((name, i) => name === names[i]);
  return isInOrder ? byName : new Proxy(byName, { ownKeys: () => names });
}

/**
 * @param {Columns} columns
 * @returns {Record<string, number[]>}
 */
function readColumns(columns = {}) {
  return Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, column.values]));
}

/**
 * Returns each arm's chain. Arms that share one in the message share the object.
 * @param {Chains} message
 * @param {number} actions
 * @returns {Chain[]}
 */
function readChains(message, actions) {
  const rewards = new Cursor(message.rewards);
  const chances = new Cursor(message.transitions);
  const distinct = message.sizes.map((states) => {
    let transitions = null;
    if (message.transitions.length > 0) {
      transitions = Array.from({ length: actions }, () => chances.takeRows(states, states));
    }
    return { rewards: rewards.takeRows(actions, states), transitions };
  });
  return message.chainOf.map((number) => distinct[number]);
}

/**
 * Returns each run's arms.
 * @param {ArmSets} sets
 * @returns {number[][]}
 */
export function readSets(sets) {
  const arms = new Cursor(sets.arms);
  return sets.sizes.map((size) => arms.take(size));
}

/**
 * Returns the action of each arm that one run of a batch played.
 * @param {ArmSets} played
 * @param {number} run
 * @returns {Map<number, number>}
 */
export function readChoice(played, run) {
  const start = played.sizes.slice(0, run).reduce((total, size) => total + size, 0);
  const arms = played.arms.slice(start, start + played.sizes[run]);
  return new Map(arms.map((arm, i) => [arm, played.actions[start + i] ?? 1]));
}

/**
 * Returns what each run sees of round `t`.
 * @param {number} t
 * @param {Feedback} feedback
 * @returns {Round[]}
 */
export function readRounds(t, feedback) {
  const playedSets = readSets(feedback.played);
  const observedSets = feedback.observed ? readSets(feedback.observed) : playedSets;
  const values = new Cursor(feedback.outcomes);
  return playedSets.map((played, i) => {
    const observed = observedSets[i];
    return { t, played, outcomes: readOutcomes(played, observed, values.take(observed.length)) };
  });
}

/**
 * Both lists of arms are in rising order, so one pass finds the observed arms that were played.
 * @param {number[]} played
 * @param {number[]} observed
 * @param {number[]} values
 * @returns {Outcome[]}
 */
function readOutcomes(played, observed, values) {
  let next = 0;
  return observed.map((arm, i) => {
    while (next < played.length && played[next] < arm) next++;
    return { arm, value: values[i], played: played[next] === arm };
  });
}

/**
 * Returns the run's states, updated with its part of a feedback's.
 * @param {Run} run
 * @param {number[]} played
 * @param {Cursor} seen
 * @returns {number[]}
 */
export function takeStates(run, played, seen) {
  if (run.fullFeedback) return seen.take(run.arms);

  const states = run.states.slice();
  const statesOfPlayed = seen.take(played.length);
  for (const [i, arm] of played.entries()) {
    states[arm] = statesOfPlayed[i];
  }
  return states;
}
