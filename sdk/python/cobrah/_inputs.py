"""Notices the files that a plugin reads, so that the host can tell when its saved runs are stale."""

from __future__ import annotations

import dis
import importlib.util
import os
import sys
import threading
from collections.abc import Iterator
from types import FrameType
from typing import Any

_SYSTEM = tuple(
    os.path.join(folder, "") for folder in (os.path.dirname(os.__file__), "/dev", "/etc", "/proc", "/sys", "/usr/share")
)
_read: list[str] = []
_seen: set[str] = set()  # those read, and those that the plugin wrote first, which are its output
_lock = threading.RLock()


def installed(path: str) -> bool:
    """Report whether a file belongs to Python, a library or the system."""
    return path.startswith(_SYSTEM) or "site-packages" in path or "dist-packages" in path


def _notice(name: object, reading: bool = True) -> None:
    if not isinstance(name, (str, bytes, os.PathLike)):
        return
    try:
        path = os.path.abspath(os.fsdecode(name))
        if "__pycache__" in path:  # an import that finds its cache does not open its source
            path, reading = importlib.util.source_from_cache(path), True
        path.encode()
    except (OSError, ValueError):
        return
    with _lock:
        if path not in _seen and not installed(path):
            _seen.add(path)
            if reading:
                _read.append(path)


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open":
        _notice(arguments[0], not arguments[2] & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL))
    elif event in ("sqlite3.connect", "ctypes.dlopen"):
        _notice(arguments[0])
    elif event == "import":  # of a compiled module, which Python does not open itself
        _notice(arguments[1])


def _earlier_texts(frame: FrameType) -> Iterator[str]:
    for instruction in dis.get_instructions(frame.f_code):
        if instruction.offset < frame.f_lasti and instruction.opname == "LOAD_CONST":
            if isinstance(instruction.argval, str):
                yield instruction.argval


def watch() -> None:
    """Start noticing. Files read before now are guessed from the names in the code that is importing the SDK."""
    frame: FrameType | None = sys._getframe()
    while frame:
        source = frame.f_code.co_filename
        if os.path.isfile(source) and not installed(source) and os.path.dirname(source) != os.path.dirname(__file__):
            for text in _earlier_texts(frame):
                for path in filter(os.path.isfile, (text, os.path.join(os.path.dirname(source), text))):
                    _notice(path)
        frame = frame.f_back
    sys.addaudithook(_audit)


class Cursor:
    """Hands each file to one stream once."""

    def __init__(self) -> None:
        self.given = 0

    def fill(self, response: Any) -> None:
        if self.given < len(_read):
            fresh = _read[self.given:]
            self.given += len(fresh)
            response.inputs.extend(path for path in fresh if path not in sources)


sources: set[str] = set()
"""The files that are in the key of every run already."""
