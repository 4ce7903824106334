"""Notices the files that a plugin's results depend on, so that the host can tell when its saved runs are stale.

Its *sources* are the modules loaded when it starts to serve. Its *inputs* are the other files that it reads or looks
for. A file that it writes before reading it is its output, and neither.
"""

from __future__ import annotations

import importlib.util
import os
import pathlib
import re
import sys
import threading
from collections.abc import Callable
from functools import update_wrapper
from typing import Any
from urllib.parse import unquote

_SYSTEM_FOLDERS = (os.path.dirname(os.__file__), "/dev", "/etc", "/proc", "/sys", "/usr/share")
_SYSTEM_PREFIXES = tuple(os.path.join(folder, "") for folder in _SYSTEM_FOLDERS)
_SOCKET_FOLDER = os.environ.get("PLUGIN_UNIX_SOCKET_DIR")

# Such as file:my%20data.db?mode=ro, or file://localhost/data/my.db.
_SQLITE_URI = re.compile(r"file:(//[^/]*)?(?P<path>[^?#]*)")

_lock = threading.RLock()
_noticed: list[str] = []  # in the order of their first use
_sources: set[str] = set()
_looked_for: set[str] = set()
_read: set[str] = set()
_outputs: set[str] = set()


def is_installed(path: str) -> bool:
    """Report whether a file belongs to Python, a library or the system."""
    return path.startswith(_SYSTEM_PREFIXES) or "site-packages" in path or "dist-packages" in path


def take_sources(code: object) -> list[str]:
    """List the loaded modules of the code's own package, and all that are not installed libraries."""
    own_package = getattr(code, "__module__", "__main__").partition(".")[0]
    paths = []
    for name, module in sorted(sys.modules.items()):
        path = getattr(module, "__dict__", {}).get("__file__")
        if not isinstance(path, str):
            continue
        package = name.partition(".")[0]
        if package in (own_package, "__main__", "cobrah") or not is_installed(path):
            paths.append(os.path.abspath(path))
    _sources.update(paths)
    return paths


class Cursor:
    """Hands each input to one stream once."""

    def __init__(self) -> None:
        self.given = 0

    def add_new_to(self, response: Any) -> None:
        if self.given == len(_noticed):
            return
        new = _noticed[self.given:]
        self.given += len(new)
        for path in new:
            if path not in _sources and path not in _outputs and not os.path.isdir(path):
                response.inputs.append(path)


def notice_look(name: object) -> None:
    """Note that the plugin asked whether a file exists, or how large it is."""
    _notice(name, _looked_for)


def _notice(name: object, use: set[str]) -> None:
    """Add a file to ``_looked_for``, ``_read`` or ``_outputs``. The first read or write settles which it is."""
    if not isinstance(name, (str, bytes, os.PathLike)):  # an open file's number
        return
    try:
        path = os.path.abspath(os.fsdecode(name))
        if "__pycache__" in path:  # an import that finds its cache does not open its source
            path = importlib.util.source_from_cache(path)
            use = _read
        path.encode()  # the protocol carries only UTF-8
    except (OSError, ValueError):
        return
    if is_installed(path) or os.path.dirname(path) == _SOCKET_FOLDER:
        return

    with _lock:
        if path in _read or path in _outputs:
            return
        if path not in _looked_for:
            _noticed.append(path)
        use.add(path)


def watch() -> None:
    """Start noticing."""
    sys.addaudithook(_on_audit_event)
    # Python raises no event for these, on which os.path.exists, Path.is_file and their like rest.
    for name in ("stat", "lstat", "access"):
        setattr(os, name, _NoticingFunction(getattr(os, name)))
    accessor = getattr(pathlib, "_NormalAccessor", None)  # until Python 3.10, pathlib keeps os.stat here
    if accessor is not None:
        accessor.stat = os.stat


def _on_audit_event(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open":
        name, _mode, flags = arguments
        is_writing = flags & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL)
        _notice(name, _outputs if is_writing else _read)
    elif event == "sqlite3.connect" and isinstance(arguments[0], (str, bytes, os.PathLike)):
        _notice(database_file(os.fsdecode(arguments[0])), _read)
    elif event == "ctypes.dlopen":
        _notice(arguments[0], _read)
    elif event == "import":  # of a compiled module, which Python does not open itself
        _notice(arguments[1], _read)


def database_file(name: str) -> str:
    """Return the file that an SQLite URI names. Any other name is a file's already."""
    uri = _SQLITE_URI.match(name)
    return unquote(uri["path"]) if uri else name


class _NoticingFunction:
    """Stands in for a function of ``os`` that looks at a file. Unlike a Python function, it never becomes a method."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.function = function
        # shutil asks these sets what a function can do.
        for able in (os.supports_dir_fd, os.supports_effective_ids, os.supports_fd, os.supports_follow_symlinks):
            if function in able:
                able.add(self)

    def __call__(self, path: Any, *arguments: Any, **keywords: Any) -> Any:
        if keywords.get("dir_fd") is None:  # else the path starts from another folder
            notice_look(path)
        return self.function(path, *arguments, **keywords)
