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

    def for_policies(self) -> Caller:
        """Return the caller of policies' code, whose calls never come within one another."""
        return self

    def wait_for(self, mailbox: queue.SimpleQueue[T]) -> T:
        """Return the next item that ``deliver`` puts into a mailbox. This is for the author's code, within a call."""
        return mailbox.get()

    def deliver(self, mailbox: queue.SimpleQueue[T], item: T) -> None:
        mailbox.put(item)


class _InTurn(Caller):
    """Hands a caller one call at a time."""

    def __init__(self, caller: Caller) -> None:
        self._caller = caller
        self._lock = threading.Lock()

    def call(self, function: Callable[[], T]) -> T:
        with self._lock:
            return self._caller.call(function)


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
        self._for_policies = _InTurn(self)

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

    def for_policies(self) -> Caller:
        return self._for_policies

    def wait_for(self, mailbox: queue.SimpleQueue[T]) -> T:
        """Make queued calls meanwhile, since a training may be waiting for an environment of this process.

        No other policy's call is among them. It might draw from a generator that the training has seeded, such as
        NumPy's or PyTorch's global one.
        """
        while mailbox.empty():
            call = self._queue.get()
            if call is None:
                self.finish()  # for work to find
                raise RuntimeError("cobrah.run has ended")
            self._make(call)
        return mailbox.get()

    def deliver(self, mailbox: queue.SimpleQueue[T], item: T) -> None:
        mailbox.put(item)
        self.call_later(lambda: None)  # which wakes wait_for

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
            self._make(call)

    def _make(self, call: _Call) -> None:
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
