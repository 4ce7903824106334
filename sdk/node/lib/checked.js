// Reads the scores, gains and choices that a policy gives, and refuses what could be misread.

import { inspect } from "node:util";

/** @import { Action, Choice, Gains } from "../index.js" */
/** @import { ArmSets } from "./messages.js" */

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
 * Returns a new row for each kind of play, and none for rest.
 * @param {Gains} gains
 * @param {number} arms
 * @param {Action[]} actions
 * @returns {Float64Array[]}
 */
export function checkedGains(gains, arms, actions) {
  if (!Array.isArray(gains) || gains.length !== actions.length) {
    const given = Array.isArray(gains) ? `have ${gains.length} rows` : `are ${inspect(gains)}`;
    throw new TypeError(`the gains ${given}, but must be an array with a row for each action: ${listed(actions)}`);
  }
  /** @param {number} action */
  const checkedRow = (action) => {
    try {
      return checkedScores(gains[action] ?? [], arms);
    } catch (error) {
      if (error instanceof Error) error.message = `in the gains of ${actions[action].name}: ${error.message}`;
      throw error;
    }
  };

  const ofRest = gains[0] ? checkedRow(0).find((gain) => gain !== 0) : undefined;
  if (ofRest !== undefined) {
    throw new RangeError(`rest gains ${ofRest}; a gain is what a play adds to rest, so that must be 0`);
  }
  return actions.slice(1).map((_, kind) => checkedRow(kind + 1));
}

/**
 * Adds a run's arms, catching what the wire would turn into a valid arm. The host checks the rest.
 * @param {ArmSets} sets
 * @param {Iterable<number>} chosen
 * @param {number} arms
 */
export function addArms(sets, chosen, arms) {
  if (typeof chosen?.[Symbol.iterator] !== "function") {
    throw new TypeError(`select must return a list of arms, not ${inspect(chosen)}`);
  }
  const before = sets.arms.length;
  for (const arm of chosen) {
    if (!Number.isInteger(arm)) throw new TypeError(`${inspect(arm)} is not an arm: arms are whole numbers`);
    if (arm < 0 || arm >= arms) throw new RangeError(`arm ${arm} is out of range: arms are numbered 0 to ${arms - 1}`);
    sets.arms.push(arm);
  }
  sets.sizes.push(sets.arms.length - before);
}

/**
 * Adds a run's played arms with their actions. The host checks the cost.
 * @param {ArmSets} sets
 * @param {Choice} choice
 * @param {number} arms
 * @param {Action[]} actions
 */
export function addChoice(sets, choice, arms, actions) {
  if (!(choice instanceof Map)) {
    throw new TypeError(`choose must return a Map from arm to action, as best does, not ${inspect(choice)}`);
  }
  const played = [];
  for (const [arm, action] of choice) {
    const number = actions.findIndex((known, i) => action === i || action === known.name);
    if (number < 0) throw new RangeError(`there is no action ${inspect(action)}; the actions are ${listed(actions)}`);
    if (number === 0) continue;
    played.push(arm);
    sets.actions.push(number);
  }
  addArms(sets, played, arms);
}

/** @param {Action[]} actions */
function listed(actions) {
  return actions.map((action, number) => `${number} (${action.name})`).join(", ");
}
