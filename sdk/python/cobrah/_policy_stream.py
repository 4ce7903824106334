"""A batch of runs on one stream, with a policy object for each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from . import _messages, _rpc
from ._action import check_methods, checked_choice, checked_gains
from ._by_arm import checked_arms, checked_scores
from ._factory import Factory
from ._policy import Round, Run
from .v1 import policy_pb2 as pb


class PolicyStream:
    """Answers the requests of one Play stream."""

    def __init__(self, factory: Factory, chooses_actions: bool = False) -> None:
        self.factory = factory
        self.chooses_actions = chooses_actions
        self.members: list[tuple[Run, Any]] = []  # each with its Policy or Chooser
        self.warnings = _rpc.Warnings()
        # The run and the round at work, which a failure is blamed on.
        self.current = 0
        self.t = 0

    def answer(self, request: pb.PlayRequest) -> pb.PlayResponse:
        if request.HasField("start"):
            return self.warnings.move_to(self.start(request.start))
        return self.warnings.move_to(self.turn(request.turn))

    def fail(self, error: BaseException) -> pb.PlayResponse:
        return pb.PlayResponse(failure=_rpc.failure(error, self.current, self.t))

    def start(self, start: pb.PolicyStart) -> pb.PlayResponse:
        for i, own in enumerate(start.runs):
            self.current = i
            run = _messages.read_run(start, own, self.factory.read_options(start.options))
            self.warnings.listen_to(run, i)
            policy = self.factory.make(run, run.options)
            check_methods(policy, self.chooses_actions, ["select"], ["choose"])
            self.members.append((run, policy))
        return pb.PlayResponse()

    def turn(self, turn: pb.Turn) -> pb.PlayResponse:
        """Let each policy observe the round before, and then choose."""
        response = pb.PlayResponse()
        has_feedback = turn.HasField("feedback")
        # Each run takes its part off these three.
        rounds = _messages.read_rounds(turn.round - 1, turn.feedback)
        states = iter(turn.feedback.states[:])
        unavailable = _messages.read_sets(turn.unavailable)
        contexts = turn.contexts[:]
        decide = self.choose if self.chooses_actions else self.select
        if turn.round == 1:
            for run, _policy in self.members:
                run._has_absences = turn.HasField("unavailable")

        for i, (run, policy) in enumerate(self.members):
            self.current = i
            run.unavailable = frozenset(next(unavailable, ()))
            if has_feedback:
                finished, run._played = next(rounds)
                self.observe(run, policy, finished, states)
                if run.reported:
                    _messages.add_metrics(response, i, run, of_feedback=True)
            if contexts:
                run.context = _messages.read_side_columns(contexts[i].columns, run.arms)
            elif run.context:
                run.context = {}
            if not turn.observe_only:
                self.t = turn.round
                decide(run, policy, turn, response)
                if run.reported:
                    _messages.add_metrics(response, i, run)

        return pb.PlayResponse() if turn.observe_only else response

    def observe(self, run: Run, policy: Any, finished: Round, states: Iterator[int]) -> None:
        self.t = finished.t
        if run.objective == "enrollment":
            run.enrolled = frozenset(outcome.arm for outcome in finished.outcomes if outcome.value == 1)
        if run.chains:
            run.states = _take_states(run, finished.played, states)
        policy.observe(finished)

    def select(self, run: Run, policy: Any, turn: pb.Turn, response: pb.PlayResponse) -> None:
        chosen = policy.select(self.t)
        _messages.add_set(response.chosen, checked_arms(chosen, run.arms))
        if turn.want_scores:
            scores = getattr(policy, "scores", None)
            if callable(scores):
                response.scores.extend(checked_scores(scores(self.t), run.arms))

    def choose(self, run: Run, policy: Any, turn: pb.Turn, response: pb.PlayResponse) -> None:
        choice = checked_choice(policy.choose(self.t), run.arms, run.actions)
        _messages.add_choice(response.chosen, choice)
        if turn.want_scores and callable(getattr(policy, "gains", None)):
            for row in checked_gains(policy.gains(self.t), run.arms, run.actions):
                response.scores.extend(row)


def _take_states(run: Run, played: Sequence[int], seen: Iterator[int]) -> list[int]:
    """Return the run's states, updated with its part of a feedback's."""
    states = list(run.states)
    seen_arms = range(run.arms) if run.full_feedback else played
    for arm, state in zip(seen_arms, seen):
        states[arm] = state
    return states
