"""A policy as the PolicyService."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from . import _messages, _server
from ._chain import read_chains
from ._option import Option, read_options
from ._policy import BatchPolicy, Knowledge, Outcome, Policy, Round, Run, checked_scores
from .v1 import common_pb2
from .v1 import policy_pb2 as pb


def serve_policy(
    new: Callable[[Run], Policy] | type[BatchPolicy],
    *,
    name: str,
    version: str = "",
    help: str = "",
    options: Sequence[Option] = (),
    models: Sequence[str] = (),
    objectives: Sequence[str] = (),
    needs_full_feedback: bool = False,
    roster: bool = False,
) -> None:
    """Serve the policy that ``new``, usually its class, makes for each run, or a ``BatchPolicy``.

    ``models`` and ``objectives`` list the kinds that it works with; empty means any. ``roster``
    says that it heeds ``run.joined`` and ``run.unavailable``, as ``run.top`` does the latter. Started with
    the arguments ``--listen PATH``, as under a debugger, it waits there for hosts to attach.
    """
    _server.serve(service(new, pb.PolicyServiceDescribeResponse(
        about=_messages.about(new, name, version, help, options),
        models=models, objectives=objectives, needs_full_feedback=needs_full_feedback, roster=roster,
    )))


def service(new: Any, description: pb.PolicyServiceDescribeResponse) -> _server.Service:
    kind: Any = _Batch
    if isinstance(new, type) and issubclass(new, BatchPolicy):
        from ._batch_service import Stream  # only now is NumPy needed
        kind, description.light = Stream, True

    def play(requests: Iterator[pb.PlayRequest], _context: object) -> Iterator[pb.PlayResponse]:
        batch: _Batch = kind(new)
        return _messages.replies(
            lambda request: batch.start(request.start) if request.HasField("start") else batch.turn(request.turn),
            lambda error: pb.PlayResponse(failure=_messages.failure(batch.current, error, batch.t)),
            requests,
        )

    return "cobrah.v1.PolicyService", {
        "Describe": _messages.unary(lambda _request, _context: description, pb.PolicyServiceDescribeRequest),
        "Play": _messages.stream(play, pb.PlayRequest),
    }


class _Batch:
    """The policies of one stream. ``current`` is the one at work, on round ``t``."""

    def __init__(self, new: Callable[[Run], Policy]) -> None:
        self.new = new
        self.members: list[tuple[Run, Policy]] = []
        self.current = self.t = 0

    def start(self, start: pb.PolicyStart) -> pb.PlayResponse:
        for self.current, own in enumerate(start.runs):
            run = read_run(start, own)
            self.members.append((run, self.new(run)))
        return pb.PlayResponse()

    def turn(self, turn: pb.Turn) -> pb.PlayResponse:
        response, rounds = pb.PlayResponse(), read_rounds(turn.round - 1, turn.feedback)
        states = iter(turn.feedback.states[:])
        away = iter(_messages.split(turn.unavailable.arms[:], turn.unavailable.sizes))
        for self.current, (run, policy) in enumerate(self.members):
            run.unavailable = frozenset(next(away, ()))
            if turn.HasField("feedback"):
                finished = next(rounds)
                if run.objective == "enrollment":
                    run.enrolled = frozenset(o.arm for o in finished.outcomes if o.value == 1)
                if run.chains:
                    run.states = _states(run, finished.played, states)
                self.t = finished.t
                policy.observe(finished)
                if run.reported:
                    _messages.add_metrics(response, self.current, run, of_feedback=True)
            self.t = turn.round
            if not turn.observe_only:
                _messages.add_set(response.chosen, _messages.checked_arms(policy.select(turn.round), run.arms))
                if turn.want_scores and callable(scores := getattr(policy, "scores", None)):
                    response.scores.extend(checked_scores(scores(turn.round), run.arms))
            if run.reported:
                _messages.add_metrics(response, self.current, run)
        return pb.PlayResponse() if turn.observe_only else response


def read_run(start: pb.PolicyStart, own: pb.PolicyRun) -> Run:
    setting, chains = start.setting, own.knowledge.chains
    return Run(
        setting.arms, start.budget, start.horizon, read_options(start.options), own.seed,
        setting.full_feedback, setting.model, setting.objective, read_knowledge(own.knowledge),
        chains=read_chains(chains), states=list(chains.first_states), joined=list(own.joined),
    )


def read_knowledge(knowledge: common_pb2.Knowledge) -> Knowledge:
    return Knowledge(_columns(knowledge.model), _columns(knowledge.objective))


def _columns(columns: Mapping[str, common_pb2.Column]) -> dict[str, list[float]]:
    return {name: list(column.values) for name, column in columns.items()}


def _states(run: Run, played: Sequence[int], seen: Iterator[int]) -> list[int]:
    """Take the run's part off a feedback's states."""
    states = list(run.states)
    for arm, state in zip(range(run.arms) if run.full_feedback else played, seen):
        states[arm] = state
    return states


def read_rounds(t: int, feedback: common_pb2.Feedback) -> Iterator[Round]:
    seen = feedback.observed if feedback.HasField("observed") else feedback.played
    for played, observed, values in zip(
        _messages.split(feedback.played.arms[:], feedback.played.sizes),
        _messages.split(seen.arms[:], seen.sizes),
        _messages.split(feedback.outcomes[:], seen.sizes),
    ):
        yield Round(t, played, list(map(Outcome, observed, values, map(set(played).__contains__, observed))))
