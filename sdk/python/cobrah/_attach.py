"""Serves the classes and functions that stand in an experiment, for the host to attach to."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

from . import _environment_service, _policy_service, _rpc, _server
from ._caller import Caller
from ._entry import Entry, declared
from .v1 import policy_pb2

# A socket's whole path may have about 100 bytes. This leaves room for a temporary folder and a name in it.
_LONGEST_TEMPORARY_PATH = 40


class Attachments(ExitStack):
    """The servers of one experiment. They stop when the ``with`` block ends."""

    def __init__(self, caller: Caller) -> None:
        super().__init__()
        self.caller = caller
        self.entries: list[Entry] = []

    def experiment_file(self, experiment: Mapping[str, Any]) -> str:
        """Return an experiment as JSON, in which each piece of code is served and has its socket in its place."""
        fields = dict(experiment)
        for key in ("environments", "policies"):
            if key in fields:
                given = fields[key]
                entries = given if isinstance(given, (list, tuple)) else [given]
                fields[key] = [self._attach(entry, is_policy=key == "policies") for entry in entries]
        return to_json(fields)

    def _attach(self, given: Any, is_policy: bool) -> Any:
        fields = dict(given) if isinstance(given, Mapping) else {"use": given}
        if not callable(fields.get("use")):
            return given
        code = fields.pop("use")
        plain_fields = json.loads(to_json(fields))
        entry = Entry(code, plain_fields, is_policy)
        self.entries.append(entry)

        services = self._policy_services(entry) if is_policy else [self._environment_service(entry)]
        return {**entry.fields, "attach": self._serve(services)}

    # An attached plugin lists no sources: its results are never reused, and a notebook's modules are edited freely.

    def _policy_services(self, entry: Entry) -> list[_rpc.Service]:
        description = policy_pb2.PolicyServiceDescribeResponse(
            about=_rpc.about(entry.code, entry.name, "", "", entry.options),
            models=declared(entry.code, "models", str),
            objectives=declared(entry.code, "objectives", str),
            needs_full_feedback=getattr(entry.code, "needs_full_feedback", False) is True,
        )
        return _policy_service.services(entry, description, self.caller)

    def _environment_service(self, entry: Entry) -> _rpc.Service:
        about = _rpc.about(entry.code, entry.name, "", "", entry.options)
        return _environment_service.service(entry, about, self.caller)

    def _serve(self, services: list[_rpc.Service]) -> str:
        """Start a server, and return the path of its socket."""
        parent = tempfile.gettempdir()
        if len(parent) >= _LONGEST_TEMPORARY_PATH:
            parent = "/tmp"
        folder = self.enter_context(tempfile.TemporaryDirectory(dir=parent))
        path = os.path.join(folder, "plugin")

        server = _server.new_server(*services)
        _server.listen(server, path)
        server.start()
        self.callback(_stop, server)
        return path


def _stop(server: Any) -> None:
    """Stop a server, and wait: a fork while gRPC is still stopping aborts the process."""
    stopped = server.stop(0)
    stopped.wait()


def to_json(value: Any) -> str:
    return json.dumps(value, default=_plain, ensure_ascii=False)


def _plain(value: Any) -> Any:
    """Return a value that JSON has no type for as one that it has."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, range):
        return list(value)
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers
        return value.tolist()
    raise TypeError(f"{value!r} cannot stand in an experiment; for a policy, give its class and not an instance")
