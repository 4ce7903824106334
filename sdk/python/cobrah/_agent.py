"""What an agent of ``cobrah.gym`` sees, and what its action plays. Training and benchmarking share this code.

Arrays have a row for each run. A *cell* is a pair of a run and an arm, given by its place in a flat array of
runs × arms.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Union, cast

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _knapsack
from ._action import ONE_PLAY, Action
from ._by_arm import in_order, is_labelled

Observation = dict[str, NDArray[Any]]
Cells = Union[NDArray[np.intp], list[int], slice]


class Observer:
    """Makes observations from what a policy is told. A part that is None is one that the problem does not have."""

    def __init__(self, shape: tuple[int, int], horizon: int, actions: Sequence[Action]) -> None:
        self.horizon = horizon
        self.features: NDArray[np.float32] | None = None  # runs × arms × columns
        self.states: NDArray[np.int64] | None = None
        # These two are of the coming round.
        self.context: NDArray[np.float32] | None = None  # runs × arms × columns
        self.available: NDArray[np.int8] | None = None

        self.t = 0  # the last round finished
        self.time = np.zeros((shape[0], 1), np.float32)
        self.last_played = np.zeros(shape, np.float32)  # which is exact beyond the longest horizon of an experiment
        self.last_action = np.zeros(shape, np.int64) if len(actions) > len(ONE_PLAY) else None
        self.outcome = np.zeros(shape, np.float32)
        self.observed = np.zeros(shape, np.int8)

    def observe(self, t: int, played: Cells, actions: Any, observed: Cells, outcomes: Any) -> None:
        """Take in round ``t``: the action of each played cell, and the outcome of each observed one."""
        self.t = t
        self.time.fill(t / self.horizon)
        self.last_played.ravel()[played] = t
        if self.last_action is not None:
            self.last_action.ravel()[played] = actions
        self.outcome.ravel()[observed] = outcomes
        self.observed.fill(0)
        self.observed.ravel()[observed] = 1

    def set_unavailable(self, unavailable: Cells) -> None:
        self.available = np.ones(self.observed.shape, np.int8)
        self.available.ravel()[unavailable] = 0

    def observation(self, runs: int | slice) -> Observation:
        """Return the observation of one run, or of a slice of the runs, in new arrays."""
        seen: Observation = {
            "observed": self.observed[runs].copy(),
            "outcome": self.outcome[runs].copy(),
            "rested": np.subtract(self.t, self.last_played[runs], dtype=np.float32),
            "time": self.time[runs].copy(),
        }
        further = (
            ("state", self.states),
            ("action", self.last_action),
            ("features", self.features),
            ("context", self.context),
            ("available", self.available),
        )
        for key, part in further:
            if part is not None:
                seen[key] = part[runs].copy()
        return seen


def table(columns_by_run: Sequence[Sequence[Any]], arms: int) -> NDArray[np.float32] | None:
    """Return an array of runs × arms × columns, or None if there are no columns. One value may stand for all arms."""
    if not columns_by_run or not columns_by_run[0]:
        return None
    values = np.empty((len(columns_by_run), arms, len(columns_by_run[0])), np.float32)
    for run, columns in enumerate(columns_by_run):
        for place, column in enumerate(columns):
            values[run, :, place] = column
    return values


def action_shape(kinds: int, arms: int) -> tuple[int, ...]:
    return (arms,) if kinds == 1 else (kinds, arms)


def scores_of_one(action: Any, kinds: int, arms: int) -> NDArray[np.float64]:
    """Return one run's action as an array of 1 × kinds of play × arms."""
    if type(action) is np.ndarray:
        scores = action
    elif kinds == 1:
        scores = _arrays.by_arm(action, arms, "the scores", masked=0.0)
    elif is_labelled(action):
        raise TypeError("with several kinds of play an action is an array, or a list with a row for each")
    else:
        scores = np.array([_arrays.by_arm(row, arms, "the scores", masked=0.0) for row in cast(Iterable[Any], action)])
    return _checked_scores(scores, (), kinds, arms)


def scores_of_each(actions: Any, runs: int, kinds: int, arms: int) -> NDArray[np.float64]:
    """Return an action for each run as an array of runs × kinds of play × arms."""
    if kinds > 1 and isinstance(actions, (list, tuple, dict)):
        rows = in_order(actions, runs, "the actions", "run")
        scores = np.array([scores_of_one(action, kinds, arms)[0] for action in rows])
    else:
        scores = _arrays.by_run_and_arm(actions, (runs, arms), "the scores", masked=0.0)
    return _checked_scores(scores, (runs,), kinds, arms)


def _checked_scores(given: NDArray[Any], runs: tuple[int, ...], kinds: int, arms: int) -> NDArray[np.float64]:
    scores = given.astype(float, copy=False)
    if scores.shape == runs + action_shape(kinds, arms) and not np.count_nonzero(np.isnan(scores)):
        return scores.reshape(-1, kinds, arms)
    wanted = f"each of the {arms} arms" if kinds == 1 else f"each of the {kinds} kinds of play and the {arms} arms"
    if runs:
        wanted += f" in each of the {runs[0]} runs"
    raise ValueError(f"an action is a score for {wanted}, none NaN; its shape is {scores.shape}")


class Plays(NamedTuple):
    """The fields of the protocol's ArmSets. Each run's arms are in rising order."""

    sizes: list[int]
    arms: NDArray[Any]
    actions: list[int]  # empty if there is one kind of play


def choose(scores: NDArray[Any], actions: Sequence[Action], budget: int, available: NDArray[Any] | None) -> Plays:
    """Return what scores of runs × kinds of play × arms play."""
    if available is not None:
        scores = np.where(available[:, None], scores, 0.0)
    if len(actions) == len(ONE_PLAY):
        return _highest(scores[:, 0], budget // actions[1].cost)

    costs = [action.cost for action in actions]
    choices = [_knapsack.best(gains, costs, budget, range(scores.shape[2])) for gains in scores.tolist()]
    return Plays(
        sizes=list(map(len, choices)),
        arms=np.array([arm for choice in choices for arm in choice], np.intp),
        actions=[action for choice in choices for action in choice.values()],
    )


def _highest(scores: NDArray[np.float64], count: int) -> Plays:
    """Play each run's ``count`` highest scores, if they are above 0. Ties go to the lowest arms."""
    runs, arms = scores.shape
    if runs == 1:  # a sort is slower than a threshold, but takes fewer calls
        own = scores[0]
        highest = (-own).argsort(kind="stable")[:count]
        chosen = highest[own[highest] > 0]
        chosen.sort()
        return Plays([len(chosen)], chosen, [])

    is_chosen = scores > 0
    if np.count_nonzero(is_chosen) == np.count_nonzero(scores == scores.max()):
        is_chosen &= _counts_so_far(is_chosen) <= count  # all are tied, as in an action of 0 and 1
    else:
        threshold = np.partition(scores, -count)[:, -count, None]
        is_above = scores > threshold
        is_tied = scores == threshold
        places_for_ties = count - _counts_so_far(is_above)[:, -1:]
        is_chosen &= is_above | (is_tied & (_counts_so_far(is_tied) <= places_for_ties))
    cells = np.flatnonzero(is_chosen)
    run_of = cells // arms
    return Plays(np.bincount(run_of, minlength=runs).tolist(), cells - run_of * arms, [])


def _counts_so_far(mask: NDArray[np.bool_]) -> NDArray[np.int32]:
    counts: NDArray[np.int32] = mask.cumsum(axis=1, dtype=np.int32)
    return counts
