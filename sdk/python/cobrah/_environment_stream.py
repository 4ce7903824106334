"""A batch of runs on one stream, with an environment object for each."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Collection, Mapping
from typing import Any

from . import _given, _messages, _rpc
from ._action import ONE_PLAY, checked_choice
from ._by_arm import checked_arms, in_order, is_labelled
from ._environment import Episode, World
from ._factory import Factory, can_take
from .v1 import common_pb2
from .v1 import environment_pb2 as pb

# The methods by which an environment may tell a policy or the host more, with their parameters.
_SIDE_METHODS = {"features": (), "context": ("t",), "unavailable": ("t",), "hidden_features": (), "outcome_totals": ()}
_FOR_THE_HOST = ("hidden_features", "outcome_totals")


def make_world(factory: Factory, values: Mapping[str, common_pb2.Value]) -> World:
    options = factory.read_options(values)
    world: World = factory.make(options, options)
    return world


def read_episodes(start: pb.EnvironmentStart, world: World) -> list[Episode]:
    return [Episode(start.budget, start.horizon, seed, world.actions or ONE_PLAY) for seed in start.seeds]


class EnvironmentStream:
    """Answers the requests of one Simulate stream. ``open_world`` gives the world of some options."""

    def __init__(self, open_world: Callable[[Mapping[str, common_pb2.Value]], World]) -> None:
        self.open_world = open_world
        self.members: list[tuple[Episode, Any]] = []  # each with its Environment, which may have further methods
        self.side_methods: set[str] = set()  # those that the environments have
        self.current = 0  # the run at work, which a failure is blamed on

    def answer(self, request: pb.SimulateRequest) -> pb.SimulateResponse:
        if request.HasField("start"):
            return self.start(request.start)
        return self.step(request.step)

    def fail(self, error: BaseException) -> pb.SimulateResponse:
        return pb.SimulateResponse(failure=_rpc.failure(error, self.current))

    def start(self, start: pb.EnvironmentStart) -> pb.SimulateResponse:
        self.world = self.open_world(start.options)
        response = pb.SimulateResponse()
        for i, episode in enumerate(read_episodes(start, self.world)):
            self.current = i
            episode._is_in_step = False
            environment: Any = self.world.new(episode)
            self.members.append((episode, environment))
            self.side_methods = {name for name in _SIDE_METHODS if _has_side_method(environment, name)}

            response.knowledge.append(self.knowledge(environment))
            response.no_oracle = not callable(getattr(environment, "oracle", None))
            response.has_outcome_totals = "outcome_totals" in self.side_methods
            if "hidden_features" in self.side_methods:
                hidden = _given.features(environment.hidden_features(), self.world.arms, "hidden_features")
                _messages.add_columns(response.hidden_features.add().columns, hidden)
            self.announce(environment, 1, response)
        return response

    def knowledge(self, environment: Any) -> common_pb2.Knowledge:
        arms = self.world.arms
        knowledge = _messages.write_knowledge(environment.known(), arms)
        if self.world.states > 0:
            chains = list(in_order(environment.chains(), arms, "the chains"))
            knowledge.chains.CopyFrom(_messages.write_chains(chains, self.states(environment)))
        if "features" in self.side_methods:
            _messages.add_columns(knowledge.features, _given.features(environment.features(), arms))
        return knowledge

    def announce(self, environment: Any, t: int, response: pb.SimulateResponse) -> None:
        """Add to the response what an environment's policy is told before round ``t``."""
        arms = self.world.arms
        if "context" in self.side_methods:
            _messages.add_columns(response.contexts.add().columns, _given.context(environment.context(t), arms))
        if "unavailable" in self.side_methods:
            _messages.add_set(response.unavailable, _given.unavailable(environment.unavailable(t), arms))

    def step(self, step: pb.Step) -> pb.SimulateResponse:
        response = pb.SimulateResponse()
        choices = _messages.read_choices(step.played)
        for i, (episode, environment) in enumerate(self.members):
            self.current = i
            if step.HasField("played"):
                episode._chosen = next(choices)
                chosen = list(episode._chosen)
            else:
                chosen, episode._chosen = self.ask_oracle(environment, step.round)
            self.play(episode, environment, step.round, chosen, response)
            if self.side_methods and step.round < episode.horizon:
                self.announce(environment, step.round + 1, response)
            if "outcome_totals" in self.side_methods and step.round == episode.horizon:
                response.outcome_totals.add(values=_given.outcome_totals(environment.outcome_totals(), self.world.arms))
            _messages.add_metrics(response, i, episode)

        refusals = [episode._refused for episode, _environment in self.members]
        if any(refused is not None for refused in refusals):
            for refused in refusals:
                _messages.add_set(response.refused, sorted(refused or ()))
        return response

    def ask_oracle(self, environment: Any, t: int) -> tuple[list[int], dict[int, int]]:
        """Return its arms in rising order, with any repeat for the host to refuse, and the action of each."""
        world = self.world
        if world.actions:
            choice = checked_choice(environment.oracle(t), world.arms, world.actions)
            return list(choice), choice
        played = sorted(checked_arms(environment.oracle(t), world.arms))
        return played, dict.fromkeys(played, 1)

    def play(
        self, episode: Episode, environment: Any, t: int, chosen: list[int], response: pb.SimulateResponse
    ) -> None:
        """Step one environment, and add what came of it to the response."""
        world = self.world
        feedback = response.feedback
        has_states = world.states > 0

        # A policy sees the states in which arms are played or, with full feedback, those that all arms move to.
        states_before = {}
        if has_states and not world.full_feedback:
            states = self.states(environment)
            states_before = {arm: int(states[arm]) for arm in chosen}

        handed = list(chosen)
        episode._refused = None
        episode._is_in_step = True
        outcomes, reward, expected = environment.step(t, handed)
        episode._is_in_step = False
        refused: Collection[int] = episode._refused or ()
        played = [arm for arm in chosen if arm not in refused]
        if handed not in (chosen, played) and not is_labelled(outcomes):
            raise ValueError("step changed the list of played arms, so its outcomes must be a dict by arm")

        _messages.add_set(feedback.played, played)
        if world.actions:
            feedback.played.actions.extend(map(episode.action, played))
        if has_states and world.full_feedback:
            feedback.states.extend(map(int, self.states(environment)))
        elif has_states:
            feedback.states.extend(states_before[arm] for arm in played)

        observed, values = _given.outcomes(outcomes, played, world.arms, world.full_feedback, refused)
        _messages.add_set(feedback.observed, observed)
        feedback.outcomes.extend(values)
        response.rewards.append(reward)
        response.expected_rewards.append(expected)

    def states(self, environment: Any) -> Any:
        return in_order(environment.states(), self.world.arms, "the states")


def _has_side_method(environment: Any, name: str) -> bool:
    """Report whether an environment has one of ``_SIDE_METHODS``.

    Anything else of that name is the author's own, and may be hidden from policies. If it looks like a slip, they
    are warned.
    """
    member = getattr(environment, name, None)
    parameters = _SIDE_METHODS[name]
    if callable(member) and can_take(member, parameters):
        return True
    if name in _FOR_THE_HOST:  # a measure that needs the method says so
        return False
    if callable(member) or is_labelled(member):
        signature = ", ".join(["self", *parameters])
        warnings.warn(f"policies are not told {type(environment).__name__}.{name}: it is no method {name}({signature})")
    return False
