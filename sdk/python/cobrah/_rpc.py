"""What the services share in answering the host."""

from __future__ import annotations

import os
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from types import TracebackType
from typing import Any, NamedTuple, Protocol, TypeVar

import grpc

from . import _inputs, _messages
from ._caller import Caller
from ._option import Option
from ._policy import Run
from .v1 import common_pb2, policy_pb2

_Response = TypeVar("_Response", policy_pb2.PlayResponse, policy_pb2.TrainResponse)

_SDK_FOLDER = os.path.dirname(__file__)

# By round 2 each of the author's methods has run. So a file that was only looked for in order to be written, such as a
# log, is by then known to be no input.
_FIRST_ROUND_WITH_INPUTS = 2


class Service(NamedTuple):
    """A gRPC service's name, and its handlers by the names of their methods."""

    name: str
    handlers: Mapping[str, Any]


class Stream(Protocol):
    """The runs of one batch. The host sends a start, and then a request for each round."""

    def answer(self, request: Any, /) -> Any:
        """Return the response to a request."""

    def fail(self, error: BaseException, /) -> Any:
        """Return the response that blames an exception on the run that was at work."""


class Warnings:
    """Gathers the warnings of a batch's runs until they are sent."""

    def __init__(self) -> None:
        self.unsent: list[tuple[int, str]] = []

    def listen_to(self, run: Run, place: int) -> None:
        run._on_warning = partial(self.add, place)

    def add(self, place: int, message: str) -> None:
        self.unsent.append((place, message))

    def move_to(self, response: _Response) -> _Response:
        for place, message in self.unsent:
            response.warnings.add(run=place, message=_valid_utf8(message))
        self.unsent.clear()
        return response


def unary_handler(method: Callable[..., Any], request_type: Any) -> Any:
    return grpc.unary_unary_rpc_method_handler(method, request_type.FromString, _serialize)


def stream_handler(new_stream: Callable[[], Stream], request_type: Any, caller: Caller) -> Any:
    """Return a handler that answers each request of a stream, until one fails."""

    def method(requests: Iterator[Any], _context: object) -> Iterator[Any]:
        stream = new_stream()
        inputs = _inputs.Cursor()
        first_round_with_inputs = _FIRST_ROUND_WITH_INPUTS
        for t, request in enumerate(requests):  # the start counts as round 0
            if t == 0:
                first_round_with_inputs = min(first_round_with_inputs, request.start.horizon)
            try:
                response = caller.call(partial(stream.answer, request))
            except BaseException as error:  # sys.exit() would end only this thread
                yield stream.fail(error)
                return
            if t >= first_round_with_inputs:
                inputs.add_new_to(response)
            yield response

    return grpc.stream_stream_rpc_method_handler(method, request_type.FromString, _serialize)


def _serialize(message: Any) -> Any:
    return message.SerializeToString()


def about(code: object, name: str, version: str, help: str, options: Sequence[Option]) -> common_pb2.About:
    """Describe a plugin. Its help is by default the first line of its code's docstring."""
    docstring = (code.__doc__ or "").strip()
    return common_pb2.About(
        name=name,
        version=version,
        help=help or docstring.partition("\n")[0],
        options=map(_messages.write_option, options),
        interpreter=f"Python {sys.version.split()[0]}",
    )


def failure(error: BaseException, run: int, t: int = 0) -> common_pb2.Failure:
    """Describe an exception of a run in round ``t``."""
    lines = traceback.format_exception(type(error), error, authors_frames(error))
    message = f"{type(error).__name__}: {error}"
    return common_pb2.Failure(run=run, round=t, message=_valid_utf8(message), trace=_valid_utf8("".join(lines)))


def authors_frames(error: BaseException) -> TracebackType | None:
    """Return an exception's traceback without the SDK's frames that lead to the author's. The last always stays."""
    start = error.__traceback__
    while start and start.tb_next and os.path.dirname(start.tb_frame.f_code.co_filename) == _SDK_FOLDER:
        start = start.tb_next
    return start


def _valid_utf8(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()
