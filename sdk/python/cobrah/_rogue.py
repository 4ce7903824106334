"""The paper's arm."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from typing import Any

from ._policy import Knowledge


def _clip(x: Any) -> Any:
    """Limit a number, or each of an array, to [0, 1]."""
    if hasattr(x, "clip"):
        return x.clip(0, 1)
    return min(max(x, 0.0), 1.0)


def _sigmoid(x: Any) -> Any:
    """Return 1 / (1 + e^−x), which for x < 0 is computed as e^x / (1 + e^x), so that it cannot overflow.

    It uses only operators, which work on numbers and arrays alike.
    """
    small = math.e ** -abs(x)
    numerator = (x >= 0) + (x < 0) * small
    return numerator / (1 + small)


@dataclass(frozen=True)
class RogueArm:
    """The model "rogue": a hidden ``theta``, and a state (b, a) that plays move.

    Each field and argument is a number or a NumPy array, so one object can stand for many arms, runs or thetas.
    The last six fields are the box that holds theta and the first state.
    """

    d1: Any
    d2: Any
    q1: Any
    q2: Any
    k1: Any
    k2: Any
    steepness: Any = 1.0
    theta_min: Any = 0.0
    theta_max: Any = 1.0
    b0_min: Any = 0.0
    b0_max: Any = 1.0
    a0_min: Any = 0.0
    a0_max: Any = 1.0

    @classmethod
    def each(cls, known: Knowledge) -> list[RogueArm]:
        """Return one for each arm of a run, from ``run.known``."""
        return [cls(*values) for values in zip(*cls._columns(known))]

    @classmethod
    def arrays(cls, known: Knowledge) -> RogueArm:
        """Return one whose fields are NumPy arrays: of arms from ``run.known``, or runs × arms from ``batch.known``."""
        import numpy
        return cls(*map(numpy.asarray, cls._columns(known)))

    @classmethod
    def _columns(cls, known: Knowledge) -> list[Any]:
        if "d1" not in known.model:
            raise ValueError('the environment tells no such model; serve the policy with models=["rogue"]')
        return [known.model[field.name] for field in fields(cls)]

    def start(self) -> tuple[Any, Any]:
        """Return the centre of the first state's box."""
        b = (self.b0_min + self.b0_max) / 2
        a = (self.a0_min + self.a0_max) / 2
        return b, a

    def mean(self, theta: Any, state: tuple[Any, Any]) -> Any:
        """Return the expected outcome, sigmoid(steepness · (theta + b − a))."""
        b, a = state
        return _sigmoid(self.steepness * (theta + b - a))

    def next(self, state: tuple[Any, Any], played: Any) -> tuple[Any, Any]:
        """Return the state after a round: b ← clip(d1·b + q1·played + k1), and a likewise with d2, q2 and k2."""
        b, a = state
        next_b = _clip(self.d1 * b + self.q1 * played + self.k1)
        next_a = _clip(self.d2 * a + self.q2 * played + self.k2)
        return next_b, next_a
