"""Runs an experiment from a script or a notebook. The host calls back for this process's classes."""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable, Mapping
from concurrent.futures import Future
from contextlib import ExitStack
from functools import partial
from typing import Any

from . import _environment_service, _messages, _policy_service, _server, _thread
from ._option import Option
from ._results import Results
from .v1 import policy_pb2


class RunError(RuntimeError):
    """The host stopped, or runs failed. ``results`` has the other runs' results, if it wrote any."""

    results: Results | None = None


def host() -> str:
    path = shutil.which("cobrah")
    if path is None:
        raise FileNotFoundError("the program cobrah is not on PATH; `make install` in its repository puts it there")
    return path


def run(
    experiment: Mapping[str, Any] | str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    workers: int | None = None,
    fresh: Iterable[str] = (),
) -> Results:
    """Run or resume an experiment: a mapping with the keys of an experiment file, or a file's or a preset's name.

    In a mapping, a policy's class or an environment's function can stand for an entry, or for its ``use``. It runs
    on this thread, so breakpoints work, and is always run afresh. Its attributes ``options``, ``models``,
    ``objectives`` and ``needs_full_feedback`` are as for ``serve_policy``. An option that the entry sets need not be
    declared.

    Wrong input raises ``ValueError``, and a failed run ``RunError``, from the first exception of this process's code.
    """
    command = [host(), "run", *(f"--fresh={name}" for name in ([fresh] if isinstance(fresh, str) else fresh))]
    command += [f"--{flag}={value}" for flag, value in (("out", out), ("workers", workers)) if value is not None]
    if _thread.desk is not None:
        raise RuntimeError("cobrah.run is running already in this process")
    with ExitStack() as stack:
        _thread.desk = desk = _thread.Desk()
        stack.callback(setattr, _thread, "desk", None)
        stack.callback(desk.refuse_all)
        _mend_breakpoints(stack)
        if isinstance(experiment, Mapping):
            name, text = "-", json.dumps(_attach(experiment, stack), default=_plain, ensure_ascii=False)
        else:
            name, text = os.fspath(experiment), ""
        status, ranking, messages = _drive([*command, "--", name], text, desk)
    wrote = re.search(r"^Wrote (.*)summary\.csv and ", messages, re.MULTILINE)
    if status == 0 and wrote:
        return Results(wrote[1] or ".", ranking)
    cause = re.sub(r"^standard input(:\d+)?: ", "", ("\n" + messages).rpartition("\ncobrah: ")[2].strip())
    if status == 2:
        raise ValueError(cause)
    error = RunError(cause)
    error.results = Results(wrote[1] or ".", ranking) if wrote else None
    raise error from desk.first_error


def _mend_breakpoints(stack: ExitStack) -> None:
    """Some Jupyter kernels give ``breakpoint()`` to debugpy, which ignores it unless a debugger is attached."""
    debugpy = sys.modules.get("debugpy")
    if debugpy and "debugpy" in getattr(sys.breakpointhook, "__module__", "") and not debugpy.is_client_connected():
        import pdb
        stack.callback(setattr, sys, "breakpointhook", sys.breakpointhook)
        sys.breakpointhook = pdb.set_trace


def _plain(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, range) or hasattr(value, "tolist"):
        return list(value) if isinstance(value, range) else value.tolist()
    raise TypeError(f"{value!r} cannot stand in an experiment; for a policy, give its class and not an instance")


def _attach(experiment: Mapping[str, Any], stack: ExitStack) -> dict[str, Any]:
    """Serve each entry that is code of this process, and return the experiment with its socket in its place."""
    temporary = tempfile.gettempdir()
    folder = stack.enter_context(tempfile.TemporaryDirectory(dir=temporary if len(temporary) < 40 else "/tmp"))
    attached = dict(experiment)
    for kind in {"environments", "policies"} & attached.keys():
        given = attached[kind]
        attached[kind] = entries = list(given) if isinstance(given, (list, tuple)) else [given]
        for i, entry in enumerate(entries):
            entry = dict(entry) if isinstance(entry, Mapping) else {"use": entry}
            if callable(entry.get("use")):
                server = _server.new_server(_service(kind, entry.pop("use"), entry))
                entries[i] = {**entry, "attach": os.path.join(folder, f"{kind}{i}")}
                _server.listen(server, entries[i]["attach"])
                server.start()
                stack.callback(server.stop, 0)
    return attached


def _service(kind: str, code: Any, entry: Mapping[str, Any]) -> _server.Service:
    def declared(attribute: str, of: type) -> list[Any]:
        value = getattr(code, attribute, ())
        return [item for item in value if isinstance(item, of)] if isinstance(value, (list, tuple)) else []

    options = {option.name: option for option in declared("options", Option)}
    for key in ("with", "sweep", "tune"):
        for option, given in json.loads(json.dumps(entry.get(key) or {}, default=_plain)).items():
            values = given if isinstance(given, list) and given else [given]
            default = next((value for value in values if isinstance(value, float)), values[0])
            options.setdefault(option, Option(option, default if isinstance(default, (int, float)) else ""))
    about = _messages.about(code, getattr(code, "__name__", type(code).__name__), "", "", list(options.values()))
    about.ClearField("sources")  # its results are never reused, and a notebook's modules are edited freely
    if kind == "environments":
        return _environment_service.service(code, about)
    return _policy_service.service(code, policy_pb2.PolicyServiceDescribeResponse(
        about=about, models=declared("models", str), objectives=declared("objectives", str),
        needs_full_feedback=getattr(code, "needs_full_feedback", False) is True,
    ))


def _drive(command: list[str], text: str, desk: _thread.Desk) -> tuple[int, str, str]:
    """Work for the host until it ends. Return its status, its output and its messages."""
    messages: list[str] = []
    with tempfile.TemporaryFile("w+", encoding="utf-8") as given, tempfile.TemporaryFile("w+", encoding="utf-8") as out:
        given.write(text)
        given.seek(0)
        with subprocess.Popen(
            command, stdin=given, stdout=out, stderr=subprocess.PIPE, encoding="utf-8", errors="replace",
        ) as process:
            def say(line: str) -> None:
                messages.append(line)
                print(line, end="", file=sys.stderr)

            def relay() -> None:
                for line in process.stderr or ():
                    desk.calls.put((Future(), partial(say, line)))
                desk.calls.put(None)

            threading.Thread(target=relay, daemon=True).start()
            try:
                desk.work()
            except BaseException:
                process.terminate()
                process.wait()
                raise
        out.seek(0)
        return process.returncode, out.read(), "".join(messages)
