"""Steele, Lea and Flood's SplitMix64 generator, as the host uses it for seeds and luck."""

from __future__ import annotations

import hashlib

INCREMENT = 0x9E3779B97F4A7C15
FIRST_MULTIPLIER = 0xBF58476D1CE4E5B9
SECOND_MULTIPLIER = 0x94D049BB133111EB

_LOW_64_BITS = 2**64 - 1
_FRACTION_BITS = 52  # of a double
_BRANCH_OF_ROUNDS = 3  # as in the Go SDK


def output(seed: int, n: int) -> int:
    """Return output ``n`` of the generator that starts at ``seed``."""
    z = (seed + n * INCREMENT) & _LOW_64_BITS
    z = ((z ^ (z >> 30)) * FIRST_MULTIPLIER) & _LOW_64_BITS
    z = ((z ^ (z >> 27)) * SECOND_MULTIPLIER) & _LOW_64_BITS
    return z ^ (z >> 31)


def luck(seed: int, arm: int, t: int) -> float:
    """Return a number, uniform between 0 and 1 and never either, that depends on its arguments alone."""
    bits = output(output(seed, t), arm)
    return ((bits >> (64 - _FRACTION_BITS)) + 0.5) / (1 << _FRACTION_BITS)


def round_seed(seed: int, t: int) -> int:
    """Return a seed for round ``t`` that is independent of ``luck``, whose rounds count from 1."""
    root = output(seed, 0)
    return output(output(root, _BRANCH_OF_ROUNDS), t)


def environment_seed(experiment_seed: int, replication: int) -> int:
    """Return the seed that the host gives the environment in one replication of an experiment."""
    digest = hashlib.sha256(f"environment/{experiment_seed}".encode()).digest()
    return output(int.from_bytes(digest[:8], "little"), replication)
