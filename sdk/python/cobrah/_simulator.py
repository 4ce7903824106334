"""One batch of runs of an environment after another, driven as the host drives it."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, Union

from . import _messages, _packed, _pipe
from ._environment import World
from ._local import Local
from .v1 import common_pb2
from .v1 import environment_pb2 as pb

Source = Union[str, Sequence[Union[str, "os.PathLike[str]"]], Callable[..., World]]
"""An environment's name, its command, or the function that opens its world."""

# For each kind of option: the values that it takes, and the type that they become.
_TYPES: dict[str, tuple[type, type]] = {
    "flag": (bool, bool),
    "integer": (Integral, int),
    "number": (Real, float),
    "text": (str, str),
}

_STEP = pb.SimulateRequest.STEP_FIELD_NUMBER
_ROUND = pb.Step.ROUND_FIELD_NUMBER
_PLAYED = pb.Step.PLAYED_FIELD_NUMBER

# A failure stands in place of all other fields, so its response starts with this byte.
_FAILURE_TAG = _packed.record(pb.SimulateResponse.FAILURE_FIELD_NUMBER, b"")[:1]


class Simulator:
    """One environment with its options set, as an ``_episodes.Simulator``. ``problem`` is what the options give."""

    def __init__(self, source: Source, options: Mapping[str, Any]) -> None:
        self.pipe: _pipe.Pipe | Local
        if callable(source):
            self.pipe = Local(source, options)
            options = self.pipe.options
        else:
            self.plugin = _name_or_command(source)
            self.folder = os.getcwd()  # from which a command is started again
            self.pipe = _pipe.Pipe(self.plugin, self.folder)

        about = common_pb2.About.FromString(self.pipe.call(_pipe.DESCRIBE, b""))
        self.options = _checked_options(about, options)
        self.problem = self._inspect()

    def start(self, budget: int, horizon: int, seeds: Sequence[int]) -> bytes:
        if not self.pipe.is_usable():
            self.pipe.close()
            self.pipe = _pipe.Pipe(self.plugin, self.folder)
            self._inspect()  # the new process checks each round against the problem
        start = pb.EnvironmentStart(options=self.options, budget=budget, horizon=horizon, seeds=seeds)
        return self._simulate(pb.SimulateRequest(start=start).SerializeToString())

    def check_step(self) -> None:
        if self.pipe.is_shared():
            raise RuntimeError("the episode began before a fork; call reset")

    def step(self, t: int, plays: bytes) -> bytes:
        step = _packed.number_record(_ROUND, t) + _packed.record(_PLAYED, plays)
        return self._simulate(_packed.record(_STEP, step))

    def close(self) -> None:
        self.pipe.close()

    def _inspect(self) -> pb.InspectResponse:
        request = pb.InspectRequest(options=self.options)
        answer = self.pipe.call(_pipe.INSPECT, request.SerializeToString())
        problem: pb.InspectResponse = pb.InspectResponse.FromString(answer)
        return problem

    def _simulate(self, request: bytes) -> bytes:
        answer = self.pipe.call(_pipe.SIMULATE, request)
        if answer.startswith(_FAILURE_TAG):
            raise RuntimeError(pb.SimulateResponse.FromString(answer).failure.message)
        return answer


def _name_or_command(source: Any) -> str | list[str]:
    if isinstance(source, str):
        return source
    if not isinstance(source, (list, tuple)) or not source:
        raise TypeError(
            f"{source!r} is no environment; give a name, a command as a list of words, "
            "or a function that returns a cobrah.World"
        )
    return [os.fspath(word) for word in source]


def _checked_options(about: common_pb2.About, given: Mapping[str, Any]) -> dict[str, common_pb2.Value]:
    """Check options as the host would, and fill in the defaults."""
    declared = {option.name: option for option in about.options}
    values = {name: option.default_value for name, option in declared.items()}
    for name, value in given.items():
        if name not in declared:
            raise ValueError(f"{about.name} has no option {name!r}; it has {', '.join(declared)}")
        values[name] = _messages.write_value(_checked_value(declared[name], value))
    return values


def _checked_value(option: common_pb2.Option, given: Any) -> Any:
    if isinstance(given, os.PathLike):
        given = os.fspath(given)
    accepted, wanted = _TYPES[option.default_value.WhichOneof("kind") or "text"]
    if not isinstance(given, accepted):
        raise ValueError(f"{option.name} is {given!r}; it must be of the type {wanted.__name__}")

    value = wanted(given)
    if option.choices and value not in option.choices:
        raise ValueError(f"{option.name} is {value!r}; it must be one of {', '.join(option.choices)}")
    # These are written with `not`, so that NaN fails them.
    if option.HasField("minimum") and not value >= option.minimum:
        raise ValueError(f"{option.name} is {value!r}; it must be at least {option.minimum:g}")
    if option.HasField("maximum") and not value <= option.maximum:
        raise ValueError(f"{option.name} is {value!r}; it must be at most {option.maximum:g}")
    if option.file and value:
        return os.path.abspath(value)
    return value
