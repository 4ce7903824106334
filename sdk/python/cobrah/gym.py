"""The bundled environments with Gymnasium's interface, and the way from an agent back to a policy.

This needs NumPy. With Gymnasium installed, ``Env`` is one of its environments, has spaces, and is registered as
``cobrah/NAME-v0``. Without it, ``reset`` and ``step`` work all the same.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._chain import read_chains
from ._environment import child
from ._policy import Policy, Round, Run
from ._policy_service import read_knowledge, read_rounds
from ._served import Served

try:
    import gymnasium
except ImportError:
    gymnasium = None

Observation = dict[str, NDArray[Any]]
_Base: Any = gymnasium.Env if gymnasium else object


class _Watcher:
    """Makes observations from what a policy is told, so that training and benchmarking see the same."""

    def __init__(self, arms: int, horizon: int) -> None:
        self.horizon = horizon
        self.t = 0
        self.last_played, self.outcome, self.observed = np.zeros(arms), np.zeros(arms), np.zeros(arms)

    def take(self, finished: Round) -> None:
        self.t, self.last_played[list(finished.played)], self.observed[:] = finished.t, finished.t, 0
        for arm, value, _ in finished.outcomes:
            self.outcome[arm], self.observed[arm] = value, 1

    def observation(self, states: Sequence[int]) -> Observation:
        seen: Observation = {
            "observed": self.observed.astype(np.int8),
            "outcome": self.outcome.astype(np.float32),
            "rested": (self.t - self.last_played).astype(np.float32),
            "time": np.array([self.t / self.horizon], np.float32),
        }
        if len(states):
            seen["state"] = np.array(states, np.int64)
        return seen


def _choose(action: ArrayLike, arms: int, budget: int) -> list[int]:
    scores = np.asarray(action, dtype=float)
    if scores.shape != (arms,) or np.isnan(scores).any():
        raise ValueError(f"an action is a score for each of the {arms} arms, none NaN; its shape is {scores.shape}")
    best = np.argsort(-scores, kind="stable")[:budget]
    return sorted(best[scores[best] > 0].tolist())


class Env(_Base):  # type: ignore[misc]
    """A bundled environment, such as ``Env("rogue", budget=20, horizon=300, arms=100)``.

    An action is a score for each arm. The ``budget`` highest are played if they are above 0, with ties to the lowest
    arm, so a vector of 0 and 1 within the budget plays just those. An episode is truncated after ``horizon`` rounds.
    """

    metadata: dict[str, Any] = {"render_modes": []}

    def __init__(self, name: str, budget: int, horizon: int, render_mode: None = None, **options: Any) -> None:
        self.served = Served(name, options)
        self.arms, self.budget, self.horizon, self.render_mode = self.served.problem.setting.arms, budget, horizon, None
        if not (1 <= budget <= self.arms and horizon >= 1):
            raise ValueError(f"the budget must be from 1 to the {self.arms} arms, and the horizon at least 1")
        self.watcher: _Watcher | None = None
        if gymnasium:
            spaces, most, states = gymnasium.spaces, np.finfo(np.float32).max, self.served.problem.states
            self.action_space = spaces.Box(-1, 1, (self.arms,))
            self.observation_space = spaces.Dict({
                "observed": spaces.MultiBinary(self.arms),
                "outcome": spaces.Box(-most, most, (self.arms,)),
                "rested": spaces.Box(0, horizon, (self.arms,)),
                "time": spaces.Box(0, 1, (1,)),
                **({"state": spaces.MultiDiscrete([states] * self.arms)} if states else {}),
            })
        else:
            self.np_random = np.random.default_rng()

    def reset(
        self, *, seed: int | None = None, options: Mapping[str, int] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Start an episode on fresh arms and luck. The info has what a policy is told: ``known`` and ``chains``.

        ``options={"replication": 3, "seed": 1}`` gives instead the very arms and luck of that run of an experiment.
        """
        if gymnasium:
            super().reset(seed=seed)
        elif seed is not None:
            self.np_random = np.random.default_rng(seed)
        own = int(self.np_random.integers(2**64, dtype=np.uint64))
        if options and "replication" in options:
            root = hashlib.sha256(f"environment/{options.get('seed', 1)}".encode()).digest()
            own = child(int.from_bytes(root[:8], "little"), int(options["replication"]))
        knowledge = self.served.start(self.budget, self.horizon, own)
        self.watcher, self.states = _Watcher(self.arms, self.horizon), np.array(knowledge.chains.first_states[:], int)
        info = {"known": read_knowledge(knowledge), "chains": read_chains(knowledge.chains)}
        return self.watcher.observation(self.states.tolist()), info

    def step(self, action: ArrayLike) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Play a round. The info has the ``expected_reward``, which reports rank by, and the arms ``played``."""
        if self.watcher is None or self.watcher.t == self.horizon:
            raise RuntimeError("call reset before the first step of each episode")
        t, played = self.watcher.t + 1, _choose(action, self.arms, self.budget)
        response = self.served.step(t, played)
        self.watcher.take(next(read_rounds(t, response.feedback)))
        if response.feedback.states:
            self.states[slice(None) if self.served.problem.setting.full_feedback else played] = response.feedback.states
        info = {"expected_reward": response.expected_rewards[0], "played": played}
        return self.watcher.observation(self.states.tolist()), response.rewards[0], False, t == self.horizon, info

    def close(self) -> None:
        self.served.close()


def policy(act: Callable[[Observation], ArrayLike], name: str = "Agent") -> Callable[[Run], Policy]:
    """Return a class for ``cobrah.run`` or ``serve_policy`` that plays what ``act`` makes of ``Env``'s observations.

    Runs take turns at ``act``, so it must keep no state and draw nothing at random.
    """

    class Agent:
        def __init__(self, run: Run) -> None:
            self.run, self.watcher = run, _Watcher(run.arms, run.horizon)

        def select(self, t: int) -> Iterable[int]:
            return _choose(act(self.watcher.observation(self.run.states)), self.run.arms, self.run.budget)

        def observe(self, finished: Round) -> None:
            self.watcher.take(finished)

    Agent.__name__ = name
    return Agent


for _name in ("rogue", "enrollment", "bernoulli", "markov") if gymnasium else ():
    gymnasium.register(f"cobrah/{_name}-v0", "cobrah.gym:Env", kwargs={"name": _name, "budget": 20, "horizon": 300})
