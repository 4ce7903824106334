"""What the author of a policy works with."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Protocol

from ._by_arm import checked_scores
from ._chain import Chain
from ._option import Options
from ._report import Reporter

if TYPE_CHECKING:
    import numpy


class Outcome(NamedTuple):
    """What one arm gave in a round. ``played`` is false for an arm that was only watched."""

    arm: int
    value: float
    played: bool


class Round(NamedTuple):
    """What a policy sees of round ``t``, in rising order of arm."""

    t: int
    played: Sequence[int]
    outcomes: Sequence[Outcome]


class Policy(Protocol):
    """Chooses arms for one run. Runs share a process, so keep all state in ``self``.

    A further method ``scores(t)``, with a number for each arm, is shown by ``cobrah recommend``.
    """

    def select(self, t: int, /) -> Iterable[int]:
        """Return at most ``budget`` distinct arms to play in round ``t``."""

    def observe(self, finished: Round, /) -> None:
        """Take in a round. This is also called for rounds of a past log, without ``select``."""


class BatchPolicy:
    """The base of a policy that plays many runs at once, with NumPy. It is made from a ``cobrah.batch.Batch``.

    It has ``observe(finished)``, for a ``cobrah.batch.Rounds``, and one of two methods that return an array of
    runs × arms: ``scores(t)``, of which the highest are played, or ``select(t)``, which is true for the arms to play.
    A row must depend on its own run alone.
    """


@dataclass
class Knowledge:
    """What a policy is told of the arms: named parameters, each with one value an arm."""

    model: Mapping[str, Sequence[float]] = field(default_factory=dict)
    objective: Mapping[str, Sequence[float]] = field(default_factory=dict)


@dataclass
class Run(Reporter):
    """All that a policy is told. Draw only from ``rng`` or ``np_random``."""

    arms: int
    budget: int
    horizon: int
    options: Options = field(default_factory=dict)
    seed: int = 0
    full_feedback: bool = False
    model: str = ""
    objective: str = "sum"
    known: Knowledge = field(default_factory=Knowledge)
    enrolled: frozenset[int] = frozenset()
    """Under the objective "enrollment", the arms that have an outcome next round without a visit."""
    chains: Sequence[Chain] = ()
    """Each arm's chain, if the model is "markov" or "markov-hidden". Arms that are alike may share one."""
    states: Sequence[int] = ()
    """The last state seen of each arm, in a new list just before each ``observe``. With ``full_feedback``
    that is its state now. Otherwise it is the state in which it was last played, or else its first."""
    joined: Sequence[int] = ()
    """Empty, or the round in which each arm's state starts, if the policy is served with ``roster``."""
    unavailable: frozenset[int] = frozenset()
    """The arms that must not be chosen in the coming round. It changes just before ``observe``."""
    features: Mapping[str, Sequence[float]] = field(default_factory=dict)
    """What is known of each arm from the start, such as an age. Names are in rising order."""
    context: Mapping[str, Sequence[float]] = field(default_factory=dict)
    """The same for the round at hand: in ``select`` the round to choose for, and in ``observe`` the round
    observed. Each column has a value for each arm. It is empty before round 1."""
    outcome_range: tuple[float, float] | None = None
    """The least and the greatest outcome, if the environment tells them."""
    rng: random.Random = field(init=False)

    # The SDK sets these: whether round 1 said who is unavailable, if only nobody; and where warnings go.
    _has_absences: bool = field(init=False, default=False, repr=False, compare=False)
    _on_warning: Callable[[str], None] | None = field(init=False, default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        self.rng = random.Random(self.seed)

    @cached_property
    def np_random(self) -> numpy.random.Generator:
        """A NumPy generator of its own. The seed has 64 bits, so ``numpy.random.seed`` would refuse it."""
        import numpy
        return numpy.random.default_rng(self.seed)

    def warn(self, message: str) -> None:
        """Tell the user of a doubt about the run's result, in the terminal and in the report.

        Equal warnings are shown once, so leave out numbers that differ between runs.
        """
        if self._on_warning is not None:
            self._on_warning(str(message))

    def top(self, scores: Iterable[float] | Mapping[int, float]) -> list[int]:
        """Return the ``budget`` arms with the highest scores, but none that scores -inf, is masked or is unavailable.

        A dict or a pandas Series is read by its labels, which must be the arms. This follows the options ``TIES`` and
        ``SKIP_ENROLLED`` if the plugin declares them; otherwise ties are random.
        """
        values = checked_scores(scores, self.arms)
        barred = self.unavailable
        if self.options.get("skip_enrolled"):
            barred = barred | self.enrolled
        for arm in barred:
            values[arm] = -math.inf

        threshold = sorted(values)[-self.budget]
        chosen = [arm for arm, value in enumerate(values) if value > threshold]
        if threshold == -math.inf:
            return chosen

        tied = [arm for arm, value in enumerate(values) if value == threshold]
        places = self.budget - len(chosen)
        if self.options.get("ties") == "first" or len(tied) == places:
            return chosen + tied[:places]
        return chosen + self.rng.sample(tied, places)
