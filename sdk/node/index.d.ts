// Write a cobrah policy: a class with `select` and `observe`. `servePolicy` does the rest.
// What a plugin prints goes to the run's log, and an exception fails only its run.
// Arms are numbered from 0 and rounds from 1.

/** Chooses arms for one run. Runs share a process, so keep all state in `this`. No method may be async. */
export interface Policy {
  /** Returns at most `budget` distinct arms to play in round `t`. */
  select(t: number): Iterable<number>;
  /** Takes in a round. It is also called for rounds of a past log, without `select`. */
  observe(round: Round): void;
  /** Returns a number for each arm, higher being better, for `cobrah recommend` to show. */
  scores?(t: number): ArrayLike<number>;
}

/** A policy that also chooses which kind of play each arm gets. Serve it with `choosesActions`. */
export interface Chooser {
  /** Returns the plays of round `t`, which may cost `budget` together. `Run.best` finds them. */
  choose(t: number): Choice;
  /** As for a `Policy`. In it, `Run.action` tells what each arm got. */
  observe(round: Round): void;
  /** Returns what `Run.best` takes, for `cobrah recommend` to show. */
  gains?(t: number): Gains;
}

/** Rest, or one kind of play. Actions go by their place in `Run.actions`, where rest is number 0 and costs nothing. */
export interface Action {
  name: string;
  cost: number;
}

/** Each played arm's action, by number or by name. Every other arm rests. */
export type Choice = Map<number, number | string>;

/** What each play adds to rest, as `gains[action][arm]`. The row of rest is null, or all 0. */
export type Gains = (ArrayLike<number> | null)[];

/** What a policy sees of round `t`, in rising order of arm. */
export interface Round {
  t: number;
  played: number[];
  outcomes: Outcome[];
}

/** What one arm gave in a round. `played` is false for an arm that was only watched. */
export interface Outcome {
  arm: number;
  value: number;
  played: boolean;
}

/** An arm whose states are numbered from 0. Its actions are those of `Run.actions`: 0 is rest. */
export interface Chain {
  /** What it pays, by action and state. */
  rewards: number[][];
  /** The chance of each next state, by action and state. It is null if the dynamics are hidden. */
  transitions: number[][][] | null;
}

/** A setting under `with:`. The host checks values before any run starts. */
export interface Option {
  name: string;
  /** It fixes the type. A number is real unless `integer` is set. */
  default: boolean | number | string;
  help?: string;
  integer?: boolean;
  choices?: string[];
  minimum?: number;
  maximum?: number;
  /** The value names a file that results depend on, and arrives as an absolute path. */
  file?: boolean;
}

/** The options that `Run.top` follows if the plugin declares them. */
export const TIES: Option, SKIP_ENROLLED: Option;

/** All that a policy is told. */
export interface Run {
  arms: number;
  budget: number;
  horizon: number;
  /** The value of every declared option. */
  options: Record<string, any>;
  seed: bigint;
  fullFeedback: boolean;
  model: string;
  objective: string;
  /** The parameters of the model and the objective, each with one value an arm. */
  known: { model: Record<string, number[]>; objective: Record<string, number[]> };
  /** Under the objective "enrollment", the arms that have an outcome next round without a visit. */
  enrolled: Set<number>;
  /** Each arm's chain, if the model is "markov" or "markov-hidden". Arms that are alike may share one. */
  chains: Chain[];
  /**
   * The last state seen of each arm, in a new array just before each `observe`. With `fullFeedback` that
   * is its state now. Otherwise it is the state in which it was last played, or else its first.
   */
  states: number[];
  /** Empty, or the round in which each arm's state starts, if the policy is served with `roster`. */
  joined: number[];
  /** The arms that must not be chosen in the coming round. It changes just before `observe`. */
  unavailable: Set<number>;
  /** What is known of each arm from the start, such as an age. Names are in rising order. */
  features: Record<string, number[]>;
  /**
   * The same for the round at hand: in `select` the round to choose for, and in `observe` the round observed.
   * Each column has a value for each arm. It is empty before round 1.
   */
  context: Record<string, number[]>;
  /** The least and the greatest outcome, if the environment tells them. */
  outcomeRange: [number, number] | null;
  /** Rest, and each kind of play. A policy that does not choose actions always has the one play, at cost 1. */
  actions: Action[];
  /** Returns the number of what an arm got in the round being observed: 0 if it rested. */
  action(arm: number): number;
  /** Returns a seeded number from 0 up to 1. Use it in place of `Math.random`. */
  random(): number;
  /** Returns the `budget` arms with the highest scores, but none that scores -Infinity or is unavailable. */
  top(scores: ArrayLike<number>): number[];
  /**
   * Returns the plays that gain most within the budget, as a map from arm to action. No play with a negative gain is
   * chosen. It passes over arms and breaks ties as `top` does.
   *
   * The choice is exact whenever arms × (budget + 1) is at most 4 million. With up to four kinds of play that cost at
   * most 15, it is exact at any size. Otherwise it may fall short by less than the greatest gain of one arm.
   */
  best(gains: Gains): Map<number, number>;
  /**
   * Gives a named number of the round at hand, such as a price or an estimation error. It becomes a curve in the
   * report and in curves.csv. In `observe` that is the round observed. A run may use 32 names.
   */
  report(name: string, value: number): void;
  /**
   * Tells the user of a doubt about the run's result, in the terminal and in the report. Equal warnings are shown
   * once, so leave out numbers that differ between runs.
   */
  warn(message: string): void;
}

/** Makes a run, as the SDK does for the host. Tests of a policy need one. */
export function createRun(fields: Pick<Run, "arms" | "budget" | "horizon"> & Partial<Run>): Run;

/** What a plugin says of itself. */
export interface Description {
  name: string;
  version?: string;
  help?: string;
  options?: Option[];
  /** The kinds of model and of objective that the policy works with. Empty means any. */
  models?: string[];
  objectives?: string[];
  needsFullFeedback?: boolean;
  /** Says that the policy heeds `run.joined` and `run.unavailable`, as `run.top` does the latter. */
  roster?: boolean;
  /** Says that the policy is a `Chooser`. Any other runs with the one kind of play that its entry names. */
  choosesActions?: boolean;
}

/**
 * Serves a policy, made anew for each run. Started with the arguments `--listen PATH`, as under a
 * debugger, it waits there for hosts to attach.
 */
export function servePolicy(policy: new (run: Run) => Policy | Chooser, description: Description): void;
