"""Gives each arm one action, so that the gains are greatest within a budget: the multiple-choice knapsack.

This is the method of the host's ``internal/knapsack``, which has the proof, and it makes the same choices.

1. The greedy method solves the linear relaxation, and stops before the first upgrade that does not fit.
2. With C the greatest cost, some best choice differs from the greedy one in fewer than 2C arms. So only the *core* can
   matter: for each change from one action to another, the 2C − 1 arms that gain most by it.
3. Dynamic programming over the budget chooses anew for the core.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

MAX_CELLS = 1 << 22
"""Bounds the table of step 3, as in the host. Past it the core is cut down, and the choice may fall short."""


class _Upgrade(NamedTuple):
    """One step along the concave hull of an arm's costs and gains, to a dearer action."""

    efficiency: float  # the further gain for each unit of further cost
    arm: int
    action: int


def best(gains: Sequence[Sequence[float]], costs: Sequence[int], budget: int, order: Sequence[int]) -> dict[int, int]:
    """Return the action of each arm that is played, in rising order of arm.

    ``gains`` has a row for each kind of play, and ``costs`` has rest first. Ties go to the arms early in ``order``.
    """
    problem = _Problem(gains, costs, budget, order)
    optimal = problem.upgrade_greedily()
    if not optimal:
        problem.improve()
    return {arm: action for arm, action in sorted(zip(order, problem.actions)) if action > 0}


class _Problem:
    """Its arms are numbered by their place in ``order``, and ``actions`` is the choice so far."""

    def __init__(
        self, gains: Sequence[Sequence[float]], costs: Sequence[int], budget: int, order: Sequence[int]
    ) -> None:
        self.arms = len(order)
        self.actions = [0] * self.arms
        unit = math.gcd(*costs)
        self.costs = [cost // unit for cost in costs]
        self.left = budget // unit

        # Finite gains are scaled to at most 1, so that no sum overflows and an infinite one can outweigh them all.
        scale = max((gain for row in gains for gain in row if gain < math.inf), default=0.0)

        def scaled(gain: float, cost: int) -> float:
            if gain <= 0 or cost > budget:
                return -math.inf
            return self.arms + 1 if gain == math.inf else gain / scale

        self.gains = [[0.0] * self.arms]
        for row, cost in zip(gains, costs[1:]):
            self.gains.append([scaled(row[arm], cost) for arm in order])

    def upgrade_greedily(self) -> bool:
        """Take upgrades in falling order of efficiency, and report whether the choice is known to be optimal."""
        upgrades = [upgrade for arm in range(self.arms) for upgrade in self.hull(arm)]
        upgrades.sort(key=lambda upgrade: -upgrade.efficiency)  # which keeps the order of equals
        for _efficiency, arm, action in upgrades:
            further = self.costs[action] - self.costs[self.actions[arm]]
            if further > self.left:
                return self.left == 0
            self.actions[arm] = action
            self.left -= further
        return True

    def hull(self, arm: int) -> Iterator[_Upgrade]:
        """Yield an arm's upgrades from rest, each the most efficient one from where the last ended."""
        last = _Upgrade(math.inf, arm, 0)
        while True:
            best_efficiency = 0.0
            best_action = 0
            for action, cost in enumerate(self.costs):
                further = cost - self.costs[last.action]
                if further <= 0:
                    continue
                efficiency = (self.gains[action][arm] - self.gains[last.action][arm]) / further
                if efficiency > best_efficiency:
                    best_efficiency = efficiency
                    best_action = action
            if best_action == 0:
                return
            last = _Upgrade(min(best_efficiency, last.efficiency), arm, best_action)  # lest rounding put it first
            yield last

    def improve(self) -> None:
        """Choose anew for the largest core whose table fits."""
        changes = min(2 * max(self.costs) - 1, self.arms)
        while changes > 0:
            core = self.core(changes)
            budget = self.left + sum(self.costs[self.actions[arm]] for arm in core)
            if len(core) * (budget + 1) <= MAX_CELLS:
                self.solve(core, budget)
                return
            changes //= 2

    def core(self, count: int) -> list[int]:
        """Return, in rising order, the arms that are among the ``count`` best for some change of action."""
        arms_at: list[list[int]] = [[] for _ in self.costs]
        for arm, action in enumerate(self.actions):
            arms_at[action].append(arm)

        core: set[int] = set()
        for old, new in itertools.permutations(range(len(self.costs)), 2):
            able = [arm for arm in arms_at[old] if self.gains[new][arm] > -math.inf]
            core.update(heapq.nlargest(count, able, key=lambda arm: self.gains[new][arm] - self.gains[old][arm]))
        return sorted(core)

    def solve(self, arms: list[int], budget: int) -> None:
        """Give some arms their best actions within a budget, by Bellman's recursion over the first k of them.

        Vₖ(b) = max over a with cost(a) ≤ b of  gain(a, k) + Vₖ₋₁(b − cost(a)),   V₀ = 0
        """
        value = [0.0] * (budget + 1)
        decisions = []
        for arm in arms:
            before = value.copy()
            decision = bytearray(budget + 1)
            for action in range(1, len(self.costs)):
                gain = self.gains[action][arm]
                cost = self.costs[action]
                for b in range(cost, budget + 1):
                    if before[b - cost] + gain > value[b]:
                        value[b] = before[b - cost] + gain
                        decision[b] = action
            decisions.append(decision)

        for arm, decision in zip(reversed(arms), reversed(decisions)):
            self.actions[arm] = decision[budget]
            budget -= self.costs[decision[budget]]
