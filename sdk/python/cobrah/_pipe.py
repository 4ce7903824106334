"""Talks to ``cobrah serve --pipe``, whose Go package states the format."""

from __future__ import annotations

import os
import struct
import subprocess
import weakref
from collections.abc import Sequence
from typing import Any

from . import _host

# The kinds of request, and that of an answer which is an error's text.
DESCRIBE = b"D"
INSPECT = b"I"
SIMULATE = b"S"
_ERROR = b"E"

_HEADER = struct.Struct("<cI")  # a message's kind and size


class Pipe:
    """A process that serves one environment, given by name or by command. It ends with ``close``, or with this one."""

    def __init__(self, environment: str | Sequence[str], folder: str) -> None:
        arguments = ["--", environment] if isinstance(environment, str) else ["--command", "--", *environment]
        self._process: Any = subprocess.Popen(
            [_host.program(), "serve", "--pipe", *arguments],
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,  # so that Ctrl-C interrupts only Python
        )
        self._owner = os.getpid()
        self._awaits_answer = False
        self.close = weakref.finalize(self, _end, self._process, self._owner)

    def is_usable(self) -> bool:
        """Report whether the next answer would be to the next request.

        It would not be after a call that was interrupted, or in a fork.
        """
        return not self.is_shared() and not self._awaits_answer and self._process.poll() is None

    def is_shared(self) -> bool:
        """Report whether this process is a fork, which shares the pipe with its parent."""
        return os.getpid() != self._owner

    def call(self, kind: bytes, request: bytes) -> bytes:
        """Send a request and return its answer. Wrong input raises ``ValueError``."""
        self._awaits_answer = True
        try:
            self._process.stdin.write(_HEADER.pack(kind, len(request)) + request)
            self._process.stdin.flush()
        except BrokenPipeError:
            pass  # it has ended, and its last answer says why
        kind, size = _HEADER.unpack(self._read(_HEADER.size))
        data = self._read(size)
        self._awaits_answer = False

        if kind == _ERROR:
            raise ValueError(data.decode(errors="replace"))
        return data

    def _read(self, size: int) -> bytes:
        data: bytes = self._process.stdout.read(size)
        if len(data) < size:
            raise RuntimeError(f"the environment's process ended with status {self._process.wait()}; call reset")
        return data


def _end(process: subprocess.Popen[bytes], owner: int) -> None:
    if os.getpid() == owner:  # a fork's copy must leave it running
        process.kill()
        process.communicate()
