"""A bundled environment in a process of its own, driven as the host drives it."""

from __future__ import annotations

import os
import struct
import subprocess
import weakref
from collections.abc import Mapping
from contextlib import suppress
from numbers import Integral, Real
from typing import Any

from ._option import Option, write_option
from ._run import host
from .v1 import common_pb2
from .v1 import environment_pb2 as pb

_HEAD = struct.Struct("<cI")  # a message's kind and size


def _end(process: subprocess.Popen[bytes], owner: int) -> None:
    if os.getpid() == owner:  # a fork's copy must leave it running
        process.kill()
        process.communicate()


def _value(option: common_pb2.Option, given: Any) -> common_pb2.Value:
    """Check a value as the host would."""
    kind = option.default_value.WhichOneof("kind")
    given = os.fspath(given) if isinstance(given, os.PathLike) else given
    wanted, convert = {"flag": (bool, bool), "integer": (Integral, int), "number": (Real, float)}.get(
        kind or "", (str, str)
    )
    if not isinstance(given, wanted):
        raise ValueError(f"{option.name} is {given!r}; it must be of the type {convert.__name__}")
    value: Any = convert(given)
    if option.choices and value not in option.choices:
        raise ValueError(f"{option.name} is {value!r}; it must be one of {', '.join(option.choices)}")
    if option.HasField("minimum") and not value >= option.minimum:
        raise ValueError(f"{option.name} is {value!r}; it must be at least {option.minimum:g}")
    if option.HasField("maximum") and not value <= option.maximum:
        raise ValueError(f"{option.name} is {value!r}; it must be at most {option.maximum:g}")
    return write_option(Option("", os.path.abspath(value) if option.file and value else value)).default_value


class Served:
    """One environment with its options set. It ends with ``close``, or with this process."""

    def __init__(self, name: str, options: Mapping[str, Any]) -> None:
        self.process: Any = subprocess.Popen(
            [host(), "serve", "--pipe", name], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE
        )
        self.close = weakref.finalize(self, _end, self.process, os.getpid())
        about = self.call(b"D", pb.EnvironmentServiceDescribeRequest(), common_pb2.About)
        declared = {option.name: option for option in about.options}
        for key in options.keys() - declared.keys():
            raise ValueError(f"{name} has no option {key!r}; it has {', '.join(declared)}")
        self.options = {
            key: _value(option, options[key]) if key in options else option.default_value
            for key, option in declared.items()
        }
        self.problem = self.call(b"I", pb.InspectRequest(options=self.options), pb.InspectResponse)

    def call(self, kind: bytes, request: Any, response: Any) -> Any:
        data = request.SerializeToString()
        with suppress(BrokenPipeError):  # its last words say why
            self.process.stdin.write(_HEAD.pack(kind, len(data)) + data)
            self.process.stdin.flush()
        if len(head := self.process.stdout.read(_HEAD.size)) < _HEAD.size:
            raise ValueError(self.process.stderr.read().decode().strip().removeprefix("cobrah: "))
        kind, size = _HEAD.unpack(head)
        data = self.process.stdout.read(size)
        if kind == b"E":
            raise ValueError(data.decode())
        return response.FromString(data)

    def start(self, budget: int, horizon: int, seed: int) -> common_pb2.Knowledge:
        """Start a run, in place of any earlier one."""
        start = pb.EnvironmentStart(options=self.options, budget=budget, horizon=horizon, seeds=[seed])
        knowledge: common_pb2.Knowledge = self.ask(pb.SimulateRequest(start=start)).knowledge[0]
        return knowledge

    def step(self, t: int, played: list[int]) -> pb.SimulateResponse:
        step = pb.Step(round=t, played=common_pb2.ArmSets(sizes=[len(played)], arms=played))
        return self.ask(pb.SimulateRequest(step=step))

    def ask(self, request: pb.SimulateRequest) -> pb.SimulateResponse:
        response: pb.SimulateResponse = self.call(b"S", request, pb.SimulateResponse)
        if response.HasField("failure"):
            raise RuntimeError(response.failure.message)
        return response
