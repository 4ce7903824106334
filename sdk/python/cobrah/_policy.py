"""What the author of a policy works with."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Protocol

from . import _best
from ._action import ONE_PLAY, Action, Choice, Gains, checked_gains
from ._by_arm import checked_scores
from ._chain import Chain
from ._option import Options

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
    A static or class method ``train(training)`` lets it play the problem first: see ``cobrah.Training``.
    """

    def select(self, t: int, /) -> Iterable[int]:
        """Return at most ``budget`` distinct arms to play in round ``t``."""

    def observe(self, finished: Round, /) -> None:
        """Take in a round. This is also called for rounds of a past log, without ``select``.

        Learn from ``finished.played``, and not from what was selected: an environment may refuse plays.
        """


class Chooser(Protocol):
    """A policy that also chooses which kind of play each arm gets. Serve it with ``chooses_actions=True``.

    A further method ``gains(t)``, which returns what ``Run.best`` takes, is shown by ``cobrah recommend``.
    """

    def choose(self, t: int, /) -> Choice:
        """Return a dict from each played arm to its action's number or name. ``Run.best`` finds one."""

    def observe(self, finished: Round, /) -> None:
        """As for a ``Policy``. In it, ``Run.action`` tells what each arm got."""


class BatchPolicy:
    """The base of a policy that plays many runs at once, with NumPy. It is made from a ``cobrah.batch.Batch``.

    It has ``observe(finished)``, for a ``cobrah.batch.Rounds``, and one of two methods that return an array of
    runs × arms: ``scores(t)``, of which the highest are played, or ``select(t)``, which is true for the arms to play.
    A row must depend on its own run alone.

    One that is served with ``chooses_actions`` has in their place ``gains(t)``, for ``Batch.best``, or ``choose(t)``,
    which returns the number of each arm's action.
    """


@dataclass
class Knowledge:
    """What a policy is told of the arms: named parameters, each with one value an arm."""

    model: Mapping[str, Sequence[float]] = field(default_factory=dict)
    objective: Mapping[str, Sequence[float]] = field(default_factory=dict)


@dataclass
class Reporter:
    """The part of a run or an episode that gathers the named numbers that a plugin reports."""

    reported: dict[str, float] = field(init=False, default_factory=dict, repr=False, compare=False)
    """What the SDK has yet to send."""

    def report(self, name: str, value: float) -> None:
        """Give a number of the round at hand, such as a price or an estimation error.

        It becomes a curve in the report and in curves.csv. In ``observe`` that is the round observed.
        A run may use 32 names.
        """
        self.reported[name] = float(value)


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
    actions: Sequence[Action] = ONE_PLAY
    """Rest, and each kind of play. A policy that does not choose actions always has the one play, at cost 1."""
    trained: bytes | None = field(default=None, repr=False)
    """What the class's ``train`` returned, or None if the entry has no ``train``."""
    rng: random.Random = field(init=False)

    # The SDK sets these: the plays of the round last observed; whether round 1 said who is unavailable, if only
    # nobody; and where warnings go.
    _played: Mapping[int, int] = field(init=False, default_factory=dict, repr=False, compare=False)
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
        self._pass_over(values)
        return _best.highest(values, self.budget, self._tie_breaker())

    def best(self, gains: Gains) -> dict[int, int]:
        """Return the plays that gain most within the budget, as a dict from arm to action.

        ``gains[action][arm]`` is what a play adds to rest, so ``gains[0]`` is ``None`` or all 0. A dict or a DataFrame
        may give each play's gains under its name or number. No play with a negative gain is chosen. This passes over
        arms and breaks ties as ``top`` does.

        The choice is exact whenever arms × (budget + 1) is at most 4 million. With up to four kinds of play that cost
        at most 15, it is exact at any size. Otherwise it may fall short by less than the greatest gain of one arm.
        """
        rows = checked_gains(gains, self.arms, self.actions)
        for row in rows:
            self._pass_over(row)
        return _best.best(rows, self.actions, self.budget, self._tie_breaker())

    def action(self, arm: int) -> int:
        """Return the number of what an arm got in the round being observed: 0 if it rested."""
        return self._played.get(arm, 0)

    def _pass_over(self, scores: list[float]) -> None:
        """Give -inf to the arms that are not to be played."""
        barred = self.unavailable
        if self.options.get("skip_enrolled"):
            barred = barred | self.enrolled
        for arm in barred:
            scores[arm] = -math.inf

    def _tie_breaker(self) -> random.Random | None:
        return None if self.options.get("ties") == "first" else self.rng
