// A policy as the PolicyService.

import fs from "node:fs";
import { URL } from "node:url";
import { inspect } from "node:util";
import { fromJSON } from "@grpc/proto-loader";
import { noteStates, readChains } from "./chains.js";
import { readOptions, writeOption } from "./option.js";
import { checkedScores, createRun } from "./run.js";
import { serve } from "./server.js";
import { sources } from "./sources.js";

/** @import grpc from "@grpc/grpc-js" */
/** @import { Policy, Round, Run } from "../index.js" */
/** @import { Chains } from "./chains.js" */
/** @import { Value } from "./option.js" */

/**
 * The messages of policy.proto, as far as they are read here.
 * @typedef {{sizes: number[], arms: number[]}} ArmSets
 * @typedef {{played: ArmSets, observed: ArmSets | null, outcomes: number[], states: number[]}} Feedback
 * @typedef {Record<string, {values: number[]}>} Columns
 * @typedef {{seed: string, joined: number[], knowledge: {model: Columns, objective: Columns, chains: Chains | null} | null}} PolicyRun
 * @typedef {Pick<Run, "arms" | "fullFeedback" | "model" | "objective">} Setting
 * @typedef {{options: Record<string, Value>, setting: Setting, budget: number, horizon: number, runs: PolicyRun[]}} Start
 * @typedef {{round: number, feedback: Feedback | null, observeOnly: boolean, wantScores: boolean, unavailable: ArmSets | null}} Turn
 * @typedef {{start?: Start, turn: Turn}} PlayRequest
 */

/** @type {typeof import("../index.js").servePolicy} */
export function servePolicy(policy, description) {
  const protocol = JSON.parse(fs.readFileSync(new URL("protocol.json", import.meta.url), "utf8"));
  const services = fromJSON(protocol, { longs: String, defaults: true, oneofs: true });
  const options = (description.options ?? []).map(writeOption);
  serve(/** @type {grpc.ServiceDefinition} */ (services["cobrah.v1.PolicyService"]), {
    /** @type {grpc.handleUnaryCall<object, object>} */
    Describe: (_call, reply) => reply(null, { ...description, about: { ...description, options, sources: sources() } }),
    /** @param {{on(event: string, listener: (request: PlayRequest) => void): void, write(response: object): void, end(): void}} stream */
    Play(stream) {
      const batch = new Batch(policy);
      stream.on("end", () => stream.end());
      stream.on("data", (request) => {
        try {
          stream.write(request.start ? batch.start(request.start) : batch.turn(request.turn));
        } catch (error) {
          const message = error instanceof Error ? String(error) : inspect(error);
          stream.write({ failure: { run: batch.current, round: batch.round, message, trace: inspect(error) } });
        }
      });
    },
  });
}

/** The policies of one stream. `current` is the one at work, on `round`. */
class Batch {
  /** @type {{run: Run, policy: Policy}[]} */
  members = [];
  current = 0;
  round = 0;
  /** @type {{run: number, name: string, value: number, ofFeedback: boolean}[]} */
  metrics = [];
  observing = false;

  /** @param {new (run: Run) => Policy} policy */
  constructor(policy) {
    this.Policy = policy;
  }

  /**
   * @param {Start} start
   * @returns {object}
   */
  start({ options, setting, budget, horizon, runs }) {
    runs.forEach(({ seed, knowledge, joined }, i) => {
      this.current = i;
      const known = { model: readColumns(knowledge?.model), objective: readColumns(knowledge?.objective) };
      const run = createRun({ ...setting, budget, horizon, options: readOptions(options), seed: BigInt(seed), known, joined, ...readChains(knowledge?.chains) });
      run.report = (name, value) => {
        if (typeof value !== "number") throw new TypeError(`${inspect(value)} is not a number, so it cannot be reported as ${name}`);
        this.metrics.push({ run: i, name, value, ofFeedback: this.observing });
      };
      this.members.push({ run, policy: new this.Policy(run) });
    });
    return {};
  }

  /**
   * @param {Turn} turn
   * @returns {object}
   */
  turn({ round, feedback, observeOnly, wantScores, unavailable }) {
    const finished = feedback ? readRounds(round - 1, feedback) : [];
    /** @type {ArmSets} */
    const chosen = { sizes: [], arms: [] };
    /** @type {number[]} */
    const scores = [];
    let states = 0;
    let away = 0;
    this.members.forEach(({ run, policy }, i) => {
      this.current = i;
      if (unavailable || run.unavailable.size > 0) run.unavailable = new Set(unavailable?.arms.slice(away, (away += unavailable.sizes[i])));
      if (feedback) {
        this.round = round - 1;
        this.observing = true;
        if (run.objective === "enrollment") run.enrolled = new Set(finished[i].outcomes.filter((o) => o.value === 1).map((o) => o.arm));
        if (feedback.states.length > 0) states = noteStates(run, finished[i].played, feedback.states, states);
        if (/** @type {unknown} */ (policy.observe(finished[i])) instanceof Promise) throw new TypeError("observe must not be async");
      }
      this.round = round;
      this.observing = false;
      if (observeOnly) return;
      addChoice(chosen, policy.select(round), run.arms);
      if (wantScores && typeof policy.scores === "function") for (const score of checkedScores(policy.scores(round), run.arms)) scores.push(score);
    });
    const metrics = this.metrics.splice(0);
    return observeOnly ? {} : { chosen, scores, metrics };
  }
}

/**
 * @param {Columns | undefined} columns
 * @returns {Record<string, number[]>}
 */
function readColumns(columns) {
  return Object.fromEntries(Object.entries(columns ?? {}).map(([name, column]) => [name, column.values]));
}

/**
 * @param {number} t
 * @param {Feedback} feedback
 * @returns {Round[]}
 */
function readRounds(t, feedback) {
  const observed = feedback.observed ?? feedback.played;
  let playedEnd = 0;
  let seen = 0;
  return feedback.played.sizes.map((size, i) => {
    const played = feedback.played.arms.slice(playedEnd, (playedEnd += size));
    const outcomes = [];
    for (let end = seen + observed.sizes[i], next = 0; seen < end; seen++) {
      const arm = observed.arms[seen];
      while (next < size && played[next] < arm) next++;
      outcomes.push({ arm, value: feedback.outcomes[seen], played: played[next] === arm });
    }
    return { t, played, outcomes };
  });
}

/**
 * Adds a run's choice, catching what the wire would turn into a valid arm. The host checks the rest.
 * @param {ArmSets} sets
 * @param {Iterable<number>} choice
 * @param {number} arms
 */
function addChoice(sets, choice, arms) {
  if (typeof choice?.[Symbol.iterator] !== "function") throw new TypeError(`select must return a list of arms, not ${inspect(choice)}`);
  const before = sets.arms.length;
  for (const arm of choice) {
    if (!Number.isInteger(arm)) throw new TypeError(`${inspect(arm)} is not an arm: arms are whole numbers`);
    if (arm < 0 || arm >= arms) throw new RangeError(`arm ${arm} is out of range: arms are numbered 0 to ${arms - 1}`);
    sets.arms.push(arm);
  }
  sets.sizes.push(sets.arms.length - before);
}
