"""Turns scores or gains into a choice. Ties are drawn by ``rng`` or, if that is None, go to the lowest arms."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence

from . import _knapsack
from ._action import Action


def highest(scores: list[float], count: int, rng: random.Random | None) -> list[int]:
    """Return the ``count`` arms with the highest scores, but none that scores -inf."""
    count = min(count, len(scores))
    threshold = sorted(scores)[-count] if count > 0 else math.inf
    chosen = [arm for arm, score in enumerate(scores) if score > threshold]
    if threshold == -math.inf:
        return chosen

    tied = [arm for arm, score in enumerate(scores) if score == threshold]
    places = count - len(chosen)
    if rng is None or len(tied) == places:
        return chosen + tied[:places]
    return chosen + rng.sample(tied, places)


def best(gains: list[list[float]], actions: Sequence[Action], budget: int, rng: random.Random | None) -> dict[int, int]:
    """Return each played arm's action. ``gains`` has a row for each kind of play."""
    costs = [action.cost for action in actions]
    if len(gains) == 1:  # a knapsack of equal weights, which the highest gains fill
        arms = highest(gains[0], budget // costs[1], rng)
        return {arm: 1 for arm in sorted(arms) if gains[0][arm] >= 0}

    order = list(range(len(gains[0])))
    if rng is not None:
        rng.shuffle(order)
    return _knapsack.best(gains, costs, budget, order)
