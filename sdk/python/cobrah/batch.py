"""What the author of a ``cobrah.BatchPolicy`` works with. Arrays are runs × arms unless they say otherwise."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._policy import Knowledge, Run

Mask = NDArray[np.bool_]
Numbers = NDArray[np.float64]


class Rounds(NamedTuple):
    """Round ``t`` of every run. An outcome is 0 where it was not observed."""

    t: int
    played: Mask
    observed: Mask
    outcomes: Numbers


class Batch:
    """All that a batch policy is told: the fields of ``Run``, with a row for each of ``runs`` runs.

    ``each`` has the runs themselves, as they were at the start. ``states`` is empty unless the arms have chains.
    """

    def __init__(self, each: Sequence[Run]) -> None:
        first = each[0]
        self.each, self.runs, self.arms, self.shape = each, len(each), first.arms, (len(each), first.arms)
        self.budget, self.horizon, self.options = first.budget, first.horizon, first.options
        self.full_feedback, self.model, self.objective = first.full_feedback, first.model, first.objective
        model: Any = {name: np.array([run.known.model[name] for run in each]) for name in first.known.model}
        goal: Any = {name: np.array([run.known.objective[name] for run in each]) for name in first.known.objective}
        self.known = Knowledge(model, goal)
        self.states = np.array([run.states for run in each], dtype=np.intp)
        self.joined = np.array([run.joined or [1] * run.arms for run in each])
        self.enrolled, self.unavailable = np.zeros(self.shape, bool), np.zeros(self.shape, bool)
        self.t = 1
        """The round at hand."""
        self._seeds = np.array([run.seed for run in each], dtype=np.uint64)

    def draw(self, sample: Callable[..., ArrayLike], *arguments: ArrayLike) -> NDArray[Any]:
        """Call ``sample(generator, *rows)`` for each run, with its own generator and its row of each argument.

        ``batch.draw(np.random.Generator.beta, wins, losses)`` draws for every run and arm. Draw for all runs alike:
        if one run's state decides whether another draws, results depend on the batch.
        """
        spread = [np.broadcast_to(argument, self.shape) for argument in arguments]
        return np.array([sample(run.np_random, *rows) for run, *rows in zip(self.each, *spread)])

    def random(self) -> Numbers:
        """Return uniform numbers from 0 up to 1, each row from its run's own generator."""
        return np.array([run.np_random.random(self.arms) for run in self.each])

    def report(self, name: str, values: ArrayLike) -> None:
        """As ``Run.report``, with a value for each run."""
        for run, value in zip(self.each, np.broadcast_to(values, self.runs)):
            run.report(name, value)

    def _checked(self, scores: ArrayLike) -> Numbers:
        """Return the scores as an array, or raise ``ValueError``."""
        values = np.asarray(scores, dtype=float)
        if values.shape != self.shape:
            raise ValueError(f"the scores have the shape {values.shape}, and not runs × arms, {self.shape}")
        if np.count_nonzero(np.isnan(values)):
            raise ValueError(f"the score of arm {np.argwhere(np.isnan(values))[0, 1]} is NaN")
        return values

    def top(self, scores: ArrayLike) -> Mask:
        """As ``Run.top``, for every run. A random tie depends on the run's seed, the round and the arm alone."""
        barred = self.unavailable | self.enrolled if self.options.get("skip_enrolled") else self.unavailable
        values = self._checked(scores)
        if np.count_nonzero(barred):
            values = np.where(barred, -np.inf, values)
        threshold = np.maximum(np.partition(values, -self.budget)[:, -self.budget, None], -sys.float_info.max)
        chosen: Mask = values >= threshold
        excess = chosen.sum(axis=1) - self.budget
        if excess.max() > 0:
            runs, arms = np.divmod(np.flatnonzero(values == threshold), self.arms)
            order = np.lexsort((self._tickets(runs, arms), runs))
            behind = runs.searchsorted(runs, "right") - np.arange(len(runs))  # 1 for the last of each run's ties
            losers = order[behind <= excess[runs]]
            chosen[runs[losers], arms[losers]] = False
        return chosen

    def _tickets(self, runs: NDArray[np.intp], arms: NDArray[np.intp]) -> Any:
        """A number for each pair of a run and an arm; the lowest wins a tie. The random ones are SplitMix64's."""
        if self.options.get("ties") == "first":
            return arms
        z = self._seeds[runs] + (arms + self.t * self.arms).astype(np.uint64) * 0x9E3779B97F4A7C15
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9
        return (z ^ z >> 27) * 0x94D049BB133111EB >> 26
