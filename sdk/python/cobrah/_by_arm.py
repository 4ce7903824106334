"""Reads what an author gives for each arm, in whatever container, and refuses what could be misread."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Mapping, Set
from typing import Any


def is_labelled(values: object) -> bool:
    """Report whether values have keys, as a dict and pandas's Series and DataFrame do."""
    return hasattr(values, "keys")


def check_labels(labels: Iterable[Any], count: int, what: str, item: str = "arm") -> None:
    """Raise ``ValueError`` unless the labels are the numbers from 0 to ``count`` − 1, in any order."""
    labels = list(labels)
    missing = set(range(count)).difference(labels)
    if not missing and len(labels) == count:
        return
    problem = f"{item} {min(missing)} is missing" if missing else f"there are {len(labels)}"
    raise ValueError(
        f"{what} have labels, so these must be the {item}s 0 to {count - 1}, but {problem}. "
        "To go by position, give a list or an array"
    )


def in_order(values: Any, count: int, what: str, item: str = "arm") -> Any:
    """Return values that go by position. Labelled ones are put in the order of their labels."""
    if isinstance(values, Set):
        raise TypeError(f"{what} are a set, which has no order; give a list or an array")
    if not is_labelled(values):
        return values
    if hasattr(values, "columns"):
        raise TypeError(f"{what} are a table; give one of its columns")
    check_labels(values.keys(), count, what, item)
    by_label = dict(values.items())  # a Series may take a number in brackets for a position
    return [by_label[label] for label in range(count)]


def checked_scores(scores: Iterable[float] | Mapping[int, float], arms: int) -> list[float]:
    """Return a score for each arm, in a new list. An arm that a NumPy array masks scores -inf."""
    ordered = in_order(scores, arms, "the scores")
    if hasattr(ordered, "filled"):
        ordered = ordered.astype(float).filled(-math.inf)
    values = list(ordered)
    if len(values) != arms:
        raise ValueError(f"{len(values)} scores for {arms} arms")
    if any(map(math.isnan, values)):
        broken = [arm for arm, value in enumerate(values) if math.isnan(value)]
        raise ValueError(f"the score of arm {broken[0]} is NaN")
    return values


def checked_arms(chosen: Iterable[int], arms: int) -> list[int]:
    """Return the numbers of some arms. This catches what the wire cannot carry, and the host checks the rest."""
    try:
        items = iter(chosen)
    except TypeError:
        raise TypeError(f"the choice must be a list of arms, not {chosen!r}") from None
    numbers = []
    for item in items:
        try:
            number = operator.index(item)
        except TypeError:
            raise TypeError(f"{item!r} is not an arm: arms are whole numbers") from None
        if not 0 <= number < arms:
            raise ValueError(f"arm {item} is out of range: arms are numbered 0 to {arms - 1}")
        numbers.append(number)
    return numbers
