"""What the author of a policy's ``train`` works with."""

from __future__ import annotations

import gc
import weakref
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from ._option import Options
from .v1 import environment_pb2
from .v1 import policy_pb2 as pb

if TYPE_CHECKING:
    from . import gym

_MOST_SIMULATIONS = 64  # as the protocol says


class RoundsSpent(Exception):
    """A step would pass the training's limit, and was not played. ``train`` may catch this, and return."""


class Training:
    """What a static or class method ``train(training)`` gets. The bytes that it returns are ``run.trained``.

    ``rounds`` is the most that all its environments may play together, and ``rounds_left`` what remains of that.
    ``options`` are the policy's. ``seed`` is for the training's own randomness, and is below 2³¹.

    Its environments pose the problem of the test runs, on draws that no test run has. Unless ``reset`` is given a seed,
    they draw from the training's, each in its own way. They need NumPy, and work only in the process of ``train``.
    """

    def __init__(
        self, start: pb.TrainingStart, options: Options, ask: Callable[[bytes], bytes], warn: Callable[[str], None]
    ) -> None:
        self.rounds = start.rounds
        self.rounds_left = start.rounds
        self.options = options
        self.seed = start.seed
        self._start = start
        self._ask = ask  # sends a TrainResponse, and returns the Simulated that answers it
        self._warn = warn
        self._envs_made = 0
        self._simulations: weakref.WeakValueDictionary[int, Simulation] = weakref.WeakValueDictionary()  # by number

    def env(self) -> gym.Env:
        """Return a new ``cobrah.gym.Env``. A step spends one round."""
        from . import gym
        env = gym.Env(Simulation(self), self._start.budget, self._start.horizon)
        env._draw_from(self._next_entropy())
        return env

    def vector_env(self, num_envs: int) -> gym.VectorEnv:
        """Return a new ``cobrah.gym.VectorEnv``. A step spends ``num_envs`` rounds, unless it only resets."""
        from . import gym
        env = gym.VectorEnv(num_envs, Simulation(self), self._start.budget, self._start.horizon)
        env._draw_from(self._next_entropy())
        return env

    def warn(self, message: str) -> None:
        """As ``Run.warn``."""
        self._warn(str(message))

    def _next_entropy(self) -> tuple[int, int]:
        self._envs_made += 1
        return self.seed, self._envs_made

    def _take_number(self, simulation: Simulation) -> int:
        if len(self._simulations) == _MOST_SIMULATIONS:
            gc.collect()  # an environment that was dropped without close may be part of a cycle
        for number in range(_MOST_SIMULATIONS):
            if self._simulations.setdefault(number, simulation) is simulation:
                return number
        raise RuntimeError(
            f"a training may have {_MOST_SIMULATIONS} environments open at once; close some, or use vector_env"
        )


class Simulation:
    """One of the host's simulations for a training, as an ``_episodes.Simulator``."""

    def __init__(self, training: Training) -> None:
        self.training = training
        self.problem = environment_pb2.InspectResponse(setting=training._start.setting, states=training._start.states)
        self.number: int | None = None  # held from a start until close
        self.runs = 0

    def start(self, budget: int, horizon: int, seeds: Sequence[int]) -> bytes:
        if self.number is None:
            self.number = self.training._take_number(self)
        self.runs = len(seeds)
        begin = pb.TrainResponse(begin=pb.Draws(numbers=seeds), simulation=self.number)
        return self.training._ask(begin.SerializeToString())

    def check_step(self) -> None:
        training = self.training
        if self.runs > training.rounds_left:
            raise RoundsSpent(
                f"the step needs {self.runs} of the training's {training.rounds} rounds, but {training.rounds_left} "
                "are left. Stop at training.rounds_left, or catch cobrah.RoundsSpent and return"
            )

    def step(self, t: int, plays: bytes) -> bytes:
        from . import _packed  # which needs NumPy
        self.training.rounds_left -= self.runs
        simulation = _packed.number_record(pb.TrainResponse.SIMULATION_FIELD_NUMBER, self.number or 0)
        return self.training._ask(_packed.record(pb.TrainResponse.PLAY_FIELD_NUMBER, plays) + simulation)

    def close(self) -> None:
        if self.number is not None:
            del self.training._simulations[self.number]
            self.number = None
