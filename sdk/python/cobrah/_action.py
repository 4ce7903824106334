"""Kinds of play. This reads the gains and choices that an author gives, and refuses what could be misread."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, NamedTuple, Union

from ._by_arm import checked_arms, checked_scores, in_order, is_labelled


class Action(NamedTuple):
    """Rest, or one kind of play. Actions go by their place in a list, in which ``REST`` is number 0.

    An arm gets one a round, and the budget is the most that they may cost together. A play's cost is at least 1.
    """

    name: str
    cost: int


REST = Action("rest", 0)

ONE_PLAY = (REST, Action("play", 1))
"""The actions of a problem that names none."""

Choice = Union[Mapping[int, int], Mapping[int, str]]
"""Each played arm's action, by number or by name."""

Gains = Union[Iterable[Any], Mapping[str, Any], Mapping[int, Any]]
"""What each play adds to rest, as ``gains[action][arm]``. The row of rest is ``None``, or all 0.

A dict, or the columns of a DataFrame, may give the rows by the actions' names or numbers, and may leave out rest.
"""


def checked_actions(given: Any) -> list[Action]:
    """Return a world's actions. The host also checks their names' spelling."""
    actions = list(given)
    if not all(isinstance(action, Action) and isinstance(action.name, str) for action in actions):
        raise ValueError(f'actions must be a list like [REST, Action("call", 4)], not {reprlib.repr(given)}')
    if actions and (actions[0] != REST or len(actions) == 1):
        raise ValueError("the actions must start with cobrah.REST, and then have at least one kind of play")
    names = [action.name for action in actions]
    for name, cost in actions[1:]:
        if not isinstance(cost, Integral) or cost < 1:
            raise ValueError(f"the cost of {name} is {cost!r}; it must be a whole number, at least 1")
        if names.count(name) > 1:
            raise ValueError(f"the action {name!r} comes twice")
    return actions


def check_methods(policy: object, chooses_actions: bool, of_one_play: list[str], of_several: list[str]) -> None:
    """Refuse a policy that has the methods of the other kind than it is served as."""
    has_one_play = any(hasattr(policy, name) for name in of_one_play)
    has_several = any(hasattr(policy, name) for name in of_several)
    if chooses_actions and not has_several:
        raise TypeError(f"a policy with chooses_actions needs a method {' or '.join(of_several)}")
    if not chooses_actions and has_several and not has_one_play:
        raise TypeError(f"a policy with {' or '.join(of_several)} needs chooses_actions=True")


def number_of(action: Any, actions: Sequence[Action]) -> int:
    """Return the number of an action that is given by number or by name."""
    if isinstance(action, Integral) and 0 <= int(action) < len(actions):
        return int(action)
    names = [known.name for known in actions]
    if isinstance(action, str) and action in names:
        return names.index(action)
    raise ValueError(f"there is no action {action!r}; the actions are {_listed(actions)}")


def checked_choice(given: Any, arms: int, actions: Sequence[Action]) -> dict[int, int]:
    """Return the number of each played arm's action, in rising order of arm. The host checks the cost."""
    if not is_labelled(given) or hasattr(given, "columns"):
        raise TypeError(f"the choice must be a dict from arm to action, as best returns, not {reprlib.repr(given)}")
    chosen = checked_arms(given.keys(), arms)
    if len(set(chosen)) < len(chosen):  # a Series may repeat a label
        raise ValueError("the choice has an arm twice, but an arm gets one action")
    numbers = [number_of(action, actions) for _arm, action in given.items()]
    return {arm: number for arm, number in sorted(zip(chosen, numbers)) if number > 0}


def rows_by_action(gains: Any, actions: Sequence[Action]) -> list[Any]:
    """Return the row of each action, unchecked. That of rest may be None."""
    if is_labelled(gains):
        by_number = {number_of(action, actions): row for action, row in gains.items()}
        rows = [by_number.get(number) for number in range(len(actions))]
    elif isinstance(gains, Iterable):
        rows = list(in_order(gains, len(actions), "the gains"))
    else:
        raise TypeError(f"the gains must have a row for each action, and are {reprlib.repr(gains)}")

    if len(rows) != len(actions):
        raise ValueError(f"the gains have {len(rows)} rows, but need one for each action: {_listed(actions)}")
    for action, row in zip(actions[1:], rows[1:]):
        if not isinstance(row, Iterable):
            raise TypeError(f"the gains of {action.name} must be a number for each arm, not {reprlib.repr(row)}")
    return rows


def checked_gains(gains: Any, arms: int, actions: Sequence[Action]) -> list[list[float]]:
    """Return a new row for each kind of play, and none for rest. An arm that a NumPy array masks gains -inf."""
    rest, *plays = rows_by_action(gains, actions)
    rows = [_checked_row(row, arms, action) for row, action in zip(plays, actions[1:])]
    if rest is not None:
        check_rest(_checked_row(rest, arms, REST))
    return rows


def check_rest(gains: Iterable[float]) -> None:
    """Refuse values that were given in place of gains. A masked one, which is -inf by now, passes."""
    for gain in gains:
        if gain not in (0, float("-inf")):
            raise ValueError(f"rest gains {gain}; a gain is what a play adds to rest, so that must be 0")


def _checked_row(row: Any, arms: int, action: Action) -> list[float]:
    try:
        return list(map(float, checked_scores(row, arms)))
    except (TypeError, ValueError) as error:
        raise type(error)(f"in the gains of {action.name}: {error}") from None


def _listed(actions: Sequence[Action]) -> str:
    return ", ".join(f"{number} ({action.name})" for number, action in enumerate(actions))
