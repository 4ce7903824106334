"""The bundled environments with Gymnasium's interface, and the way from an agent back to a policy.

This needs NumPy. With Gymnasium installed, ``Env`` is one of its environments, has spaces, and is registered as
``cobrah/NAME-v0``. Without it, ``reset`` and ``step`` work all the same.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _messages, _splitmix
from ._policy import Policy, Round, Run
from ._simulator import Simulator

try:
    import gymnasium
except ImportError:
    gymnasium = None

Observation = dict[str, NDArray[Any]]
_Base: Any = gymnasium.Env if gymnasium else object

_DEFAULT_EXPERIMENT_SEED = 1  # as in an experiment file


class _Observer:
    """Makes observations from what a policy is told, so that training and benchmarking see the same."""

    def __init__(self, arms: int, horizon: int) -> None:
        self.horizon = horizon
        self.t = 0  # the last round finished
        self.last_played = np.zeros(arms)
        self.outcome = np.zeros(arms)
        self.observed = np.zeros(arms)

    def observe(self, finished: Round) -> None:
        self.t = finished.t
        self.last_played[list(finished.played)] = finished.t
        self.observed[:] = 0
        for arm, value, _ in finished.outcomes:
            self.outcome[arm] = value
            self.observed[arm] = 1

    def observation(self, states: Sequence[int] | NDArray[Any]) -> Observation:
        seen: Observation = {
            "observed": self.observed.astype(np.int8),
            "outcome": self.outcome.astype(np.float32),
            "rested": (self.t - self.last_played).astype(np.float32),
            "time": np.array([self.t / self.horizon], np.float32),
        }
        if len(states) > 0:
            seen["state"] = np.array(states, np.int64)
        return seen


def _observation_space(arms: int, horizon: int, states: int) -> Any:
    spaces = gymnasium.spaces
    largest = np.finfo(np.float32).max
    parts = {
        "observed": spaces.MultiBinary(arms),
        "outcome": spaces.Box(-largest, largest, (arms,)),
        "rested": spaces.Box(0, horizon, (arms,)),
        "time": spaces.Box(0, 1, (1,)),
    }
    if states > 0:
        parts["state"] = spaces.MultiDiscrete([states] * arms)
    return spaces.Dict(parts)


def _choose(action: ArrayLike, arms: int, budget: int, unavailable: Collection[int] = ()) -> list[int]:
    """Return the arms that an action plays, in rising order."""
    scores = _arrays.by_arm(action, arms, "the scores", masked=0.0).astype(float)
    if scores.shape != (arms,) or np.isnan(scores).any():
        raise ValueError(f"an action is a score for each of the {arms} arms, none NaN; its shape is {scores.shape}")
    if unavailable:
        scores[list(unavailable)] = 0
    best = np.argsort(-scores, kind="stable")[:budget]
    return sorted(best[scores[best] > 0].tolist())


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
    """A bundled environment, such as ``Env("rogue", budget=20, horizon=300, arms=100)``.

    An action is a score for each arm. The ``budget`` highest are played if they are above 0, with ties to the lowest
    arm, so a vector of 0 and 1 within the budget plays just those. An episode is truncated after ``horizon`` rounds.
    """

    metadata: dict[str, Any] = {"render_modes": []}

    def __init__(self, name: str, budget: int, horizon: int, render_mode: None = None, **options: Any) -> None:
        self._simulator = Simulator(name, options)
        problem = self._simulator.problem
        for warning in problem.warnings:
            warnings.warn(warning, stacklevel=2)

        self.arms = problem.setting.arms
        self.budget = budget
        self.horizon = horizon
        self.render_mode = None
        if not (1 <= budget <= self.arms and horizon >= 1):
            raise ValueError(f"the budget must be from 1 to the {self.arms} arms, and the horizon at least 1")

        self._observer = _Observer(self.arms, horizon)
        self._can_step = False  # also false during a reset or a step, so that one that is interrupted ends the episode
        if gymnasium:
            self.action_space = gymnasium.spaces.Box(-1, 1, (self.arms,))
            self.observation_space = _observation_space(self.arms, horizon, problem.states)
        else:
            self.np_random = np.random.default_rng()

    def reset(
        self, *, seed: int | None = None, options: Mapping[str, int] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Start an episode on fresh arms and luck. The info has what a policy is told: ``known`` and ``chains``.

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

        knowledge = self._simulator.start(self.budget, self.horizon, episode_seed)
        self._observer = _Observer(self.arms, self.horizon)
        self.states = np.array(knowledge.chains.first_states[:], int)
        info = {"known": _messages.read_knowledge(knowledge), "chains": _messages.read_chains(knowledge.chains)}
        self._can_step = True
        return self._observer.observation(self.states), info

    def step(self, action: ArrayLike) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Play a round. The info has the ``expected_reward``, which reports rank by, and the arms ``played``."""
        if not self._can_step:
            raise RuntimeError("call reset before the first step of each episode, and after a step is interrupted")
        played = _choose(action, self.arms, self.budget)

        self._can_step = False
        t = self._observer.t + 1
        response = self._simulator.step(t, played)
        feedback = response.feedback
        self._observer.observe(next(_messages.read_rounds(t, feedback)))
        if feedback.states and self._simulator.problem.setting.full_feedback:
            self.states[:] = feedback.states[:]
        elif feedback.states:
            self.states[played] = feedback.states[:]

        observation = self._observer.observation(self.states)
        info = {"expected_reward": response.expected_rewards[0], "played": played}
        truncated = t == self.horizon
        self._can_step = not truncated
        return observation, response.rewards[0], False, truncated, info

    def close(self) -> None:
        self._can_step = False
        self._simulator.close()


def policy(act: Callable[[Observation], ArrayLike], name: str = "Agent") -> Callable[[Run], Policy]:
    """Return a class for ``cobrah.run`` or ``serve_policy`` that plays what ``act`` makes of ``Env``'s observations.

    Runs take turns at ``act``, so it must keep no state and draw nothing at random.
    """

    class Agent:
        def __init__(self, run: Run) -> None:
            self.run = run
            self.observer = _Observer(run.arms, run.horizon)

        def select(self, t: int) -> Iterable[int]:
            action = act(self.observer.observation(self.run.states))
            return _choose(action, self.run.arms, self.run.budget, self.run.unavailable)

        def observe(self, finished: Round) -> None:
            self.observer.observe(finished)

    Agent.__name__ = name
    return Agent


def _register_environments() -> None:
    for name in ("rogue", "enrollment", "bernoulli", "markov"):
        defaults = {"name": name, "budget": 20, "horizon": 300}
        gymnasium.register(f"cobrah/{name}-v0", "cobrah.gym:Env", kwargs=defaults)


if gymnasium:
    _register_environments()
