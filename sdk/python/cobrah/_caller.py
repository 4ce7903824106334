"""Lets gRPC's threads hand the author's code to the thread that called ``run``.

Only there do breakpoints, a notebook's prompts and Ctrl-C work as they do in any other code.
"""

from __future__ import annotations

import bdb
import queue
import threading
import traceback
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


class Caller:
    """Calls the author's code on the thread at hand, as a plugin in a process of its own does."""

    def call(self, function: Callable[[], T]) -> T:
        return function()


class _Call:
    """A function that waits to be called, and then its result or its exception."""

    def __init__(self, function: Callable[[], Any]) -> None:
        self.function = function
        self.result: Any = None
        self.error: BaseException | None = None
        self.done = threading.Event()

    def fail(self, error: BaseException) -> None:
        self.error = error
        self.done.set()


class QueuedCaller(Caller):
    """Calls the author's code on the thread that runs ``work``. ``first_error`` is kept for a post-mortem."""

    def __init__(self) -> None:
        self.first_error: BaseException | None = None
        self._queue: queue.SimpleQueue[_Call | None] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._unfinished: set[_Call] = set()
        self._closed = False

    def call(self, function: Callable[[], T]) -> T:
        call = _Call(function)
        with self._lock:
            if self._closed:
                raise RuntimeError("cobrah.run has ended")
            self._unfinished.add(call)
        self._queue.put(call)
        call.done.wait()
        with self._lock:
            self._unfinished.remove(call)

        if call.error is not None:
            raise call.error
        result: T = call.result
        return result

    def call_later(self, function: Callable[[], object]) -> None:
        """Queue a call, and do not wait for it."""
        self._queue.put(_Call(function))

    def finish(self) -> None:
        """Make ``work`` return after the calls that are queued."""
        self._queue.put(None)

    def work(self) -> None:
        """Make the calls. Ctrl-C and a debugger's quit end the work, and not just one run."""
        for call in iter(self._queue.get, None):
            assert call is not None
            try:
                call.result = call.function()
            except (KeyboardInterrupt, bdb.BdbQuit):
                raise  # the call fails in close, once the host is gone, so that no run is blamed
            except BaseException as error:
                if _is_exit_from_pdb(error):
                    raise bdb.BdbQuit from None
                if self.first_error is None:
                    self.first_error = error
                call.fail(error)
            else:
                call.done.set()

    def close(self) -> None:
        """Fail the calls that still wait, and all later ones."""
        with self._lock:
            self._closed = True
            for call in self._unfinished:
                call.fail(RuntimeError("cobrah.run has ended"))


def _is_exit_from_pdb(error: BaseException) -> bool:
    """Since Python 3.14, quitting at a ``breakpoint()`` calls ``sys.exit`` in place of raising ``BdbQuit``."""
    frames = [frame for frame, _line in traceback.walk_tb(error.__traceback__)]
    return isinstance(error, SystemExit) and frames[-1].f_globals.get("__name__") == "pdb"
