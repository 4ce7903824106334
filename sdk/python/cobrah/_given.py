"""Reads the columns, absences, refusals and outcomes that an environment gives, and refuses what could be misread.

They may be in lists or in the containers of NumPy and pandas, neither of which is imported here.
"""

from __future__ import annotations

import math
import reprlib
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from numbers import Integral, Number
from typing import Any

from ._by_arm import checked_arms, in_order, is_labelled

_TIME_KINDS = ("M", "m")  # NumPy's dates and durations, which would pass for counts of nanoseconds


def features(table: Any, arms: int, method: str = "features") -> dict[str, list[float]]:
    """Return the columns of ``features()`` or ``hidden_features()``, each with a value for each arm."""
    columns = _columns(table, arms, method)
    for name, values in columns.items():
        if len(values) != arms:
            raise ValueError(f"the feature {name!r} must have a value for each of the {arms} arms, not {len(values)}")
    return columns


def context(table: Any, arms: int) -> dict[str, list[float]]:
    """Return the columns of ``context(t)``, each with a value for each arm or one for all."""
    columns = _columns(table, arms, "context")
    for name, values in columns.items():
        if len(values) not in (1, arms):
            raise ValueError(
                f"the context {name!r} has {len(values)} values; it must have one for each of the {arms} arms, "
                "or one for all"
            )
    return columns


def _columns(table: Any, arms: int, method: str) -> dict[str, list[float]]:
    if not hasattr(table, "items"):
        raise TypeError(f"{method} must return a dict or a DataFrame of named columns, not {reprlib.repr(table)}")
    columns = {}
    for name, column in table.items():
        if not isinstance(name, str):
            raise TypeError(f"{method} gave a column the name {name!r}; a name is text")
        if name in columns:
            raise ValueError(f"{method} gave two columns the name {name!r}")
        what = f"the values of {name!r} in {method}"
        values = [column] if _is_single(column) else _listed(in_order(column, arms, what))
        columns[name] = _numbers(values, what)
    return columns


def outcome_totals(given: Any, arms: int) -> list[float]:
    """Return the values of ``outcome_totals()``, one for each arm."""
    what = "the values of outcome_totals"
    totals = [] if _is_single(given) else _numbers(_listed(in_order(given, arms, what)), what)
    if len(totals) != arms:
        raise ValueError(f"outcome_totals gave {reprlib.repr(given)}; it must give a sum for each of the {arms} arms")
    return totals


def outcome_range(given: Any) -> tuple[float, float]:
    """Return the least and the greatest outcome."""
    ends = [] if _is_single(given) else _numbers(_listed(given), "the ends of outcome_range")
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise ValueError(f"outcome_range is {reprlib.repr(given)}; it must be (least, greatest), such as (0, 1)")
    return ends[0], ends[1]


def unavailable(given: Any, arms: int) -> list[int]:
    """Return the arms of ``unavailable(t)`` in rising order. It may list them, or give a bool for each arm."""
    if _is_single(given) or hasattr(given, "columns"):
        raise TypeError(f"unavailable must return a list of arms, or a bool for each arm, not {reprlib.repr(given)}")
    items = list(given.values()) if isinstance(given, Mapping) else _listed(given)

    if any(map(_is_bool, items)):
        mask = _listed(in_order(given, arms, "the bools of unavailable")) if is_labelled(given) else items
        if len(mask) != arms or not all(map(_is_bool, mask)):
            raise ValueError(f"unavailable gave {reprlib.repr(mask)}; a mask is a bool for each of the {arms} arms")
        return [arm for arm, is_away in enumerate(mask) if is_away]
    if items and isinstance(given, Mapping):
        raise TypeError("unavailable gave a dict, so its values must be bools; or give a list of arms")

    try:
        away = sorted(checked_arms(items, arms))
    except (TypeError, ValueError) as error:
        raise type(error)(f"in unavailable, {error}") from None
    if len(set(away)) < len(away):
        raise ValueError(f"unavailable gave arm {_commonest(away)} twice; a mask must be of bools, and not of 0 and 1")
    return away


def refusals(given: Any, chosen: Collection[int]) -> set[int]:
    """Return the arms that ``Episode.refuse`` is given. Each must have been chosen."""
    if _is_single(given) or is_labelled(given):
        raise TypeError(f"refuse takes a list of arms, not {reprlib.repr(given)}")
    items = _listed(given)
    for item in items:
        if _is_bool(item) or not isinstance(item, Integral):
            raise TypeError(f"refuse takes the numbers of arms, and was given {item!r}")
        if item not in chosen:
            raise ValueError(f"arm {item} cannot be refused, as it was not chosen in this round")
    return set(map(int, items))


def outcomes(
    given: Any, played: Sequence[int], arms: int, full_feedback: bool, refused: Collection[int] = ()
) -> tuple[list[int], list[float]]:
    """Return the arms that are observed, in rising order, and their outcomes.

    Only full feedback shows the outcome of a refused arm. It then needs a dict, or a list for all arms: in a list for
    the chosen arms, a refused arm's number could be its outcome at rest, or only hold its place.
    """
    unseen = set() if full_feedback else set(refused)
    if isinstance(given, Mapping):
        observed = sorted(set(checked_arms(given.keys(), arms)) - unseen)
        return observed, [float(given[arm]) for arm in observed]

    owners, values = _owners_and_values(given, played, unseen, arms)
    by_arm = dict(zip(owners, values))
    if len(by_arm) < len(owners):
        raise ValueError(f"the outcomes have the label {_commonest(owners)} twice")
    if len(by_arm) == arms and not full_feedback:
        by_arm = {arm: by_arm[arm] for arm in played}

    observed = sorted(by_arm.keys() - _masked(given, owners) - unseen)
    hint = ". To leave an arm unobserved, mask it, or give a dict without it"
    return observed, _numbers([by_arm[arm] for arm in observed], "the outcomes", hint)


def _owners_and_values(
    given: Any, played: Sequence[int], unseen: set[int], arms: int
) -> tuple[Sequence[int], list[Any]]:
    """Say whose each outcome is. ``unseen`` is the refused arms that may hold a place in a list, beside the played.

    Lengths cannot mislead. The played arms are among the chosen, and the chosen among all arms, so two readings of
    one length agree.
    """
    forms = f"a dict by arm, or a list or an array with one for each of the {arms} arms or of the {len(played)} played"
    if _is_single(given) or hasattr(given, "columns"):
        raise TypeError(f"the outcomes must be {forms}, not {reprlib.repr(given)}")
    if is_labelled(given):
        labels = list(given.keys())
        return checked_arms(labels, arms), [given[label] for label in labels]

    values = _listed(in_order(given, arms, "the outcomes"))
    if len(values) == arms:
        return range(arms), values
    if len(values) == len(played):
        return played, values
    if len(values) == len(played) + len(unseen):
        return sorted(unseen.union(played)), values
    if not values:  # nothing was observed
        return [], []
    raise ValueError(f"there are {len(values)} outcomes; they must be {forms}")


def _masked(given: Any, owners: Sequence[int]) -> set[int]:
    """Return the arms that a NumPy masked array hides. Its ``tolist`` has None for them."""
    if not hasattr(given, "filled"):
        return set()
    return {arm for arm, value in zip(owners, given.tolist()) if value is None}


def _numbers(values: list[Any], what: str, hint: str = "") -> list[float]:
    if set(map(type, values)) <= {float, int, bool} and all(map(math.isfinite, values)):  # the usual case, and quick
        return list(map(float, values))

    for value in values:
        if isinstance(value, (str, bytes)):
            raise TypeError(
                f"{what} must be numbers, but one is the text {reprlib.repr(value)}. "
                "A category is one column of 0 and 1 for each of its values"
            )
        if not _is_finite_number(value):
            raise ValueError(f"{what} must each be one finite number, but one is {reprlib.repr(value)}{hint}")
    return list(map(float, values))


def _is_finite_number(value: Any) -> bool:
    if _kind(value):
        return _kind(value) in "biuf" and value.ndim == 0 and math.isfinite(value)  # bool, integer or float
    number: Any = value
    return isinstance(value, Number) and not isinstance(value, complex) and math.isfinite(number)


def _listed(values: Any) -> list[Any]:
    """Return the items of a container, as Python's own types where it can give those."""
    if hasattr(values, "tolist") and _kind(values) not in _TIME_KINDS:
        return list(values.tolist())
    return list(values)


def _is_single(value: Any) -> bool:
    return isinstance(value, (str, bytes)) or not isinstance(value, Iterable) or getattr(value, "ndim", None) == 0


def _is_bool(value: Any) -> bool:
    return isinstance(value, bool) or (_kind(value) == "b" and value.ndim == 0)


def _kind(value: Any) -> str:
    """Return NumPy's letter for the type of an array or a number, or "" for anything else."""
    return getattr(getattr(value, "dtype", None), "kind", "")


def _commonest(arms: Iterable[int]) -> int:
    return Counter(arms).most_common(1)[0][0]
