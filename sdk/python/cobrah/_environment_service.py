"""An environment as the EnvironmentService."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import grpc

from . import _inputs, _messages, _server, _thread
from ._chain import write_chains
from ._environment import Environment, Episode, Result, World
from ._option import Option, Options, read_options
from .v1 import common_pb2
from .v1 import environment_pb2 as pb


def serve_environment(
    open_world: Callable[[Options], World],
    *,
    name: str,
    version: str = "",
    help: str = "",
    options: Sequence[Option] = (),
) -> None:
    """Serve the environment that ``open_world`` makes from the options.

    A ``ValueError`` or ``OSError`` from it reaches the user as wrong input. Started with the
    arguments ``--listen PATH``, as under a debugger, it waits there for hosts to attach.
    """
    _server.serve(service(open_world, _messages.about(open_world, name, version, help, options)))


def service(open_world: Callable[[Options], World], about: common_pb2.About) -> _server.Service:
    description = pb.EnvironmentServiceDescribeResponse(about=about)

    def inspect(request: pb.InspectRequest, context: Any) -> pb.InspectResponse:
        try:
            world = _thread.call(open_world, read_options(request.options))
        except (ValueError, OSError) as error:
            context.abort(grpc.StatusCode.INVALID_ARGUMENT, str(error))
        setting = common_pb2.Setting(
            arms=world.arms, full_feedback=world.full_feedback, model=world.model, objective=world.objective
        )
        return pb.InspectResponse(
            setting=setting, oracle=world.oracle, note=world.note, has_bound=world.bound is not None,
            oracle_ignores_seed=world.oracle_ignores_seed, bound_ignores_seed=world.bound_ignores_seed,
            pays_at_rest=world.pays_at_rest, states=world.states, ids=map(str, world.ids),
        )

    def bounds(start: pb.EnvironmentStart) -> pb.BoundResponse:
        of = open_world(read_options(start.options)).bound
        response = pb.BoundResponse(bounds=map(of, _episodes(start)) if of else ())
        _inputs.Cursor().fill(response)
        return response

    def simulate(requests: Iterator[pb.SimulateRequest], _context: object) -> Iterator[pb.SimulateResponse]:
        batch = _Batch(open_world)
        return _messages.replies(
            lambda request: batch.start(request.start) if request.HasField("start") else batch.step(request.step),
            lambda error: pb.SimulateResponse(failure=_messages.failure(batch.current, error)),
            requests,
        )

    return "cobrah.v1.EnvironmentService", {
        "Describe": _messages.unary(lambda _request, _context: description, pb.EnvironmentServiceDescribeRequest),
        "Inspect": _messages.unary(inspect, pb.InspectRequest),
        "Bound": _messages.unary(lambda request, _context: _thread.call(bounds, request.start), pb.BoundRequest),
        "Simulate": _messages.stream(simulate, pb.SimulateRequest),
    }


class _Batch:
    """The environments of one stream. ``current`` is the one at work."""

    def __init__(self, open_world: Callable[[Options], World]) -> None:
        self.open_world = open_world
        self.members: list[Environment] = []
        self.episodes: list[Episode] = []
        self.current = self.arms = 0
        self.full = self.stateful = False

    def start(self, start: pb.EnvironmentStart) -> pb.SimulateResponse:
        world, response = self.open_world(read_options(start.options)), pb.SimulateResponse()
        self.arms, self.full, self.stateful = world.arms, world.full_feedback, world.states > 0
        self.episodes = _episodes(start)
        for self.current, episode in enumerate(self.episodes):
            self.members.append(world.new(episode))
            known = self.members[-1].known()
            response.knowledge.add(model=_columns(known.model), objective=_columns(known.objective))
            if self.stateful:
                member: Any = self.members[-1]
                response.knowledge[-1].chains.CopyFrom(write_chains(list(member.chains()), member.states()))
        return response

    def step(self, step: pb.Step) -> pb.SimulateResponse:
        response, given = pb.SimulateResponse(), _messages.split(step.played.arms, step.played.sizes)
        for self.current, environment in enumerate(self.members):
            if step.HasField("played"):
                played = next(given)
            else:
                played = sorted(_messages.checked_arms(environment.oracle(step.round), self.arms))
            _messages.add_set(response.feedback.played, played)
            outcomes, reward, expected = self.play(environment, step.round, played, response.feedback)
            observed = sorted(_messages.checked_arms(outcomes, self.arms))
            _messages.add_set(response.feedback.observed, observed)
            response.feedback.outcomes.extend(float(outcomes[arm]) for arm in observed)
            response.rewards.append(reward)
            response.expected_rewards.append(expected)
            _messages.add_metrics(response, self.current, self.episodes[self.current])
        return response

    def play(self, environment: Any, t: int, played: Sequence[int], feedback: common_pb2.Feedback) -> Result:
        """Step one environment, and add the states that its policy sees to the feedback."""
        if self.stateful and not self.full:
            states = environment.states()
            feedback.states.extend(int(states[arm]) for arm in played)
        result: Result = environment.step(t, played)
        if self.stateful and self.full:
            feedback.states.extend(map(int, environment.states()))
        return result


def _episodes(start: pb.EnvironmentStart) -> list[Episode]:
    return [Episode(start.budget, start.horizon, seed) for seed in start.seeds]


def _columns(values: Mapping[str, Sequence[float]]) -> dict[str, common_pb2.Column]:
    return {name: common_pb2.Column(values=column) for name, column in values.items()}
