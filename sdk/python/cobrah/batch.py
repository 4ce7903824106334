"""What the author of a ``cobrah.BatchPolicy`` works with. Arrays are runs × arms unless they say otherwise."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _knapsack, _splitmix
from ._action import Gains
from ._by_arm import in_order
from ._policy import Knowledge, Run

Mask = NDArray[np.bool_]
Numbers = NDArray[np.float64]
Actions = NDArray[np.intp]

_LOWEST_FINITE = -sys.float_info.max

# A ticket is the top 38 bits of a SplitMix64 state. Changing this would change who wins ties in published results.
_TICKET_SHIFT = 26


class Rounds(NamedTuple):
    """Round ``t`` of every run. An outcome is 0 where it was not observed."""

    t: int
    played: Mask
    observed: Mask
    outcomes: Numbers


class Batch:
    """All that a batch policy is told: the fields of ``Run``, with a row for each of ``runs`` runs.

    ``each`` has the runs themselves, as they were at the start. ``states`` is empty unless the arms have chains.
    ``trained`` has each run's bytes in a list, or is None if the entry has no ``train``.
    """

    def __init__(self, each: Sequence[Run]) -> None:
        first = each[0]
        self.each = each
        self.runs = len(each)
        self.arms = first.arms
        self.shape = (self.runs, self.arms)
        self.budget = first.budget
        self.horizon = first.horizon
        self.options = first.options
        self.full_feedback = first.full_feedback
        self.model = first.model
        self.objective = first.objective
        self.outcome_range = first.outcome_range
        self.actions = first.actions
        self.trained = None if first.trained is None else [run.trained for run in each]

        self.known = Knowledge(
            model=_stack([run.known.model for run in each]),
            objective=_stack([run.known.objective for run in each]),
        )
        self.features: dict[str, Numbers] = _stack([run.features for run in each])
        self.context: dict[str, Numbers] = {}
        self.states = np.array([run.states for run in each], dtype=np.intp)
        self.joined = np.array([run.joined or [1] * run.arms for run in each])
        self.enrolled = np.zeros(self.shape, bool)
        self.unavailable = np.zeros(self.shape, bool)
        self.t = 1
        """The round at hand."""
        self._seeds = np.array([run.seed for run in each], dtype=np.uint64)
        # The SDK sets these: the plays of the round last observed, as places in a flat array, and any actions.
        self._played_cells = np.zeros(0, np.intp)
        self._actions_played: Sequence[int] = ()

    def draw(self, sample: Callable[..., ArrayLike], *arguments: ArrayLike) -> NDArray[Any]:
        """Call ``sample(generator, *rows)`` for each run, with its own generator and its row of each argument.

        ``batch.draw(np.random.Generator.beta, wins, losses)`` draws for every run and arm. Draw for all runs alike:
        if one run's state decides whether another draws, results depend on the batch.
        """
        tables = [np.broadcast_to(argument, self.shape) for argument in arguments]
        return np.array([sample(run.np_random, *rows) for run, *rows in zip(self.each, *tables)])

    def random(self) -> Numbers:
        """Return uniform numbers from 0 up to 1, each row from its run's own generator."""
        return np.array([run.np_random.random(self.arms) for run in self.each])

    def report(self, name: str, values: ArrayLike) -> None:
        """As ``Run.report``, with a value for each run. One that is masked is not reported."""
        ordered = in_order(values, self.runs, f"the values of {name}", "run")
        numbers = _arrays.unmasked(ordered, masked=np.nan)
        for run, value in zip(self.each, np.broadcast_to(numbers, self.runs)):
            run.report(name, value)

    def warn(self, message: str) -> None:
        """As ``Run.warn``, for every run. ``each[i].warn`` is for one."""
        for run in self.each:
            run.warn(message)

    def top(self, scores: ArrayLike) -> Mask:
        """As ``Run.top``, for every run. A random tie depends on the run's seed, the round and the arm alone."""
        return self._highest(_arrays.checked_scores(scores, self.shape), self.budget)

    def best(self, gains: Gains) -> Actions:
        """As ``Run.best``, with runs × arms for each action in ``gains``. Return each arm's action, 0 for rest.

        With several kinds of play it solves one run after another, and so is no quicker than ``Run.best``.
        """
        values = _arrays.checked_gains(gains, self.shape, self.actions)
        costs = [action.cost for action in self.actions]
        if values.shape[1] == 1:  # a knapsack of equal weights, which the highest gains fill
            scores = values[:, 0]
            chosen = self._highest(scores, self.budget // costs[1]) & (scores >= 0)
            return chosen.astype(np.intp)

        values = np.where(self._barred()[:, None], -np.inf, values)
        arms = np.arange(self.arms)
        actions = np.zeros(self.shape, np.intp)
        for run in range(self.runs):
            order = np.argsort(self._tickets(np.full(self.arms, run), arms), kind="stable")
            choice = _knapsack.best(values[run].tolist(), costs, self.budget, order.tolist())
            actions[run, list(choice)] = list(choice.values())
        return actions

    def action(self) -> Actions:
        """Return the number of what each arm got in the round being observed: 0 if it rested."""
        actions = np.zeros(self.shape, np.intp)
        actions.ravel()[self._played_cells] = self._actions_played or 1
        return actions

    def _barred(self) -> Mask:
        barred: Mask = self.unavailable
        if self.options.get("skip_enrolled"):
            barred = barred | self.enrolled
        return barred

    def _highest(self, values: Numbers, count: int) -> Mask:
        if count == 0:
            return np.zeros(self.shape, bool)
        count = min(count, self.arms)
        barred = self._barred()
        if np.count_nonzero(barred):
            values = np.where(barred, -np.inf, values)

        # Each run's threshold is its count-th highest score, but never -inf.
        threshold = np.partition(values, -count)[:, -count, None]
        threshold = np.maximum(threshold, _LOWEST_FINITE)
        chosen: Mask = values >= threshold
        excess = chosen.sum(axis=1) - count
        if excess.max() > 0:
            self._drop_ties(chosen, values == threshold, excess)
        return chosen

    def _drop_ties(self, chosen: Mask, tied: Mask, excess: NDArray[np.intp]) -> None:
        """Take ``excess`` arms out of each run's choice: those of its tied arms that have the highest tickets."""
        runs, arms = np.divmod(np.flatnonzero(tied), self.arms)
        by_run_and_ticket = np.lexsort((self._tickets(runs, arms), runs))
        ends = runs.searchsorted(runs, "right")
        place_from_end = ends - np.arange(len(runs))  # 1 for the last of each run's ties
        losers = by_run_and_ticket[place_from_end <= excess[runs]]
        chosen[runs[losers], arms[losers]] = False

    def _tickets(self, runs: NDArray[np.intp], arms: NDArray[np.intp]) -> Any:
        """Return a number for each pair of a run and an arm. The lowest wins a tie."""
        if self.options.get("ties") == "first":
            return arms
        steps = (arms + self.t * self.arms).astype(np.uint64)
        z = self._seeds[runs] + steps * _splitmix.INCREMENT
        z = (z ^ (z >> 30)) * _splitmix.FIRST_MULTIPLIER
        z = (z ^ (z >> 27)) * _splitmix.SECOND_MULTIPLIER
        return z >> _TICKET_SHIFT


def _stack(columns_by_run: Sequence[Mapping[str, Sequence[float]]]) -> dict[str, Any]:
    """Return each column as an array, with a row for each run."""
    return {name: np.array([columns[name] for columns in columns_by_run]) for name in columns_by_run[0]}
