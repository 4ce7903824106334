"""A batch of runs on one stream, with one ``BatchPolicy`` for them all.

A *cell* is a pair of a run and an arm, given by its place in a flat array of runs × arms.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _messages, _packed, _rpc
from ._action import check_methods, number_of
from ._factory import Factory
from .batch import Actions, Batch, Mask, Numbers, Rounds
from .v1 import common_pb2
from .v1 import policy_pb2 as pb

# A run past the end of the batch says that no one run is to blame. The host then tries each alone.
_UNKNOWN_RUN = 2**32 - 1

_NO_CELLS = np.zeros(0, np.intp)


class BatchStream:
    """Answers the requests of one Play stream."""

    def __init__(self, factory: Factory, chooses_actions: bool = False) -> None:
        self.factory = factory
        self.chooses_actions = chooses_actions
        self.warnings = _rpc.Warnings()
        self.t = 0  # the round at work, which a failure is blamed on

    def answer(self, request: pb.PlayRequest) -> pb.PlayResponse:
        if request.HasField("start"):
            return self.warnings.move_to(self.start(request.start))
        return self.warnings.move_to(self.turn(request.turn))

    def fail(self, error: BaseException) -> pb.PlayResponse:
        return pb.PlayResponse(failure=_rpc.failure(error, _UNKNOWN_RUN, self.t))

    def start(self, start: pb.PolicyStart) -> pb.PlayResponse:
        runs = [_messages.read_run(start, own, self.factory.read_options(start.options)) for own in start.runs]
        for i, run in enumerate(runs):
            self.warnings.listen_to(run, i)
        self.batch = Batch(runs)
        self.first_cells = np.arange(self.batch.runs) * self.batch.arms
        self.policy = self.factory.make(self.batch, self.batch.options)
        check_methods(self.policy, self.chooses_actions, ["select", "scores"], ["choose", "gains"])
        return pb.PlayResponse()

    def turn(self, turn: pb.Turn) -> pb.PlayResponse:
        """Let the policy observe the round before, and then choose."""
        response = pb.PlayResponse()
        self.batch.unavailable = self.array(self.cells(turn.unavailable), True, bool)
        if turn.HasField("feedback"):
            self.enter_round(turn.round - 1)
            self.observe(turn.feedback)
            self.add_metrics(response, of_feedback=True)

        self.enter_round(turn.round)
        self.batch.context = self.read_contexts(turn.contexts)
        if turn.observe_only:
            return pb.PlayResponse()
        decide = self.choose if self.chooses_actions else self.select
        decide(response, turn.want_scores)
        self.add_metrics(response, of_feedback=False)
        return response

    def enter_round(self, t: int) -> None:
        self.t = t
        self.batch.t = t

    def read_contexts(self, contexts: Sequence[common_pb2.Context]) -> dict[str, Numbers]:
        """Return each column in a new array of runs × arms, in rising order of name."""
        if not contexts:
            return {}
        arrays = {name: np.empty(self.batch.shape) for name in sorted(contexts[0].columns)}
        for i, context in enumerate(contexts):
            for name, array in arrays.items():
                # A single value fills the row.
                array[i] = _packed.read(context.columns[name], common_pb2.Column.VALUES_FIELD_NUMBER, _packed.DOUBLE)
        return arrays

    def observe(self, feedback: common_pb2.Feedback) -> None:
        batch = self.batch
        played_cells = self.cells(feedback.played)
        observed_cells = self.cells(feedback.observed) if feedback.HasField("observed") else played_cells
        played = self.array(played_cells, True, bool)
        observed = self.array(observed_cells, True, bool)
        values = _packed.read(feedback, common_pb2.Feedback.OUTCOMES_FIELD_NUMBER, _packed.DOUBLE)
        outcomes = self.array(observed_cells, values, float)

        batch._played_cells = played_cells
        if self.chooses_actions:
            batch._actions_played = feedback.played.actions[:]
        if feedback.states:
            batch.states = batch.states.copy()
            batch.states[played | batch.full_feedback] = feedback.states[:]
        if batch.objective == "enrollment":
            batch.enrolled = outcomes == 1
        self.policy.observe(Rounds(self.t, played, observed, outcomes))

    def select(self, response: pb.PlayResponse, want_scores: bool) -> None:
        scores = None
        if hasattr(self.policy, "select"):
            chosen = self.checked_choice(self.policy.select(self.t))
        else:
            scores = self.policy.scores(self.t)
            chosen = self.batch.top(scores)
        self.add_arms(response.chosen, chosen)

        if want_scores and callable(getattr(self.policy, "scores", None)):
            if scores is None:
                scores = self.policy.scores(self.t)
            response.scores.extend(_arrays.checked_scores(scores, self.batch.shape).ravel().tolist())

    def choose(self, response: pb.PlayResponse, want_scores: bool) -> None:
        batch = self.batch
        gains = None
        if hasattr(self.policy, "choose"):
            actions = self.checked_actions(self.policy.choose(self.t))
        else:
            gains = self.policy.gains(self.t)
            actions = batch.best(gains)
        chosen = actions > 0
        self.add_arms(response.chosen, chosen)
        response.chosen.actions.extend(actions[chosen].tolist())

        if want_scores and callable(getattr(self.policy, "gains", None)):
            if gains is None:
                gains = self.policy.gains(self.t)
            response.scores.extend(_arrays.checked_gains(gains, batch.shape, batch.actions).ravel().tolist())

    def add_arms(self, sets: common_pb2.ArmSets, chosen: Mask) -> None:
        runs, arms = np.divmod(chosen.ravel().nonzero()[0], self.batch.arms)
        _packed.extend(sets, common_pb2.ArmSets.ARMS_FIELD_NUMBER, arms.astype(_packed.FIXED32))
        sets.sizes.extend(np.bincount(runs, minlength=self.batch.runs).tolist())

    def checked_actions(self, choice: Any) -> Actions:
        shape = self.batch.shape
        actions = _arrays.by_run_and_arm(choice, shape, "the choices", masked=0)
        if actions.shape != shape or not np.issubdtype(actions.dtype, np.integer):
            raise TypeError(f"choose must return whole numbers, {shape}, and not {actions.dtype} {actions.shape}")
        for extreme in (actions.min(), actions.max()):
            number_of(int(extreme), self.batch.actions)  # which refuses an unknown one
        return actions

    def checked_choice(self, choice: Any) -> Mask:
        shape = self.batch.shape
        chosen = _arrays.by_run_and_arm(choice, shape, "the choices", masked=False)
        if chosen.shape != shape or chosen.dtype != bool:
            raise TypeError(f"select must return booleans, {shape}, and not {chosen.dtype} {chosen.shape}")
        return chosen

    def cells(self, sets: common_pb2.ArmSets) -> NDArray[np.intp]:
        """Return the cells of each run's arms."""
        if not sets.arms:
            return _NO_CELLS
        arms = _packed.read(sets, common_pb2.ArmSets.ARMS_FIELD_NUMBER, _packed.FIXED32)
        cells: NDArray[np.intp] = self.first_cells.repeat(sets.sizes[:]) + arms
        return cells

    def array(self, cells: NDArray[np.intp], values: Any, dtype: type) -> NDArray[Any]:
        """Return an array of runs × arms that has the values in the cells, and 0 elsewhere."""
        array: NDArray[Any] = np.zeros(self.batch.shape, dtype)
        array.ravel()[cells] = values
        return array

    def add_metrics(self, response: pb.PlayResponse, of_feedback: bool) -> None:
        for i, run in enumerate(self.batch.each):
            if run.reported:
                _messages.add_metrics(response, i, run, of_feedback)
