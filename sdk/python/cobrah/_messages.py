"""What the two services share in reading and writing messages."""

from __future__ import annotations

import operator
import os
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar

import grpc

from . import _inputs, _thread
from ._option import Option, write_option
from ._report import Reporter
from .v1 import common_pb2

T = TypeVar("T")


def unary(method: Callable[..., Any], request: Any) -> Any:
    return grpc.unary_unary_rpc_method_handler(method, request.FromString, _serialize)


def stream(method: Callable[..., Any], request: Any) -> Any:
    return grpc.stream_stream_rpc_method_handler(method, request.FromString, _serialize)


def _serialize(message: Any) -> Any:
    return message.SerializeToString()


def about(factory: object, name: str, version: str, help: str, options: Sequence[Option]) -> common_pb2.About:
    summary = help or (factory.__doc__ or "").strip().partition("\n")[0]
    return common_pb2.About(
        name=name, version=version, help=summary, options=map(write_option, options), sources=_sources(factory)
    )


def _sources(factory: object) -> list[str]:
    """List the loaded modules of the plugin's own package, and all that are not installed libraries."""
    own = getattr(factory, "__module__", "__main__").partition(".")[0]
    paths = []
    for name, module in sorted(sys.modules.items()):
        path = getattr(module, "__dict__", {}).get("__file__")
        if isinstance(path, str):
            if not _inputs.installed(path) or name.partition(".")[0] in (own, "__main__", "cobrah"):
                paths.append(os.path.abspath(path))
    _inputs.sources.update(paths)
    return paths


def failure(run: int, error: BaseException, t: int = 0) -> common_pb2.Failure:
    """Describe an exception, without the SDK's frames that lead to the author's."""
    start = error.__traceback__
    while start and start.tb_next and os.path.dirname(start.tb_frame.f_code.co_filename) == os.path.dirname(__file__):
        start = start.tb_next
    trace = "".join(traceback.format_exception(type(error), error, start))
    message = f"{type(error).__name__}: {error}"
    return common_pb2.Failure(run=run, round=t, message=_utf8(message), trace=_utf8(trace))


def _utf8(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()


def replies(reply: Callable[[Any], T], blame: Callable[[BaseException], T], requests: Iterator[Any]) -> Iterator[T]:
    """Answer the requests of a stream, until one fails."""
    cursor = _inputs.Cursor()
    for request in requests:
        try:
            response = _thread.call(reply, request)
        except BaseException as error:  # sys.exit() would end only this thread
            yield blame(error)
            return
        cursor.fill(response)
        yield response


def split(values: Iterable[T], sizes: Iterable[int]) -> Iterator[list[T]]:
    """Yield each run's part of values that are laid end to end."""
    rest = iter(values)
    return (list(islice(rest, size)) for size in sizes)


def add_set(sets: common_pb2.ArmSets, arms: Sequence[int]) -> None:
    sets.sizes.append(len(arms))
    sets.arms.extend(arms)


def add_metrics(response: Any, run: int, reporter: Reporter, of_feedback: bool = False) -> None:
    for name, value in reporter.reported.items():
        response.metrics.add(run=run, name=name, value=value, of_feedback=of_feedback)
    reporter.reported.clear()


def checked_arms(chosen: Iterable[int], arms: int) -> list[int]:
    """Catch what the wire cannot carry. The host checks the rest."""
    try:
        items = iter(chosen)
    except TypeError:
        raise TypeError(f"the choice must be a list of arms, not {chosen!r}") from None
    numbers = []
    for item in items:
        try:
            numbers.append(operator.index(item))
        except TypeError:
            raise TypeError(f"{item!r} is not an arm: arms are whole numbers") from None
        if not 0 <= numbers[-1] < arms:
            raise ValueError(f"arm {item} is out of range: arms are numbered 0 to {arms - 1}")
    return numbers
