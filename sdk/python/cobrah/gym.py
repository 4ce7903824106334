"""Environments with Gymnasium's interface, and the way from an agent back to a policy.

This needs NumPy. With Gymnasium installed, ``Env`` and ``VectorEnv`` are its environments and have spaces, and each
bundled one is registered as ``cobrah/NAME-v0``. Without it, ``reset`` and ``step`` work all the same.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _agent, _splitmix
from ._agent import Observation as Observation
from ._episodes import Episodes, Infos
from ._policy import Policy, Round, Run
from ._simulator import Simulator, Source
from ._training import Simulation, Training

try:
    import gymnasium
except ImportError:
    gymnasium = None

_EnvBase: Any = gymnasium.Env if gymnasium else object
_VectorBase: Any = gymnasium.vector.VectorEnv if gymnasium else object
_AUTORESET_MODE: Any = getattr(gymnasium.vector, "AutoresetMode", None) if gymnasium else None  # since Gymnasium 1.1

_DEFAULT_EXPERIMENT_SEED = 1  # as in an experiment file
_ALL_RUNS = slice(None)


class _Problem:
    """What ``Env`` and ``VectorEnv`` share."""

    def _open(self, name: Source | Simulation, runs: int, budget: int, horizon: int, options: dict[str, Any]) -> None:
        simulator: Simulator | Simulation = name if isinstance(name, Simulation) else Simulator(name, options)
        for warning in simulator.problem.warnings:
            warnings.warn(warning, stacklevel=3)
        self._is_of_training = isinstance(name, Simulation)
        self._episodes = Episodes(simulator, runs, budget, horizon)

        self.arms = self._episodes.arms
        self.budget = budget
        self.horizon = horizon
        self.render_mode = None
        self.actions = self._episodes.actions
        self.feature_names = self._episodes.feature_names
        self.context_names = self._episodes.context_names
        self.outcome_range = self._episodes.outcome_range

    def _spaces(self) -> tuple[Any, Any]:
        """Return one run's spaces of actions and of observations."""
        episodes = self._episodes
        example = episodes.observer.observation(0)
        return (
            gymnasium.spaces.Box(-1, 1, _agent.action_shape(episodes.kinds, self.arms)),
            _observation_space(example, self.horizon, episodes.simulator.problem.states, len(self.actions)),
        )

    def _episode_seed(self, generator: np.random.Generator, seed: int | None, options: Mapping[str, Any] | None) -> int:
        """Return the seed that the environment gets, from the arguments of one run's ``reset``."""
        if options and self._is_of_training:
            raise ValueError("reset takes no options in a training, whose draws are never those of a replication")
        drawn = int(generator.integers(2**64, dtype=np.uint64))
        return _seed_in_experiment(seed, options) if options else drawn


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


class Env(_Problem, _EnvBase):  # type: ignore[misc]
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

    def __init__(
        self, name: Source | Simulation, budget: int, horizon: int, render_mode: None = None, **options: Any
    ) -> None:
        self._open(name, 1, budget, horizon, options)
        if gymnasium:
            self.action_space, self.observation_space = self._spaces()
        else:
            self.np_random = np.random.default_rng()

    def _draw_from(self, entropy: Sequence[int]) -> None:
        """Say what is drawn until ``reset`` is given a seed."""
        self.np_random = np.random.default_rng(entropy)
        if gymnasium:
            self.action_space.seed(int(self.np_random.integers(2**63)))

    @property
    def states(self) -> NDArray[np.int64]:
        """The last state seen of each arm. It is empty unless the arms have chains."""
        states = self._episodes.observer.states
        return np.zeros(0, np.int64) if states is None else states.ravel()

    def reset(
        self, *, seed: int | None = None, options: Mapping[str, int] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Start an episode on fresh arms and luck.

        The info has what else a policy is told: ``known``, ``chains`` and ``outcome_range``.
        ``options={"replication": 3, "seed": 1}`` gives instead the very arms and luck of that run of an experiment.
        If either is left out, the replication is 1, and the experiment's seed is ``seed``, or else 1.
        """
        self._episodes.can_step = False
        if gymnasium:
            super().reset(seed=seed)
        elif seed is not None:
            self.np_random = np.random.default_rng(seed)
        infos = self._episodes.reset([self._episode_seed(self.np_random, seed, options)])
        info = {key: values[0] for key, values in infos.items()}
        info["chains"] = list(info["chains"])
        return self._episodes.observer.observation(0), info

    def step(self, action: ArrayLike) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Play a round. The info has the ``expected_reward``, which reports rank by, and the arms ``played``.

        If the problem names its actions, it also has the ``actions`` of those arms, and their total ``cost``.
        An arm that the environment refuses is not among them.
        """
        episodes = self._episodes
        episodes.check_step()
        rewards, infos = episodes.step(_agent.scores_of_one(action, episodes.kinds, self.arms))
        truncated = episodes.observer.t == self.horizon
        info = {key: values[0] for key, values in infos.items()}
        return episodes.observer.observation(0), rewards[0], False, truncated, info

    def close(self) -> None:
        self._episodes.close()


class VectorEnv(_Problem, _VectorBase):  # type: ignore[misc]
    """``num_envs`` runs of an ``Env``, which advance together in one message.

    Observations, actions and rewards have a row for each run. Each key of an info has an array with a value for each
    run, and ``_key`` a mask of the runs that have one. All runs are truncated in the same step. The step after that
    resets them: it ignores its actions, plays no round and pays 0.
    """

    metadata: dict[str, Any] = {
        "render_modes": [],
        "autoreset_mode": _AUTORESET_MODE.NEXT_STEP if _AUTORESET_MODE else "NextStep",
    }

    def __init__(
        self,
        num_envs: int,
        name: Source | Simulation,
        budget: int,
        horizon: int,
        render_mode: None = None,
        **options: Any,
    ) -> None:
        self.num_envs = _whole_number("number of runs", num_envs)
        if self.num_envs < 1:
            raise ValueError(f"the number of runs is {num_envs}; it must be at least 1")
        self._open(name, self.num_envs, budget, horizon, options)
        self._generators = [np.random.default_rng() for _ in range(self.num_envs)]
        self._is_truncated = False
        if gymnasium:
            self.single_action_space, self.single_observation_space = self._spaces()
            self.action_space = gymnasium.vector.utils.batch_space(self.single_action_space, self.num_envs)
            self.observation_space = gymnasium.vector.utils.batch_space(self.single_observation_space, self.num_envs)

    def _draw_from(self, entropy: Sequence[int]) -> None:
        """As for ``Env``."""
        *by_run, own = np.random.SeedSequence(entropy).spawn(self.num_envs + 1)
        self._generators = [np.random.default_rng(sequence) for sequence in by_run]
        self.np_random = np.random.default_rng(own)
        if gymnasium:
            for space in (self.action_space, self.single_action_space):
                space.seed(int(self.np_random.integers(2**63)))

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: Mapping[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Reset each run as ``Env.reset`` would. Run ``i`` gets the seed ``seed + i``, or its own from a list.

        An option may also be a list with a value for each run, as in ``options={"replication": [1, 2, 3]}``.
        """
        self._episodes.can_step = False
        self._is_truncated = False
        settings = dict(options or {})
        if not np.all(settings.pop("reset_mask", True)):
            raise ValueError("the runs advance in lock step, so reset_mask must be true for them all")
        by_name = {name: self._for_each_run(name, value) for name, value in settings.items()}
        seeds = self._for_each_run("seed", seed)
        if isinstance(seed, (int, np.integer)):
            seeds = [int(seed) + run for run in range(self.num_envs)]
        if gymnasium and seeds[0] is not None:
            super().reset(seed=int(seeds[0]))

        episode_seeds = []
        for run, own_seed in enumerate(seeds):
            if own_seed is not None:
                self._generators[run] = np.random.default_rng(own_seed)
            own_options = {name: values[run] for name, values in by_name.items()}
            episode_seeds.append(self._episode_seed(self._generators[run], own_seed, own_options))
        infos = self._episodes.reset(episode_seeds)
        return self._episodes.observer.observation(_ALL_RUNS), self._with_masks(infos)

    def _for_each_run(self, name: str, value: Any) -> list[Any]:
        if np.ndim(value) == 0:
            return [value] * self.num_envs
        if len(value) != self.num_envs:
            raise ValueError(f"{name} has {len(value)} values, but there are {self.num_envs} runs")
        return list(value)

    def step(
        self, actions: ArrayLike
    ) -> tuple[Observation, NDArray[np.float64], NDArray[np.bool_], NDArray[np.bool_], dict[str, Any]]:
        """Play a round of each run, as ``Env.step`` does."""
        episodes = self._episodes
        terminated = np.zeros(self.num_envs, bool)
        if self._is_truncated:
            observations, infos = VectorEnv.reset(self)
            return observations, np.zeros(self.num_envs), terminated, terminated.copy(), infos

        episodes.check_step()
        rewards, infos = episodes.step(_agent.scores_of_each(actions, self.num_envs, episodes.kinds, self.arms))
        self._is_truncated = episodes.observer.t == self.horizon
        truncated = np.full(self.num_envs, self._is_truncated)
        observations = episodes.observer.observation(_ALL_RUNS)
        return observations, np.array(rewards), terminated, truncated, self._with_masks(infos)

    def _with_masks(self, infos: Infos) -> dict[str, Any]:
        """Return infos as Gymnasium's vector environments do: numbers in arrays of numbers, and the rest as objects."""
        arrays = {}
        for key, values in infos.items():
            if isinstance(values[0], (int, float)):
                arrays[key] = np.array(values)
            else:
                arrays[key] = array = np.empty(self.num_envs, object)
                for run, value in enumerate(values):  # np.array would take lists of one length for a further axis
                    array[run] = value
            arrays["_" + key] = np.ones(self.num_envs, bool)
        return arrays

    def close(self, **_keywords: Any) -> None:
        self.closed = True
        self._is_truncated = False
        if hasattr(self, "_episodes"):  # Gymnasium also closes one whose constructor has failed
            self._episodes.close()


Act = Callable[[Observation], ArrayLike]


def policy(
    act: Act | None = None,
    name: str = "Agent",
    chooses_actions: bool = False,
    *,
    train: Callable[[Training], bytes] | None = None,
    load: Callable[[bytes], Act] | None = None,
) -> Callable[[Run], Policy]:
    """Return a class for ``cobrah.run`` or ``serve_policy`` that plays what ``act`` makes of ``Env``'s observations.

    Runs take turns at ``act``, so it must keep no state and draw nothing at random. ``chooses_actions`` is for an agent
    that was trained with several kinds of play.

    An agent that trains in the experiment has two functions in place of ``act``. ``train`` takes a ``cobrah.Training``
    and returns bytes, and ``load`` makes each run's ``act`` from those.
    """
    if (act is None) == (train is None) or (train is None) != (load is None):
        raise TypeError("gym.policy takes either act, or both train and load")

    def act_of(run: Run) -> Act:
        if act is not None:
            return act
        if load is None or run.trained is None:
            raise ValueError(f"{name} must be trained first: give its entry `train: {{rounds: N}}`")
        return load(run.trained)

    class Agent:
        chooses_actions: bool
        train: Any

        def __init__(self, run: Run) -> None:
            self.run = run
            self.act = act_of(run)
            self.observer = _agent.Observer((1, run.arms), run.horizon, run.actions)
            self.observer.features = _agent.table([list(run.features.values())], run.arms)

        def choose(self, t: int) -> dict[int, int]:
            run, observer = self.run, self.observer
            observer.context = _agent.table([list(run.context.values())], run.arms)
            if len(run.states) > 0:
                observer.states = np.array([run.states], np.int64)
            observer.set_unavailable(list(run.unavailable))
            seen = observer.observation(0)
            if not run._has_absences:
                del seen["available"]

            scores = _agent.scores_of_one(self.act(seen), len(run.actions) - 1, run.arms)
            plays = _agent.choose(scores, run.actions, run.budget, observer.available)
            return dict(zip(plays.arms.tolist(), plays.actions or repeat(1)))

        def select(self, t: int) -> Iterable[int]:
            return list(self.choose(t))

        def observe(self, finished: Round) -> None:
            played = list(finished.played)
            observed = [outcome.arm for outcome in finished.outcomes]
            values = [outcome.value for outcome in finished.outcomes]
            self.observer.observe(finished.t, played, list(map(self.run.action, played)), observed, values)

    Agent.__name__ = name
    Agent.chooses_actions = chooses_actions
    if train is not None:
        Agent.train = staticmethod(train)
    return Agent


def _register_environments() -> None:
    for name in ("rogue", "enrollment", "bernoulli", "markov", "habits"):
        defaults = {"name": name, "budget": 20, "horizon": 300}
        # With a vector_entry_point, make_vec would refuse the wrappers that programs give it.
        gymnasium.register(f"cobrah/{name}-v0", "cobrah.gym:Env", kwargs=defaults)


if gymnasium:
    _register_environments()
