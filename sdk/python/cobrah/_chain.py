"""Arms whose states are numbered."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Integral
from typing import Any, NamedTuple

from ._by_arm import in_order


class Chain(NamedTuple):
    """An arm whose states are numbered from 0, as nested lists that ``numpy.array`` takes.

    It pays ``rewards[action][state]``, and then moves to the state ``j`` with the chance
    ``transitions[action][state][j]``. Action 0 is rest and 1 is play. ``transitions`` is ``None``
    if the dynamics are hidden. With several kinds of play, ``played`` is an action's number.
    """

    rewards: Sequence[Sequence[float]]
    transitions: Sequence[Sequence[Sequence[float]]] | None = None

    def mean(self, state: int | Sequence[float], played: bool | int) -> float:
        """Return the expected reward in a state, or under a belief: a chance for each state."""
        return _dot(self._belief(state), self.rewards[int(played)])

    def next(self, state: int | Sequence[float], played: bool | int) -> list[float]:
        """Return the probability of each state after a round, from a state or a belief."""
        belief = self._belief(state)
        matrix = self._told_transitions()[int(played)]
        return [_dot(belief, column) for column in zip(*matrix)]

    def matrices(self) -> tuple[Any, Any]:
        """Return the rewards and the transitions as NumPy arrays, of A × S and A × S × S for A actions."""
        import numpy
        return numpy.array(self.rewards), numpy.array(self._told_transitions())

    def _told_transitions(self) -> Sequence[Sequence[Sequence[float]]]:
        if self.transitions is None:
            raise ValueError('the transitions are hidden; serve the policy with models=["markov"]')
        return self.transitions

    def _belief(self, state: Any) -> list[float]:
        states = len(self.rewards[0])
        if not isinstance(state, Integral):
            chances = list(in_order(state, states, "the chances", "state"))
            if len(chances) != states:
                raise ValueError(f"there are {len(chances)} chances for {states} states")
            return chances
        belief = [0.0] * states
        belief[int(state)] = 1.0
        return belief


def _dot(chances: Sequence[float], values: Sequence[float]) -> float:
    return sum(chance * value for chance, value in zip(chances, values))
