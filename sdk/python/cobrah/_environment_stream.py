"""A batch of runs on one stream, with an environment object for each."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from . import _messages, _rpc
from ._by_arm import checked_arms, in_order, is_labelled
from ._environment import Episode, World
from ._factory import Factory
from .v1 import common_pb2
from .v1 import environment_pb2 as pb


def make_world(factory: Factory, values: Mapping[str, common_pb2.Value]) -> World:
    options = factory.read_options(values)
    world: World = factory.make(options, options)
    return world


def read_episodes(start: pb.EnvironmentStart) -> list[Episode]:
    return [Episode(start.budget, start.horizon, seed) for seed in start.seeds]


class EnvironmentStream:
    """Answers the requests of one Simulate stream."""

    def __init__(self, factory: Factory) -> None:
        self.factory = factory
        self.members: list[tuple[Episode, Any]] = []  # each with its Environment, which may also have states
        self.current = 0  # the run at work, which a failure is blamed on

    def answer(self, request: pb.SimulateRequest) -> pb.SimulateResponse:
        if request.HasField("start"):
            return self.start(request.start)
        return self.step(request.step)

    def fail(self, error: BaseException) -> pb.SimulateResponse:
        return pb.SimulateResponse(failure=_rpc.failure(error, self.current))

    def start(self, start: pb.EnvironmentStart) -> pb.SimulateResponse:
        self.world = make_world(self.factory, start.options)
        response = pb.SimulateResponse()
        for i, episode in enumerate(read_episodes(start)):
            self.current = i
            environment: Any = self.world.new(episode)
            self.members.append((episode, environment))

            knowledge = _messages.write_knowledge(environment.known(), self.world.arms)
            if self.world.states > 0:
                chains = list(in_order(environment.chains(), self.world.arms, "the chains"))
                knowledge.chains.CopyFrom(_messages.write_chains(chains, self.states(environment)))
            response.knowledge.append(knowledge)
        return response

    def step(self, step: pb.Step) -> pb.SimulateResponse:
        response = pb.SimulateResponse()
        choices = _messages.read_sets(step.played)
        for i, (episode, environment) in enumerate(self.members):
            self.current = i
            if step.HasField("played"):
                played = next(choices)
            else:
                played = sorted(checked_arms(environment.oracle(step.round), self.world.arms))
            self.play(environment, step.round, played, response)
            _messages.add_metrics(response, i, episode)
        return response

    def play(self, environment: Any, t: int, played: Sequence[int], response: pb.SimulateResponse) -> None:
        """Step one environment, and add what came of it to the response."""
        feedback = response.feedback
        has_states = self.world.states > 0
        _messages.add_set(feedback.played, played)

        # A policy sees the states in which arms are played or, with full feedback, those that all arms move to.
        if has_states and not self.world.full_feedback:
            states = self.states(environment)
            feedback.states.extend(int(states[arm]) for arm in played)
        outcomes, reward, expected = environment.step(t, played)
        if has_states and self.world.full_feedback:
            feedback.states.extend(map(int, self.states(environment)))

        observed = sorted(checked_arms(_observed_arms(outcomes), self.world.arms))
        _messages.add_set(feedback.observed, observed)
        feedback.outcomes.extend(float(outcomes[arm]) for arm in observed)
        response.rewards.append(reward)
        response.expected_rewards.append(expected)

    def states(self, environment: Any) -> Any:
        return in_order(environment.states(), self.world.arms, "the states")


def _observed_arms(outcomes: Any) -> Any:
    if is_labelled(outcomes):
        return outcomes.keys()
    if len(outcomes) == 0:
        return ()
    raise TypeError("the outcomes must be a dict, from each arm that is observed to its outcome")
