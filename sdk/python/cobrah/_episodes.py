"""The episodes of a ``gym.Env`` or a ``gym.VectorEnv``, which advance in lock step.

A step's messages are read and written with ``_packed``. A training's ``Simulated`` has its fields under the numbers of
``SimulateResponse``, so both are read here. Cells are as in ``_agent``.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from . import _agent, _messages, _packed
from ._chain import Chain
from ._packed import DOUBLE, FIXED32
from .v1.common_pb2 import ArmSets, Chains, Column, Context, Feedback, Knowledge
from .v1.environment_pb2 import InspectResponse, SimulateResponse

Infos = dict[str, list[Any]]
"""Each key of an info, with its value in each run."""

_PROBE_SEED = 0  # of the episode that shows what observations hold; any will do

# Looking a field's number up in its class takes as long as reading the field.
_ACTIONS = ArmSets.ACTIONS_FIELD_NUMBER
_ARMS = ArmSets.ARMS_FIELD_NUMBER
_SIZES = ArmSets.SIZES_FIELD_NUMBER
_FIRST_STATES = Chains.FIRST_STATES_FIELD_NUMBER
_COLUMN_VALUES = Column.VALUES_FIELD_NUMBER
_COLUMNS = Context.COLUMNS_FIELD_NUMBER
_OBSERVED = Feedback.OBSERVED_FIELD_NUMBER
_OUTCOMES = Feedback.OUTCOMES_FIELD_NUMBER
_PLAYED = Feedback.PLAYED_FIELD_NUMBER
_STATES = Feedback.STATES_FIELD_NUMBER
_CHAINS = Knowledge.CHAINS_FIELD_NUMBER
_CONTEXTS = SimulateResponse.CONTEXTS_FIELD_NUMBER
_EXPECTED_REWARDS = SimulateResponse.EXPECTED_REWARDS_FIELD_NUMBER
_FEEDBACK = SimulateResponse.FEEDBACK_FIELD_NUMBER
_KNOWLEDGE = SimulateResponse.KNOWLEDGE_FIELD_NUMBER
_REWARDS = SimulateResponse.REWARDS_FIELD_NUMBER
_UNAVAILABLE = SimulateResponse.UNAVAILABLE_FIELD_NUMBER
# The fields of an entry of any protobuf map.
_MAP_KEY = 1
_MAP_VALUE = 2


class Simulator(Protocol):
    """Plays one batch of episodes after another. Its answers are the bytes of a ``SimulateResponse``."""

    problem: InspectResponse

    def start(self, budget: int, horizon: int, seeds: Sequence[int]) -> bytes:
        """Start a batch, in place of any earlier one, however that ended."""

    def check_step(self) -> None:
        """Raise an exception if the batch cannot be stepped."""

    def step(self, t: int, plays: bytes) -> bytes:
        """Play round ``t`` with the bytes of an ``ArmSets``."""

    def close(self) -> None:
        """Let go of what the batch holds. Another may still be started."""


class LazyChains(Sequence[Chain]):
    """Each arm's chain in one run. They are read when first used, as that takes as long as a hundred steps."""

    def __init__(self, message: bytes, actions: int) -> None:
        self._message = message
        self._actions = actions

    @cached_property
    def _chains(self) -> list[Chain]:
        return _messages.read_chains(Chains.FromString(self._message), self._actions)

    def __getitem__(self, index: Any) -> Any:
        return self._chains[index]

    def __iter__(self) -> Iterator[Chain]:
        return iter(self._chains)

    def __len__(self) -> int:
        return len(self._chains)

    def __eq__(self, other: object) -> bool:
        return self._chains == other

    def __repr__(self) -> str:
        return repr(self._chains)


class Episodes:
    """Some runs of one problem. ``observer`` has what they have seen."""

    def __init__(self, simulator: Simulator, runs: int, budget: int, horizon: int) -> None:
        setting = simulator.problem.setting
        self.simulator = simulator
        self.runs = runs
        self.budget = budget
        self.horizon = horizon
        self.arms = setting.arms
        self.actions = _messages.read_actions(setting)
        self.kinds = len(self.actions) - 1
        self.outcome_range = _messages.read_outcome_range(setting)
        self.full_feedback = setting.full_feedback
        self.names_actions = len(setting.actions) > 0
        self.first_cells = np.arange(runs) * self.arms
        self.can_step = False  # also false during a reset or a step, so that one that is interrupted ends the episode

        costs = [action.cost for action in self.actions[1:]]
        least = min(costs)
        most = max(costs) * self.arms
        if not (least <= budget <= most and horizon >= 1):
            raise ValueError(f"the budget must be from {least} to {most}, and the horizon at least 1")

        # Only an episode's start shows what side information there is.
        answer = simulator.start(budget, horizon, [_PROBE_SEED])
        probe = SimulateResponse.FromString(answer)
        self.feature_names = sorted(probe.knowledge[0].features)
        self.context_names = sorted(probe.contexts[0].columns) if probe.contexts else []
        self.has_absences = probe.HasField("unavailable")
        self.begin(answer)

    def reset(self, seeds: Sequence[int]) -> Infos:
        self.can_step = False
        infos = self.begin(self.simulator.start(self.budget, self.horizon, seeds))
        self.can_step = True
        return infos

    def begin(self, answer: bytes) -> Infos:
        """Take in the answer to a start, and return what else a policy is told."""
        records = _packed.records(answer)
        told = [_read_knowledge(part) for number, part in records if number == _KNOWLEDGE]
        self.observer = _agent.Observer((len(told), self.arms), self.horizon, self.actions)
        features = [_messages.read_side_columns(known.features, self.arms) for known, _chains in told]
        self.observer.features = self.table("features", features, self.feature_names)
        chains_fields = [dict(_packed.records(chains)) for _known, chains in told]
        states = b"".join(fields.get(_FIRST_STATES, b"") for fields in chains_fields)
        if states:
            self.observer.states = _packed.read_varints(states).astype(np.int64).reshape(len(told), self.arms)
        self.announce(records)
        return {
            "known": [_messages.read_knowledge(known) for known, _chains in told],
            "chains": [LazyChains(chains, len(self.actions)) for _known, chains in told],
            "outcome_range": [self.outcome_range] * len(told),
        }

    def check_step(self) -> None:
        if not self.can_step:
            raise RuntimeError("call reset before the first step of each episode, and after a step is interrupted")
        self.simulator.check_step()

    def step(self, scores: NDArray[np.float64]) -> tuple[list[float], Infos]:
        """Play a round, after ``check_step``. Return the rewards and the infos."""
        observer = self.observer
        plays = _agent.choose(scores, self.actions, self.budget, observer.available)
        self.can_step = False
        t = observer.t + 1
        chosen_sets = _write_sets(plays)
        records = _packed.records(self.simulator.step(t, chosen_sets))
        response = dict(records)

        infos: Infos = {}
        if _EXPECTED_REWARDS in response:  # a training is not told them
            expected = response[_EXPECTED_REWARDS]
            infos["expected_reward"] = np.frombuffer(expected, DOUBLE).tolist()
        feedback = dict(_packed.records(response[_FEEDBACK]))
        if feedback[_PLAYED] != chosen_sets:  # the environment may have refused some
            plays = _read_sets(feedback[_PLAYED])
        self.observe(t, plays, feedback)

        infos["played"] = _by_run(plays.arms.tolist(), plays.sizes)
        if self.names_actions:
            infos["actions"] = _by_run(plays.actions or [1] * len(plays.arms), plays.sizes)
            infos["cost"] = [sum(self.actions[number].cost for number in own) for own in infos["actions"]]
        if t < self.horizon:  # else no round comes, and the last one's context stays
            self.announce(records)
            self.can_step = True
        return np.frombuffer(response[_REWARDS], DOUBLE).tolist(), infos

    def observe(self, t: int, played: _agent.Plays, feedback: Mapping[int, bytes]) -> None:
        """Take in the fields of a ``Feedback``."""
        played_sets = feedback[_PLAYED]
        played_cells = self.cells(played)
        outcomes = np.frombuffer(feedback.get(_OUTCOMES, b""), DOUBLE)
        observed_sets = feedback.get(_OBSERVED, played_sets)
        observed_cells: _agent.Cells
        if len(outcomes) == self.runs * self.arms:  # the pipe may then leave the observed arms out
            observed_cells = slice(None)
        elif observed_sets == played_sets:
            observed_cells = played_cells
        else:
            observed_cells = self.cells(_read_sets(observed_sets))
        self.observer.observe(t, played_cells, played.actions or 1, observed_cells, outcomes)

        if self.observer.states is not None:
            states = _packed.read_varints(feedback.get(_STATES, b""))
            self.observer.states.ravel()[slice(None) if self.full_feedback else played_cells] = states

    def announce(self, records: list[tuple[int, bytes]]) -> None:
        """Take in what a response says of the coming round."""
        fields = dict(records)
        if self.context_names or _CONTEXTS in fields:
            contexts = [_read_context(part) for number, part in records if number == _CONTEXTS]
            self.observer.context = self.table("context", contexts or [{}], self.context_names)
        if self.has_absences:
            sets = fields.get(_UNAVAILABLE)
            self.observer.set_unavailable(self.cells(_read_sets(sets)) if sets else [])

    def table(self, what: str, by_run: Sequence[Mapping[str, Any]], names: list[str]) -> NDArray[np.float32] | None:
        for columns in by_run:
            if sorted(columns) != names:
                raise ValueError(
                    f"the environment gave the {what} {sorted(columns)}, and before it {names}; "
                    "the names must not change"
                )
        return _agent.table([[columns[name] for name in names] for columns in by_run], self.arms)

    def cells(self, sets: _agent.Plays) -> NDArray[np.intp]:
        if len(sets.sizes) == 1:
            return sets.arms
        cells: NDArray[np.intp] = self.first_cells.repeat(sets.sizes) + sets.arms
        return cells

    def close(self) -> None:
        self.can_step = False
        self.simulator.close()


def _write_sets(plays: _agent.Plays) -> bytes:
    message = _packed.record(_SIZES, _packed.varints(plays.sizes))
    message += _packed.record(_ARMS, plays.arms.astype(FIXED32).tobytes())
    if plays.actions:
        message += _packed.record(_ACTIONS, _packed.varints(plays.actions))
    return message


def _read_sets(message: bytes) -> _agent.Plays:
    fields = dict(_packed.records(message))
    actions = fields.get(_ACTIONS)
    return _agent.Plays(
        _packed.read_varints(fields[_SIZES]).tolist(),
        np.frombuffer(fields.get(_ARMS, b""), FIXED32),
        _packed.read_varints(actions).tolist() if actions else [],
    )


def _read_knowledge(message: bytes) -> tuple[Knowledge, bytes]:
    """Return a run's knowledge without its chains, and those unread."""
    records = _packed.records(message)
    rest = [_packed.record(number, part) for number, part in records if number != _CHAINS]
    return Knowledge.FromString(b"".join(rest)), dict(records).get(_CHAINS, b"")


def _read_context(message: bytes) -> dict[str, NDArray[np.float64]]:
    columns = {}
    for number, content in _packed.records(message):
        if number == _COLUMNS:
            entry = dict(_packed.records(content))
            values = dict(_packed.records(entry[_MAP_VALUE]))[_COLUMN_VALUES]
            columns[entry.get(_MAP_KEY, b"").decode()] = np.frombuffer(values, DOUBLE)
    return columns


def _by_run(values: list[int], sizes: list[int]) -> list[list[int]]:
    parts = []
    end = 0
    for size in sizes:
        parts.append(values[end:end + size])
        end += size
    return parts
