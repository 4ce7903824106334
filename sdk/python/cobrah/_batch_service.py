"""A BatchPolicy on one stream."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from google.protobuf.wrappers_pb2 import BytesValue

from . import _messages
from ._policy_service import read_run
from .batch import Batch, Rounds
from .v1 import common_pb2
from .v1 import policy_pb2 as pb

_NOWHERE = np.zeros(0, np.intp)


def _tail(message: Any, dtype: str, count: int) -> Any:
    """Return a message's last field, which is packed. Its bytes are an array already, and far quicker to read."""
    data = message.SerializeToString()
    return np.frombuffer(data, dtype, count, len(data) - count * np.dtype(dtype).itemsize)


class Stream:
    current = 2**32 - 1  # no one run is to blame, so the host tries each alone
    t = 0

    def __init__(self, new: Callable[[Batch], Any]) -> None:
        self.new = new

    def start(self, start: pb.PolicyStart) -> pb.PlayResponse:
        self.batch = Batch([read_run(start, own) for own in start.runs])
        self.starts = np.arange(self.batch.runs) * self.batch.arms
        self.policy = self.new(self.batch)
        return pb.PlayResponse()

    def cells(self, sets: common_pb2.ArmSets) -> Any:
        """Return the places of each run's arms in a flat array of runs × arms."""
        return self.starts.repeat(sets.sizes[:]) + _tail(sets, "<u4", len(sets.arms)) if sets.arms else _NOWHERE

    def spread(self, cells: Any, values: Any, kind: type) -> Any:
        array: Any = np.zeros(self.batch.shape, kind)
        array.ravel()[cells] = values
        return array

    def observe(self, feedback: common_pb2.Feedback) -> None:
        batch, cells = self.batch, self.cells(feedback.played)
        played = self.spread(cells, True, bool)
        if feedback.HasField("observed"):
            cells = self.cells(feedback.observed)
        observed = self.spread(cells, True, bool)
        if feedback.states:
            batch.states = batch.states.copy()
            batch.states[played | batch.full_feedback] = feedback.states[:]
            feedback.ClearField("states")
        outcomes = self.spread(cells, _tail(feedback, "<f8", len(feedback.outcomes)), float)
        if batch.objective == "enrollment":
            batch.enrolled = outcomes == 1
        self.policy.observe(Rounds(self.t, played, observed, outcomes))

    def turn(self, turn: pb.Turn) -> pb.PlayResponse:
        batch, response = self.batch, pb.PlayResponse()
        turn.DiscardUnknownFields()  # they would follow the last field
        batch.unavailable = self.spread(self.cells(turn.unavailable), True, bool)
        if turn.HasField("feedback"):
            self.t = batch.t = turn.round - 1
            self.observe(turn.feedback)
            self.add_metrics(response, True)
        self.t = batch.t = turn.round
        if turn.observe_only:
            return pb.PlayResponse()
        if hasattr(self.policy, "select"):
            scores, chosen = None, np.asarray(self.policy.select(self.t))
        else:
            scores = self.policy.scores(self.t)
            chosen = batch.top(scores)
        if chosen.shape != batch.shape or chosen.dtype != bool:
            raise TypeError(f"select must return booleans, {batch.shape}, and not {chosen.dtype} {chosen.shape}")
        runs, numbers = np.divmod(chosen.ravel().nonzero()[0], batch.arms)
        arms = BytesValue(value=numbers.astype("<u4").tobytes()).SerializeToString()
        response.chosen.MergeFromString(b"\x12" + arms[1:] if arms else b"")  # the same bytes, as field 2
        response.chosen.sizes.extend(np.bincount(runs, minlength=batch.runs).tolist())
        if turn.want_scores and hasattr(self.policy, "scores"):
            scores = self.policy.scores(self.t) if scores is None else scores
            response.scores.extend(batch._checked(scores).ravel().tolist())
        self.add_metrics(response, False)
        return response

    def add_metrics(self, response: pb.PlayResponse, of_feedback: bool) -> None:
        for i, run in enumerate(self.batch.each):
            if run.reported:
                _messages.add_metrics(response, i, run, of_feedback)
