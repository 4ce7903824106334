// A batch of runs on one stream, with a policy object for each.

import { Buffer } from "node:buffer";
import { inspect } from "node:util";
import { addArms, addChoice, checkedGains, checkedScores } from "./checked.js";
import { Cursor, readChoice, readRounds, readRun, readSets, readSideColumns, takeStates } from "./messages.js";

/** @import { Chooser, Policy, Round, Run } from "../index.js" */
/** @import { ArmSets, PlayRequest, Start, Turn } from "./messages.js" */
/** @typedef {{run: Run, policy: Policy | Chooser, played: Map<number, number> | null}} Member */
/** @typedef {{chosen: ArmSets, scores: number[]}} Choices */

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
  /**
   * The plays of the round last observed.
   * @type {ArmSets | null}
   */
  played = null;

  // The run and the round at work, which a failure is blamed on, and whether the policy is observing that round.
  current = 0;
  round = 0;
  observing = false;

  /**
   * @param {new (run: Run) => Policy | Chooser} Policy
   * @param {boolean} choosesActions
   */
  constructor(Policy, choosesActions) {
    this.Policy = Policy;
    this.choosesActions = choosesActions;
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
      run.action = (arm) => this.action(i, arm);
      const policy = new this.Policy(run);
      this.checkMethods(policy);
      this.members.push({ run, policy, played: null });
    }
    return {};
  }

  /** @param {Policy | Chooser} policy */
  checkMethods(policy) {
    if (this.choosesActions && !("choose" in policy)) {
      throw new TypeError("a policy with choosesActions needs a method choose");
    }
    if (!this.choosesActions && "choose" in policy && !("select" in policy)) {
      throw new TypeError("a policy with choose needs choosesActions: true");
    }
  }

  /**
   * Reads a run's plays only once it asks, which a policy with one kind of play never does.
   * @param {number} run
   * @param {number} arm
   */
  action(run, arm) {
    if (this.played === null) return 0;
    const member = this.members[run];
    member.played ??= readChoice(this.played, run);
    return member.played.get(arm) ?? 0;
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
    /** @type {Choices} */
    const response = { chosen: { sizes: [], arms: [], actions: [] }, scores: [] };
    this.played = feedback ? feedback.played : null;

    for (const [i, member] of this.members.entries()) {
      this.current = i;
      member.played = null;
      if (turn.unavailable || member.run.unavailable.size > 0) {
        member.run.unavailable = new Set(unavailable[i]);
      }
      if (feedback) this.observe(member, rounds[i], states);
      if (turn.contexts.length > 0 || this.hasContext) {
        member.run.context = readSideColumns(turn.contexts[i]?.columns ?? {}, member.run.arms);
      }
      if (!turn.observeOnly) this.decide(member, turn, response);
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
   * @param {Choices} response
   */
  decide({ run, policy }, turn, response) {
    this.round = turn.round;
    if (this.choosesActions) {
      choose(run, /** @type {Chooser} */ (policy), turn, response);
    } else {
      select(run, /** @type {Policy} */ (policy), turn, response);
    }
  }
}

/**
 * @param {Run} run
 * @param {Policy} policy
 * @param {Turn} turn
 * @param {Choices} response
 */
function select(run, policy, turn, response) {
  addArms(response.chosen, policy.select(turn.round), run.arms);
  if (turn.wantScores && typeof policy.scores === "function") {
    const scores = checkedScores(policy.scores(turn.round), run.arms);
    for (const score of scores) response.scores.push(score);
  }
}

/**
 * @param {Run} run
 * @param {Chooser} policy
 * @param {Turn} turn
 * @param {Choices} response
 */
function choose(run, policy, turn, response) {
  addChoice(response.chosen, policy.choose(turn.round), run.arms, run.actions);
  if (turn.wantScores && typeof policy.gains === "function") {
    for (const row of checkedGains(policy.gains(turn.round), run.arms, run.actions)) {
      for (const gain of row) response.scores.push(gain);
    }
  }
}
