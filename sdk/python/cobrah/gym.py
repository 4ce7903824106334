"""Environments with Gymnasium's interface, and the way from an agent back to a policy.

This needs NumPy. With Gymnasium installed, ``Env`` is one of its environments and has spaces, and each bundled one is
registered as ``cobrah/NAME-v0``. Without it, ``reset`` and ``step`` work all the same.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _knapsack, _messages, _splitmix
from ._action import ONE_PLAY, Action
from ._by_arm import is_labelled
from ._policy import Policy, Round, Run
from ._simulator import Simulator, Source
from .v1 import environment_pb2 as pb

try:
    import gymnasium
except ImportError:
    gymnasium = None

Observation = dict[str, NDArray[Any]]
_Columns = Mapping[str, Sequence[float]]
_Base: Any = gymnasium.Env if gymnasium else object

_DEFAULT_EXPERIMENT_SEED = 1  # as in an experiment file
_PROBE_SEED = 0  # of the episode that shows what observations hold; any will do


class _Observer:
    """Makes observations from what a policy is told, so that training and benchmarking see the same."""

    def __init__(self, arms: int, horizon: int, features: _Columns, actions: Sequence[Action]) -> None:
        self.arms = arms
        self.has_kinds = len(actions) > len(ONE_PLAY)
        self.horizon = horizon
        self.features = _table(features)
        # These are of the coming round.
        self.context = _table({})
        self.unavailable: Collection[int] | None = None  # None if the problem has no absences

        self.t = 0  # the last round finished
        self.last_played = np.zeros(arms)
        self.last_action = np.zeros(arms, np.int64)
        self.outcome = np.zeros(arms)
        self.observed = np.zeros(arms)

    def observe(self, finished: Round, action_of: Callable[[int], int]) -> None:
        self.t = finished.t
        if self.has_kinds:
            self.last_action[list(finished.played)] = list(map(action_of, finished.played))
        self.last_played[list(finished.played)] = finished.t
        self.observed[:] = 0
        for arm, value, _ in finished.outcomes:
            self.outcome[arm] = value
            self.observed[arm] = 1

    def announce(self, context: _Columns, unavailable: Collection[int] | None) -> None:
        self.context = _table(context)
        self.unavailable = unavailable

    def observation(self, states: Sequence[int] | NDArray[Any]) -> Observation:
        seen: Observation = {
            "observed": self.observed.astype(np.int8),
            "outcome": self.outcome.astype(np.float32),
            "rested": (self.t - self.last_played).astype(np.float32),
            "time": np.array([self.t / self.horizon], np.float32),
        }
        if len(states) > 0:
            seen["state"] = np.array(states, np.int64)
        if self.has_kinds:
            seen["action"] = self.last_action.copy()
        if self.features is not None:
            seen["features"] = self.features.copy()
        if self.context is not None:
            seen["context"] = self.context.copy()
        if self.unavailable is not None:
            seen["available"] = np.ones(self.arms, np.int8)
            seen["available"][list(self.unavailable)] = 0
        return seen


def _table(columns: _Columns) -> NDArray[np.float32] | None:
    """Return an array of arms × columns, or None if there are no columns."""
    if not columns:
        return None
    return np.column_stack(list(columns.values())).astype(np.float32)


def _observation_space(example: Observation, horizon: int, states: int, actions: int) -> Any:
    spaces = gymnasium.spaces
    arms = len(example["outcome"])
    largest = np.finfo(np.float32).max
    parts = {
        "observed": spaces.MultiBinary(arms),
        "outcome": spaces.Box(-largest, largest, (arms,)),
        "rested": spaces.Box(0, horizon, (arms,)),
        "time": spaces.Box(0, 1, (1,)),
    }
    if states > 0:
        parts["state"] = spaces.MultiDiscrete([states] * arms)
    if "action" in example:
        parts["action"] = spaces.MultiDiscrete([actions] * arms)
    for key in ("features", "context"):
        if key in example:
            parts[key] = spaces.Box(-largest, largest, example[key].shape)
    if "available" in example:
        parts["available"] = spaces.MultiBinary(arms)
    return spaces.Dict(parts)


def _choose(
    action: ArrayLike, arms: int, actions: Sequence[Action], budget: int, unavailable: Collection[int]
) -> dict[int, int]:
    """Return the arms that an agent's action plays, in rising order, each with the number of its kind of play."""
    costs = [kind.cost for kind in actions]
    kinds = len(actions) - 1
    scores = _checked_scores(action, kinds, arms)
    if unavailable:
        scores[:, list(unavailable)] = 0
    if kinds > 1:
        return _knapsack.best(scores.tolist(), costs, budget, range(arms))
    highest = np.argsort(-scores[0], kind="stable")[:budget // costs[1]]
    return dict.fromkeys(sorted(highest[scores[0, highest] > 0].tolist()), 1)


def _action_shape(kinds: int, arms: int) -> tuple[int, ...]:
    return (arms,) if kinds == 1 else (kinds, arms)


def _checked_scores(action: ArrayLike, kinds: int, arms: int) -> NDArray[np.float64]:
    """Return an agent's action in a new array of kinds of play × arms."""
    if kinds == 1:
        scores = _arrays.by_arm(action, arms, "the scores", masked=0.0).astype(float)
        wanted = f"each of the {arms} arms"
    else:
        if is_labelled(action):
            raise TypeError("with several kinds of play an action is an array, or a list with a row for each")
        rows = [_arrays.by_arm(row, arms, "the scores", masked=0.0) for row in cast(Iterable[Any], action)]
        scores = np.array(rows, float)
        wanted = f"each of the {kinds} kinds of play and the {arms} arms"
    if scores.shape != _action_shape(kinds, arms) or np.isnan(scores).any():
        raise ValueError(f"an action is a score for {wanted}, none NaN; its shape is {scores.shape}")
    return scores.reshape(kinds, arms)


def _seed_in_experiment(seed: int | None, options: Mapping[str, int]) -> int:
    """Return the environment's seed in the run of an experiment that the arguments of ``reset`` name."""
    for name in options:
        if name not in ("seed", "replication"):
            raise ValueError(f"reset has no option {name!r}; it has seed and replication")
    if seed is None:
        seed = _DEFAULT_EXPERIMENT_SEED
    experiment_seed = _whole_number("seed", options.get("seed", seed))
    replication = _whole_number("replication", options.get("replication", 1))
    return _splitmix.environment_seed(experiment_seed, replication)


def _whole_number(name: str, value: Any) -> int:
    if value is None or float(value) % 1 != 0:
        raise ValueError(f"the {name} is {value!r}; it must be a whole number")
    return int(value)


class Env(_Base):  # type: ignore[misc]
    """An environment with its options, such as ``Env("rogue", budget=20, horizon=300, arms=100)``.

    ``name`` is a bundled or installed one's name, a plugin's command as a list of words, or a function that returns a
    ``cobrah.World``, which then runs in this process.

    An action is a score for each arm. Of the available arms, the ``budget`` highest are played if they are above 0,
    with ties to the lowest arm. So a vector of 0 and 1 within the budget plays just those. An episode is truncated
    after ``horizon`` rounds.

    With several kinds of play, which ``actions`` lists after rest, an action has a row of scores for each. The plays
    with the greatest sum of scores that the budget buys are made, as by ``Run.best``, so no action overspends.

    ``feature_names`` and ``context_names`` head the columns of the observations ``features`` and ``context``.
    ``outcome_range`` is the least and the greatest outcome, or None.
    """

    metadata: dict[str, Any] = {"render_modes": []}

    def __init__(self, name: Source, budget: int, horizon: int, render_mode: None = None, **options: Any) -> None:
        self._simulator = Simulator(name, options)
        problem = self._simulator.problem
        for warning in problem.warnings:
            warnings.warn(warning, stacklevel=2)

        self.arms = problem.setting.arms
        self.budget = budget
        self.horizon = horizon
        self.render_mode = None
        self.actions = _messages.read_actions(problem.setting)
        costs = [action.cost for action in self.actions[1:]]
        least = min(costs)
        most = max(costs) * self.arms
        if not (least <= budget <= most and horizon >= 1):
            raise ValueError(f"the budget must be from {least} to {most}, and the horizon at least 1")

        # Only an episode's start shows what side information there is.
        probe = self._simulator.start(budget, horizon, _PROBE_SEED)
        self.feature_names = sorted(probe.knowledge[0].features)
        self.context_names = sorted(probe.contexts[0].columns) if probe.contexts else []
        self.outcome_range = _messages.read_outcome_range(problem.setting)
        self._has_absences = probe.HasField("unavailable")
        example = self._begin(probe)

        self._can_step = False  # also false during a reset or a step, so that one that is interrupted ends the episode
        if gymnasium:
            self.action_space = gymnasium.spaces.Box(-1, 1, _action_shape(len(costs), self.arms))
            self.observation_space = _observation_space(example, horizon, problem.states, len(self.actions))
        else:
            self.np_random = np.random.default_rng()

    def reset(
        self, *, seed: int | None = None, options: Mapping[str, int] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Start an episode on fresh arms and luck.

        The info has what else a policy is told: ``known``, ``chains`` and ``outcome_range``.
        ``options={"replication": 3, "seed": 1}`` gives instead the very arms and luck of that run of an experiment.
        If either is left out, the replication is 1, and the experiment's seed is ``seed``, or else 1.
        """
        self._can_step = False
        if gymnasium:
            super().reset(seed=seed)
        elif seed is not None:
            self.np_random = np.random.default_rng(seed)
        episode_seed = int(self.np_random.integers(2**64, dtype=np.uint64))
        if options:
            episode_seed = _seed_in_experiment(seed, options)

        response = self._simulator.start(self.budget, self.horizon, episode_seed)
        observation = self._begin(response)
        knowledge = response.knowledge[0]
        info = {
            "known": _messages.read_knowledge(knowledge),
            "chains": _messages.read_chains(knowledge.chains, len(self.actions)),
            "outcome_range": self.outcome_range,
        }
        self._can_step = True
        return observation, info

    def _begin(self, response: pb.SimulateResponse) -> Observation:
        """Take in the answer to a start, and return the first observation."""
        knowledge = response.knowledge[0]
        features = _messages.read_side_columns(knowledge.features, self.arms)
        _check_names("features", list(features), self.feature_names)
        self._observer = _Observer(self.arms, self.horizon, features, self.actions)
        self.states = np.array(knowledge.chains.first_states[:], int)
        self._announce(response)
        return self._observer.observation(self.states)

    def _announce(self, response: pb.SimulateResponse) -> None:
        """Take in what a response says of the coming round."""
        context = {}
        if response.contexts:
            context = _messages.read_side_columns(response.contexts[0].columns, self.arms)
        _check_names("context", list(context), self.context_names)
        self._observer.announce(context, response.unavailable.arms[:] if self._has_absences else None)

    def step(self, action: ArrayLike) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Play a round. The info has the ``expected_reward``, which reports rank by, and the arms ``played``.

        If the problem names its actions, it also has the ``actions`` of those arms, and their total ``cost``.
        """
        if not self._can_step:
            raise RuntimeError("call reset before the first step of each episode, and after a step is interrupted")
        choice = _choose(action, self.arms, self.actions, self.budget, self._observer.unavailable or ())

        self._can_step = False
        t = self._observer.t + 1
        response = self._simulator.step(t, choice)
        feedback = response.feedback
        finished, plays = next(_messages.read_rounds(t, feedback))
        played = list(plays)
        self._observer.observe(finished, plays.__getitem__)
        if feedback.states and self._simulator.problem.setting.full_feedback:
            self.states[:] = feedback.states[:]
        elif feedback.states:
            self.states[played] = feedback.states[:]

        truncated = t == self.horizon
        if not truncated:  # else no round comes, and the last one's context stays
            self._announce(response)
        observation = self._observer.observation(self.states)
        info = {"expected_reward": response.expected_rewards[0], "played": played}
        if self._simulator.problem.setting.actions:
            info["actions"] = list(plays.values())
            info["cost"] = sum(self.actions[number].cost for number in plays.values())
        self._can_step = not truncated
        return observation, response.rewards[0], False, truncated, info

    def close(self) -> None:
        self._can_step = False
        self._simulator.close()


def _check_names(what: str, names: list[str], before: list[str]) -> None:
    if names != before:
        raise ValueError(f"the environment gave the {what} {names}, and before it {before}; the names must not change")


def policy(
    act: Callable[[Observation], ArrayLike], name: str = "Agent", chooses_actions: bool = False
) -> Callable[[Run], Policy]:
    """Return a class for ``cobrah.run`` or ``serve_policy`` that plays what ``act`` makes of ``Env``'s observations.

    Runs take turns at ``act``, so it must keep no state and draw nothing at random. ``chooses_actions`` is for an agent
    that was trained with several kinds of play.
    """

    class Agent:
        chooses_actions: bool

        def __init__(self, run: Run) -> None:
            self.run = run
            self.observer = _Observer(run.arms, run.horizon, run.features, run.actions)

        def choose(self, t: int) -> dict[int, int]:
            run = self.run
            self.observer.announce(run.context, run.unavailable if run._has_absences else None)
            action = act(self.observer.observation(run.states))
            return _choose(action, run.arms, run.actions, run.budget, run.unavailable)

        def select(self, t: int) -> Iterable[int]:
            return list(self.choose(t))

        def observe(self, finished: Round) -> None:
            self.observer.observe(finished, self.run.action)

    Agent.__name__ = name
    Agent.chooses_actions = chooses_actions
    return Agent


def _register_environments() -> None:
    for name in ("rogue", "enrollment", "bernoulli", "markov", "habits"):
        defaults = {"name": name, "budget": 20, "horizon": 300}
        gymnasium.register(f"cobrah/{name}-v0", "cobrah.gym:Env", kwargs=defaults)


if gymnasium:
    _register_environments()
