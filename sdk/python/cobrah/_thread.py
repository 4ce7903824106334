"""Lets gRPC's threads hand the author's code to the thread that called ``run``.

Only there do breakpoints, a notebook's prompts and Ctrl-C work as they do in any other code.
"""

from __future__ import annotations

import bdb
import queue
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

T = TypeVar("T")


class Desk:
    """The calls that wait for that thread. ``first_error`` is kept for a post-mortem."""

    def __init__(self) -> None:
        self.calls: queue.SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = queue.SimpleQueue()
        self.first_error: BaseException | None = None

    def work(self) -> None:
        """Make calls until ``None`` comes. Ctrl-C and a debugger's quit end the work, and not just one run."""
        while waiting := self.calls.get():
            future, function = waiting
            try:
                future.set_result(function())
            except BaseException as error:
                if isinstance(error, (KeyboardInterrupt, bdb.BdbQuit)):
                    self.calls.put(waiting)  # to be refused once the host is gone, so that no run is blamed
                    raise
                self.first_error = self.first_error or error
                future.set_exception(error)

    def refuse_all(self) -> None:
        while not self.calls.empty():
            if waiting := self.calls.get():
                waiting[0].cancel()


desk: Desk | None = None


def call(function: Callable[[Any], T], argument: Any) -> T:
    if desk is None:
        return function(argument)
    future: Future[T] = Future()
    desk.calls.put((future, lambda: function(argument)))
    return future.result()
