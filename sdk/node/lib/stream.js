// A batch of runs on one stream, with a policy object for each.

import { Buffer } from "node:buffer";
import { inspect } from "node:util";
import { Cursor, readRounds, readRun, readSets, readSideColumns, takeStates } from "./messages.js";
import { checkedScores } from "./run.js";

/** @import { Policy, Round, Run } from "../index.js" */
/** @import { ArmSets, PlayRequest, Start, Turn } from "./messages.js" */
/** @typedef {{run: Run, policy: Policy}} Member */

/** Answers the requests of one Play stream. */
export class PolicyStream {
  /** @type {Member[]} */
  members = [];
  /**
   * What the runs have reported since the last response.
   * @type {{run: number, name: string, value: number, ofFeedback: boolean}[]}
   */
  metrics = [];
  /** @type {{run: number, message: string}[]} */
  warnings = [];
  /** Whether the last turn had a context. */
  hasContext = false;

  // The run and the round at work, which a failure is blamed on, and whether the policy is observing that round.
  current = 0;
  round = 0;
  observing = false;

  /** @param {new (run: Run) => Policy} Policy */
  constructor(Policy) {
    this.Policy = Policy;
  }

  /**
   * @param {PlayRequest} request
   * @returns {object} the response, which may be a failure
   */
  answer(request) {
    try {
      const response = request.start ? this.start(request.start) : this.turn(request.turn);
      if (this.warnings.length === 0) return response;
      return { ...response, warnings: this.warnings.splice(0) };
    } catch (error) {
      const message = error instanceof Error ? String(error) : inspect(error);
      return { failure: { run: this.current, round: this.round, message, trace: inspect(error) } };
    }
  }

  /** @param {Start} start */
  start(start) {
    for (const [i, own] of start.runs.entries()) {
      this.current = i;
      const run = readRun(start, own);
      run.report = (name, value) => this.report(i, name, value);
      run.warn = (message) => this.warn(i, message);
      this.members.push({ run, policy: new this.Policy(run) });
    }
    return {};
  }

  /**
   * @param {number} run
   * @param {string} name
   * @param {number} value
   */
  report(run, name, value) {
    if (typeof value !== "number") {
      throw new TypeError(`${inspect(value)} is not a number, so it cannot be reported as ${name}`);
    }
    this.metrics.push({ run, name, value, ofFeedback: this.observing });
  }

  /**
   * @param {number} run
   * @param {string} message
   */
  warn(run, message) {
    const validUTF8 = Buffer.from(String(message)).toString(); // half a surrogate pair would break the stream
    this.warnings.push({ run, message: validUTF8 });
  }

  /**
   * Lets each policy observe the round before, and then choose.
   * @param {Turn} turn
   */
  turn(turn) {
    const { feedback } = turn;
    const rounds = feedback ? readRounds(turn.round - 1, feedback) : [];
    const states = new Cursor(feedback ? feedback.states : []);
    const unavailable = turn.unavailable ? readSets(turn.unavailable) : [];
    /** @type {{chosen: ArmSets, scores: number[]}} */
    const response = { chosen: { sizes: [], arms: [] }, scores: [] };

    for (const [i, member] of this.members.entries()) {
      this.current = i;
      if (turn.unavailable || member.run.unavailable.size > 0) {
        member.run.unavailable = new Set(unavailable[i]);
      }
      if (feedback) this.observe(member, rounds[i], states);
      if (turn.contexts.length > 0 || this.hasContext) {
        member.run.context = readSideColumns(turn.contexts[i]?.columns ?? {}, member.run.arms);
      }
      if (!turn.observeOnly) this.select(member, turn, response);
    }
    this.hasContext = turn.contexts.length > 0;

    const metrics = this.metrics;
    this.metrics = [];
    return turn.observeOnly ? {} : { ...response, metrics };
  }

  /**
   * @param {Member} member
   * @param {Round} finished
   * @param {Cursor} states
   */
  observe({ run, policy }, finished, states) {
    this.round = finished.t;
    if (run.objective === "enrollment") {
      const successes = finished.outcomes.filter((outcome) => outcome.value === 1);
      run.enrolled = new Set(successes.map((outcome) => outcome.arm));
    }
    if (states.numbers.length > 0) {
      run.states = takeStates(run, finished.played, states);
    }

    this.observing = true;
    /** @type {unknown} */
    const result = policy.observe(finished);
    this.observing = false;
    if (result instanceof Promise) throw new TypeError("observe must not be async");
  }

  /**
   * @param {Member} member
   * @param {Turn} turn
   * @param {{chosen: ArmSets, scores: number[]}} response
   */
  select({ run, policy }, turn, response) {
    this.round = turn.round;
    addChoice(response.chosen, policy.select(turn.round), run.arms);
    if (turn.wantScores && typeof policy.scores === "function") {
      const scores = checkedScores(policy.scores(turn.round), run.arms);
      for (const score of scores) response.scores.push(score);
    }
  }
}

/**
 * Adds a run's choice, catching what the wire would turn into a valid arm. The host checks the rest.
 * @param {ArmSets} sets
 * @param {Iterable<number>} choice
 * @param {number} arms
 */
function addChoice(sets, choice, arms) {
  if (typeof choice?.[Symbol.iterator] !== "function") {
    throw new TypeError(`select must return a list of arms, not ${inspect(choice)}`);
  }
  const before = sets.arms.length;
  for (const arm of choice) {
    if (!Number.isInteger(arm)) throw new TypeError(`${inspect(arm)} is not an arm: arms are whole numbers`);
    if (arm < 0 || arm >= arms) throw new RangeError(`arm ${arm} is out of range: arms are numbered 0 to ${arms - 1}`);
    sets.arms.push(arm);
  }
  sets.sizes.push(sets.arms.length - before);
}
