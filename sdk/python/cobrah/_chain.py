"""Arms whose states are numbered, and their form on the wire."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from numbers import Integral
from typing import Any, NamedTuple

from .v1 import common_pb2


class Chain(NamedTuple):
    """An arm whose states are numbered from 0, as nested lists that ``numpy.array`` takes.

    It pays ``rewards[action][state]``, and then moves to the state ``j`` with the chance
    ``transitions[action][state][j]``. Action 0 is rest and 1 is play. ``transitions`` is ``None``
    if the dynamics are hidden.
    """

    rewards: Sequence[Sequence[float]]
    transitions: Sequence[Sequence[Sequence[float]]] | None = None

    def mean(self, state: int | Sequence[float], played: bool) -> float:
        """Return the expected reward in a state, or under a belief: a chance for each state."""
        return sum(chance * reward for chance, reward in zip(self._belief(state), self.rewards[int(played)]))

    def next(self, state: int | Sequence[float], played: bool) -> list[float]:
        """Return the chance of each state after a round, from a state or a belief."""
        belief = self._belief(state)
        return [sum(a * b for a, b in zip(belief, column)) for column in zip(*self._told()[int(played)])]

    def matrices(self) -> tuple[Any, Any]:
        """Return the rewards and the transitions as NumPy arrays, of 2 × S and 2 × S × S."""
        import numpy
        return numpy.array(self.rewards), numpy.array(self._told())

    def _told(self) -> Sequence[Sequence[Sequence[float]]]:
        if self.transitions is None:
            raise ValueError('the transitions are hidden; serve the policy with models=["markov"]')
        return self.transitions

    def _belief(self, state: Any) -> list[float]:
        if not isinstance(state, Integral):
            return list(state)
        belief = [0.0] * len(self.rewards[0])
        belief[int(state)] = 1.0
        return belief


def read_chains(message: common_pb2.Chains) -> list[Chain]:
    def rows(numbers: Iterator[float], count: int, size: int) -> list[list[float]]:
        return [list(islice(numbers, size)) for _ in range(count)]

    rewards, chances, told = iter(message.rewards), iter(message.transitions), len(message.transitions) > 0
    distinct = [
        Chain(rows(rewards, 2, size), [rows(chances, size, size) for _ in range(2)] if told else None)
        for size in message.sizes
    ]
    return [distinct[number] for number in message.chain_of]


def write_chains(chains: Sequence[Chain], first: Sequence[int]) -> common_pb2.Chains:
    message = common_pb2.Chains(first_states=map(int, first))
    numbers: dict[int, int] = {}
    for chain in chains:
        if id(chain) not in numbers:
            numbers[id(chain)] = len(numbers)
            message.sizes.append(len(chain.rewards[0]))
            message.rewards.extend(float(reward) for row in chain.rewards for reward in row)
            if chain.transitions is not None:
                message.transitions.extend(float(p) for matrix in chain.transitions for row in matrix for p in row)
        message.chain_of.append(numbers[id(chain)])
    return message
