"""Makes NumPy arrays of what an author gives. ``numpy.asarray`` alone would drop labels and masks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._action import Action, check_rest, rows_by_action
from ._by_arm import check_labels, in_order, is_labelled


def by_arm(values: Any, arms: int, what: str, masked: float | bool) -> NDArray[Any]:
    """Return values in the order of the arms, with ``masked`` in place of those that are masked."""
    return unmasked(in_order(values, arms, what), masked)


def by_run_and_arm(values: Any, shape: tuple[int, int], what: str, masked: float | bool) -> NDArray[Any]:
    """As ``by_arm``, with a row for each run. The caller checks the shape."""
    if type(values) is np.ndarray:  # the usual case, in every round
        return values
    runs, arms = shape
    if hasattr(values, "columns") and hasattr(values, "loc"):  # a pandas DataFrame
        check_labels(values.index, runs, f"the rows of {what}", "run")
        check_labels(values.columns, arms, f"the columns of {what}")
        return np.asarray(values.sort_index().sort_index(axis="columns"))
    if isinstance(values, (list, tuple)) or is_labelled(values):
        rows = in_order(values, runs, what, "run")
        return np.array([by_arm(row, arms, what, masked) for row in rows])
    return unmasked(values, masked)


def unmasked(values: Any, masked: float | bool) -> NDArray[Any]:
    """Return a plain array, with ``masked`` in place of the values that are masked."""
    if not hasattr(values, "filled"):
        return np.asarray(values)
    return np.where(values.mask, masked, values.data)


def checked_scores(scores: Any, shape: tuple[int, int]) -> NDArray[np.float64]:
    """Return a score for each run and arm. One that is masked is -inf."""
    values = np.asarray(by_run_and_arm(scores, shape, "the scores", masked=-np.inf), dtype=float)
    if values.shape != shape:
        raise ValueError(f"the scores have the shape {values.shape}, and not runs × arms, {shape}")
    is_nan = np.isnan(values)
    if np.count_nonzero(is_nan):
        _run, arm = np.argwhere(is_nan)[0]
        raise ValueError(f"the score of arm {arm} is NaN")
    return values


def checked_gains(gains: Any, shape: tuple[int, int], actions: Sequence[Action]) -> NDArray[np.float64]:
    """Return an array of runs × kinds of play × arms, from gains that go by action first."""
    rest, *plays = rows_by_action(gains, actions)
    tables = [_checked_table(table, shape, action) for table, action in zip(plays, actions[1:])]
    if rest is not None:
        check_rest(np.unique(_checked_table(rest, shape, actions[0])))
    return np.stack(tables, axis=1)


def _checked_table(table: Any, shape: tuple[int, int], action: Action) -> NDArray[np.float64]:
    try:
        return checked_scores(table, shape)
    except (TypeError, ValueError) as error:
        raise type(error)(f"in the gains of {action.name}: {error}") from None
