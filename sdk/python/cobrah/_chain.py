"""Arms whose states are numbered, and their form on the wire."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from .v1 import common_pb2


class Chain(NamedTuple):
    """An arm whose states are numbered from 0, as nested lists that ``numpy.array`` takes.

    It pays ``rewards[action][state]``, and then moves to the state ``j`` with the chance
    ``transitions[action][state][j]``. Action 0 is rest and 1 is play. ``transitions`` is ``None``
    if the dynamics are hidden.
    """

    rewards: Sequence[Sequence[float]]
    transitions: Sequence[Sequence[Sequence[float]]] | None = None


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
