"""What the author of an environment works with."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Protocol

from . import _best, _given, _splitmix
from ._action import ONE_PLAY, Action, Gains, checked_gains, rows_by_action
from ._policy import Knowledge, Reporter

if TYPE_CHECKING:
    import numpy


class Result(NamedTuple):
    """What a round gave: the outcomes that the policy sees, and the reward.

    ``outcomes`` is a dict or a Series by arm, or a list or an array. That has one for each played arm, or one for each
    arm, of which only the played count without full feedback. One that a NumPy array masks is not observed.
    After ``Episode.refuse`` and without full feedback, there may be one for each chosen arm, and the played count.
    ``expected`` is the reward's expectation at the start of the round.
    """

    outcomes: Mapping[int, float] | Iterable[float]
    reward: float
    expected: float


class Environment(Protocol):
    """Simulates the arms of one run.

    It may also have any of these methods. The last two are called once before each round, from round 1.

    ``oracle(t)``: the choice of a player who knows everything, among the available arms. Regret is measured against
    it. Without one, policies are ranked by their rewards as ever, and regret is left out.
    If the world has ``actions``, the choice is a dict from arm to action, such as ``Episode.best`` returns.
    ``features()``: a dict or a DataFrame of named columns, each with a number for each arm.
    ``context(t)``: the same for round ``t``, where a column may also be one number for all arms.
    ``unavailable(t)``: the arms that cannot be chosen in round ``t``, or a bool for each arm.

    Two more serve an experiment's measures, and no policy is told what they return.

    ``hidden_features()``: as ``features()``, with other names. Measures can group arms by them.
    ``outcome_totals()``: the sum of each arm's outcomes, seen by the policy or not. It is called after the last round,
    and needed only if arms have outcomes that the policy does not see.

    If its world has ``states``, it has two more methods. ``chains()`` returns a ``Chain`` for
    each arm, and ``states()`` the state that each is in now. The policy is shown every state under
    full feedback, and else only those in which arms are played.
    """

    def known(self) -> Knowledge:
        """Return what the policy may know of the arms."""

    def step(self, t: int, played: Sequence[int], /) -> Result:
        """Play round ``t`` with the given arms, which are valid and in rising order.

        With several kinds of play, ``Episode.action`` tells which each arm gets. ``Episode.refuse`` takes plays back.
        """


@dataclass
class Episode(Reporter):
    """All that an environment is told of a run. Draw arms from ``rng``, and outcomes by ``luck``."""

    budget: int
    horizon: int
    seed: int = 0
    actions: Sequence[Action] = ONE_PLAY
    rng: random.Random = field(init=False)

    # The SDK sets these: the round's chosen arms with their actions; whether ``step`` is at work; and the arms that it
    # has refused, or None if it has not called ``refuse``.
    _chosen: Mapping[int, int] = field(init=False, default_factory=dict, repr=False, compare=False)
    _is_in_step: bool | None = field(init=False, default=None, repr=False, compare=False)  # None if made by hand
    _refused: set[int] | None = field(init=False, default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        self.rng = random.Random(self.seed)

    @cached_property
    def np_random(self) -> numpy.random.Generator:
        """A NumPy generator of its own. The seed has 64 bits, so ``numpy.random.seed`` would refuse it."""
        import numpy
        return numpy.random.default_rng(self.seed)

    def action(self, arm: int) -> int:
        """Return the number of what an arm gets in the round being stepped: 0 if it rests, or has been refused."""
        if self._refused and arm in self._refused:
            return 0
        return self._chosen.get(arm, 0)

    def refuse(self, arms: Iterable[int]) -> None:
        """Say, during ``step``, that these chosen arms are not played after all. ``step`` must let them rest.

        The policy, the record and every statistic then have what was played. The list that ``step`` was given stays
        as it is. A call without arms makes the report show that nothing was refused.
        """
        if self._is_in_step is None:  # an author has made the episode for a test, and nobody would be told
            return
        if not self._is_in_step:
            raise RuntimeError("refuse can be called only during a step")
        refused = _given.refusals(arms, self._chosen)
        self._refused = refused.union(self._refused or ())

    def best(self, gains: Gains) -> dict[int, int]:
        """As ``Run.best``, for an oracle. Ties go to the lowest arms. Give -inf to an arm that is unavailable."""
        rows = rows_by_action(gains, self.actions)
        arms = len(rows[-1])
        return _best.best(checked_gains(rows, arms, self.actions), self.actions, self.budget, None)

    def luck(self, arm: int, t: int) -> float:
        """Return a number, uniform between 0 and 1, that depends on the seed, arm and round alone.

        Outcomes drawn from it give every policy the same luck, whatever else it played.
        """
        return _splitmix.luck(self.seed, int(arm), int(t))

    def round_rng(self, t: int) -> random.Random:
        """Return a generator that depends on the seed and round alone, and is independent of ``luck`` and ``rng``.

        It is for the round's context and absences. Each call starts it anew, so take all a round's draws from one.
        """
        return random.Random(_splitmix.round_seed(self.seed, int(t)))

    def round_np_random(self, t: int) -> numpy.random.Generator:
        """As ``round_rng``, for NumPy."""
        import numpy
        return numpy.random.default_rng(_splitmix.round_seed(self.seed, int(t)))


class Headcount(NamedTuple):
    """Says that a round's reward is the number of arms in some state. Reports then also show it as a share of all arms.

    ``state`` is what those arms are, in lower-case letters, such as "enrolled". ``title`` is the figure's, in letters
    and spaces, and ``window`` the rounds over which its rolling average runs.
    """

    state: str
    title: str
    window: int


@dataclass
class World:
    """An environment with its options set.

    ``oracle``, ``note``: sentences for the report, on the oracle and on where the arms come from.
    ``bound``: returns an expected reward a round that no policy can pass.
    ``oracle_ignores_seed``, ``bound_ignores_seed``: its expected rewards, or the bound, are the same in every episode.
    ``pays_at_rest``: playing no arm earns something other than 0.
    ``states``: the most of any arm, if the arms have chains.
    ``ids``: the arms' names, for ``cobrah trace``.
    ``warnings``: doubts about the options or their files, which the user is shown.
    ``headcount``: set if a round's reward is a count of arms.
    ``outcome_range``: the least and the greatest outcome, if they are known. Policies may scale by it.
    ``actions``: ``REST`` and then each kind of play, with its cost. Without any there is the one play, at cost 1.
    ``arm_bytes``: about how much memory a run takes for each arm, if that is more than some hundreds of bytes.
    The host then runs no more at once than fits.
    ``host_solves``: the arms are independent, and pay and move as their chains say, so the host supplies the oracle and
    the bound. It needs ``states``, the objective "total", no ``bound``, and chains with their transitions. If the model
    is "markov-hidden", the host takes the transitions out before a policy sees the chains.
    """

    arms: int
    new: Callable[[Episode], Environment]
    full_feedback: bool = False
    model: str = ""
    objective: str = "sum"
    oracle: str = ""
    note: str = ""
    bound: Callable[[Episode], float] | None = None
    oracle_ignores_seed: bool = False
    bound_ignores_seed: bool = False
    pays_at_rest: bool = False
    states: int = 0
    ids: Sequence[str] = ()
    warnings: Sequence[str] = ()
    headcount: Headcount | None = None
    outcome_range: tuple[float, float] | None = None
    actions: Sequence[Action] = ()
    arm_bytes: int = 0
    host_solves: bool = False
