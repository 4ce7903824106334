"""An environment's function, called in this process for ``cobrah.gym``. It stands in for a ``_pipe.Pipe``."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Mapping
from typing import Any

from . import _messages, _pipe, _rpc
from ._attach import to_json
from ._entry import Entry
from ._environment import World
from ._environment_service import write_world
from ._environment_stream import EnvironmentStream, make_world
from ._policy import Round
from .v1 import common_pb2
from .v1 import environment_pb2 as pb


class Local:
    """Takes options as ``cobrah.run`` does, and checks each round as the host would. Exceptions pass through."""

    def __init__(self, open_world: Callable[..., World], options: Mapping[str, Any]) -> None:
        self.entry = Entry(open_world, {"with": json.loads(to_json(options))}, is_policy=False)
        self.options: Mapping[str, Any] = self.entry.fields["with"]  # as they must travel

    def is_usable(self) -> bool:
        return True

    def is_shared(self) -> bool:
        return False

    def close(self) -> None:
        """Do nothing, as there is no process to end."""

    def call(self, kind: bytes, request: bytes) -> bytes:
        answer: bytes = self.answer(kind, request).SerializeToString()
        return answer

    def answer(self, kind: bytes, request: bytes) -> Any:
        if kind == _pipe.DESCRIBE:
            return _rpc.about(self.entry.code, self.entry.name, "", "", self.entry.options)
        if kind == _pipe.INSPECT:
            self.world = make_world(self.entry, pb.InspectRequest.FromString(request).options)
            problem = write_world(self.world)
            self.setting = problem.setting
            return problem
        simulate = pb.SimulateRequest.FromString(request)
        if simulate.HasField("start"):
            return self.start(simulate.start)
        return self.step(simulate.step)

    def start(self, start: pb.EnvironmentStart) -> pb.SimulateResponse:
        self.horizon = start.horizon
        self.stream = EnvironmentStream(lambda _options: self.world)  # which is opened once for all episodes
        response = self.stream.start(start)
        if self.world.host_solves and self.world.model == "markov-hidden":
            for knowledge in response.knowledge:
                knowledge.chains.ClearField("transitions")
        return response

    def step(self, step: pb.Step) -> pb.SimulateResponse:
        response = self.stream.step(step)
        if not all(map(math.isfinite, [*response.rewards, *response.expected_rewards])):
            raise ValueError(f"round {step.round}: the reward and its expectation must be finite")
        for finished, _plays in _messages.read_rounds(step.round, response.feedback):
            _check_outcomes(finished, self.setting)
        if step.round == self.horizon:
            self.entry.check_options_were_read()
        return response


def _check_outcomes(finished: Round, setting: common_pb2.Setting) -> None:
    t = finished.t
    ends = setting.outcome_range
    for arm, outcome, was_played in finished.outcomes:
        if not math.isfinite(outcome):
            raise ValueError(f"round {t}: the outcome of arm {arm} is {outcome}")
        if setting.HasField("outcome_range") and not ends.minimum <= outcome <= ends.maximum:
            raise ValueError(f"round {t}: the outcome of arm {arm} is {outcome}, which is outside outcome_range")
        if not was_played and not setting.full_feedback:
            raise ValueError(f"round {t}: arm {arm} has an outcome, but was not played, and feedback is not full")
