"""A policy as the PolicyService and the TrainingService."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from . import _inputs, _rpc, _server, _training_stream
from ._caller import Caller
from ._factory import Factory
from ._option import Option
from ._policy import BatchPolicy, Chooser, Policy
from ._policy_stream import PolicyStream
from .v1 import policy_pb2 as pb


def serve_policy(
    new: Callable[..., Policy | Chooser] | type[BatchPolicy],
    *,
    name: str,
    version: str = "",
    help: str = "",
    options: Sequence[Option] = (),
    models: Sequence[str] = (),
    objectives: Sequence[str] = (),
    needs_full_feedback: bool = False,
    roster: bool = False,
    chooses_actions: bool = False,
) -> None:
    """Serve the policy that ``new``, usually its class, makes for each run, or a ``BatchPolicy``.

    ``new`` gets the run, and by name each option that it has a parameter for. A class with a static or class method
    ``train(training)`` can be trained.
    ``models`` and ``objectives`` list the kinds that it works with; empty means any. ``roster``
    says that it heeds ``run.joined`` and ``run.unavailable``, as ``run.top`` does the latter. ``chooses_actions``
    says that it is a ``Chooser``, as does an attribute of that name that is true. Started with
    the arguments ``--listen PATH``, as under a debugger, it waits there for hosts to attach.
    """
    about = _rpc.about(new, name, version, help, options)
    about.sources.extend(_inputs.take_sources(new))
    description = pb.PolicyServiceDescribeResponse(
        about=about,
        models=models,
        objectives=objectives,
        needs_full_feedback=needs_full_feedback,
        roster=roster,
        chooses_actions=chooses_actions,
    )
    _server.serve(*services(Factory(new), description, Caller()))


def services(factory: Factory, description: pb.PolicyServiceDescribeResponse, caller: Caller) -> list[_rpc.Service]:
    if getattr(factory.code, "chooses_actions", False) is True:
        description.chooses_actions = True
    new_stream: Callable[[], _rpc.Stream] = partial(PolicyStream, factory, description.chooses_actions)
    if isinstance(factory.code, type) and issubclass(factory.code, BatchPolicy):
        from ._batch_stream import BatchStream  # only now is NumPy needed
        new_stream = partial(BatchStream, factory, description.chooses_actions)
        description.light = True
    description.trains = _training_stream.can_train(factory.code)

    def describe(_request: object, _context: object) -> pb.PolicyServiceDescribeResponse:
        return description

    playing = _rpc.Service("cobrah.v1.PolicyService", {
        "Describe": _rpc.unary_handler(describe, pb.PolicyServiceDescribeRequest),
        "Play": _rpc.stream_handler(new_stream, pb.PlayRequest, caller.for_policies()),
    })
    training = _rpc.Service("cobrah.v1.TrainingService", {"Train": _training_stream.handler(factory, caller)})
    return [playing, training]
