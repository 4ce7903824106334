"""An environment as the EnvironmentService."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import grpc

from . import _given, _inputs, _rpc, _server
from ._action import checked_actions
from ._caller import Caller
from ._environment import World
from ._environment_stream import EnvironmentStream, make_world, read_episodes
from ._factory import Factory
from ._option import Option
from .v1 import common_pb2
from .v1 import environment_pb2 as pb


def serve_environment(
    open_world: Callable[..., World],
    *,
    name: str,
    version: str = "",
    help: str = "",
    options: Sequence[Option] = (),
) -> None:
    """Serve the environment that ``open_world`` makes from the options.

    It gets them all as its first argument, and by name each that it has a parameter for.
    A ``ValueError`` or ``OSError`` from it reaches the user as wrong input. Started with the
    arguments ``--listen PATH``, as under a debugger, it waits there for hosts to attach.
    """
    about = _rpc.about(open_world, name, version, help, options)
    about.sources.extend(_inputs.take_sources(open_world))
    _server.serve(service(Factory(open_world), about, Caller()))


def service(factory: Factory, about: common_pb2.About, caller: Caller) -> _rpc.Service:
    open_world = partial(make_world, factory)

    def describe(_request: object, _context: object) -> pb.EnvironmentServiceDescribeResponse:
        return pb.EnvironmentServiceDescribeResponse(about=about)

    def inspect(request: pb.InspectRequest, context: Any) -> pb.InspectResponse:
        try:
            world = caller.call(partial(open_world, request.options))
            problem = write_world(world)
        except (ValueError, OSError) as error:
            context.abort(grpc.StatusCode.INVALID_ARGUMENT, str(error))
        return problem

    def bound(request: pb.BoundRequest, _context: object) -> pb.BoundResponse:
        return caller.call(partial(_bounds, factory, request.start))

    return _rpc.Service("cobrah.v1.EnvironmentService", {
        "Describe": _rpc.unary_handler(describe, pb.EnvironmentServiceDescribeRequest),
        "Inspect": _rpc.unary_handler(inspect, pb.InspectRequest),
        "Bound": _rpc.unary_handler(bound, pb.BoundRequest),
        "Simulate": _rpc.stream_handler(partial(EnvironmentStream, open_world), pb.SimulateRequest, caller),
    })


def write_world(world: World) -> pb.InspectResponse:
    setting = common_pb2.Setting(
        arms=world.arms,
        full_feedback=world.full_feedback,
        model=world.model,
        objective=world.objective,
    )
    for action in checked_actions(world.actions):
        setting.actions.add(name=action.name, cost=int(action.cost))
    if world.outcome_range is not None:
        least, greatest = _given.outcome_range(world.outcome_range)
        setting.outcome_range.CopyFrom(common_pb2.Range(minimum=least, maximum=greatest))
    headcount = None
    if world.headcount is not None:
        headcount = pb.Headcount(**world.headcount._asdict())
    return pb.InspectResponse(
        setting=setting,
        oracle=world.oracle,
        note=world.note,
        has_bound=world.bound is not None,
        oracle_ignores_seed=world.oracle_ignores_seed,
        bound_ignores_seed=world.bound_ignores_seed,
        pays_at_rest=world.pays_at_rest,
        states=world.states,
        ids=map(str, world.ids),
        warnings=_warnings(world),
        headcount=headcount,
        arm_bytes=int(world.arm_bytes),
        host_solves=world.host_solves,
    )


def _warnings(world: World) -> list[str]:
    warnings = [world.warnings] if isinstance(world.warnings, str) else list(world.warnings)
    if world.model in ("markov", "markov-hidden") and world.states == 0:
        warnings.append(f"its model is {world.model}, but its World has no `states`, so policies are told no chains")
    return warnings


def _bounds(factory: Factory, start: pb.EnvironmentStart) -> pb.BoundResponse:
    world = make_world(factory, start.options)
    response = pb.BoundResponse()
    if world.bound is not None:
        response.bounds.extend([world.bound(episode) for episode in read_episodes(start, world)])
    _inputs.Cursor().add_new_to(response)
    return response
