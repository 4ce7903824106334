"""What importing the SDK does to a process that a host has started, before the author's code runs."""

from __future__ import annotations

import io
import os
import sys
from typing import TextIO, cast

from . import _early_inputs, _inputs

SOCKET_FOLDER = os.environ.get("PLUGIN_UNIX_SOCKET_DIR", "")

# A plugin's children inherit the host's variables. So the plugin notes in this one that its socket folder, which no
# other plugin shares, is taken.
_TAKEN_VARIABLE = "COBRAH_SOCKET_DIR_TAKEN"

_UNDER_HOST = os.environ.get("COBRAH_PLUGIN") == "cobrah"
IS_CHILD_OF_PLUGIN = _UNDER_HOST and os.environ.get(_TAKEN_VARIABLE) == SOCKET_FOLDER
IS_PLUGIN = _UNDER_HOST and not IS_CHILD_OF_PLUGIN

_STDOUT = 1
_STDERR = 2


class _NoTerminal(io.TextIOBase):
    """Standard input under a host, where a prompt would wait until the timeout."""

    def readline(self, size: int = -1) -> str:  # type: ignore[override]
        raise RuntimeError(
            "a plugin that cobrah starts has no terminal for breakpoint() or input(). Start it yourself with "
            "--listen debug.sock, and write `attach: debug.sock` in place of `command` in the experiment"
        )

    def read(self, size: int | None = -1) -> str:
        return self.readline()


def _reserve_stdout() -> int:
    """Send all prints, those of C libraries too, to the log. Return the real standard output."""
    real = os.dup(_STDOUT)
    os.dup2(_STDERR, _STDOUT)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True, errors="backslashreplace")
    return real


def is_importing_main_again() -> bool:
    """Report whether multiprocessing is running the main script again, as it does in a child that is not forked."""
    frame = sys._getframe()
    while frame.f_back is not None:
        frame = frame.f_back
        if frame.f_code.co_name == "<module>" and frame.f_globals.get("__name__") == "__mp_main__":
            return True
    return False


HANDSHAKE_OUTPUT = _STDOUT
if IS_PLUGIN:
    os.environ[_TAKEN_VARIABLE] = SOCKET_FOLDER
    HANDSHAKE_OUTPUT = _reserve_stdout()
    sys.stdin = cast(TextIO, _NoTerminal())
    for path in _early_inputs.guess():
        _inputs.notice_look(path)
    _inputs.watch()
