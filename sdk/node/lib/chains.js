// Arms whose states are numbered, as the wire gives them.

/** @import { Chain, Run } from "../index.js" */
/** @typedef {{sizes: number[], rewards: number[], transitions: number[], chainOf: number[], firstStates: number[]}} Chains */

/**
 * @param {number[]} numbers
 * @returns {(count: number, size: number) => number[][]} takes the next rows off them
 */
function rowsOf(numbers) {
  let end = 0;
  return (count, size) => Array.from({ length: count }, () => numbers.slice(end, (end += size)));
}

/**
 * @param {Chains | null | undefined} message
 * @returns {Pick<Run, "chains" | "states">}
 */
export function readChains(message) {
  if (!message) return { chains: [], states: [] };
  const rewards = rowsOf(message.rewards);
  const chances = rowsOf(message.transitions);
  /** @type {Chain[]} */
  const distinct = message.sizes.map((size) => ({
    rewards: rewards(2, size),
    transitions: message.transitions.length > 0 ? [chances(size, size), chances(size, size)] : null,
  }));
  return { chains: message.chainOf.map((number) => distinct[number]), states: message.firstStates };
}

/**
 * Gives the run its part of a feedback's states.
 * @param {Run} run
 * @param {number[]} played
 * @param {number[]} seen
 * @param {number} start where its part begins
 * @returns {number} where the next run's begins
 */
export function noteStates(run, played, seen, start) {
  if (run.fullFeedback) {
    run.states = seen.slice(start, start + run.arms);
    return start + run.arms;
  }
  run.states = run.states.slice();
  played.forEach((arm, i) => (run.states[arm] = seen[start + i]));
  return start + played.length;
}
