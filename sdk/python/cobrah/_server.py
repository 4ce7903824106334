"""The life of a plugin process: handshake, health, shutdown and the author's prints."""

from __future__ import annotations

import io
import os
import stat
import sys
import threading
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TextIO, cast
from urllib.parse import quote

import grpc

from . import _inputs

_STARTED_BY_HOST = os.environ.get("COBRAH_PLUGIN") == "cobrah"
_SERVING = b"\x08\x01"  # grpc.health.v1.HealthCheckResponse(status=SERVING)


def _reserve_stdout() -> int:
    """Send all prints, those of C libraries too, to the log. Return the real standard output."""
    real = os.dup(1)
    os.dup2(2, 1)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True, errors="backslashreplace")
    return real


class _NoTerminal(io.TextIOBase):
    """Standard input under a host, where a prompt would wait until the timeout."""

    def readline(self, size: int = -1) -> str:  # type: ignore[override]
        raise RuntimeError(
            "a plugin that cobrah starts has no terminal for breakpoint() or input(). Start it yourself with "
            "--listen debug.sock, and write `attach: debug.sock` in place of `command` in the experiment"
        )

    def read(self, size: int | None = -1) -> str:
        return self.readline()


_HANDSHAKE_OUT = 1
if _STARTED_BY_HOST:
    _HANDSHAKE_OUT = _reserve_stdout()
    sys.stdin = cast(TextIO, _NoTerminal())
    _inputs.watch()


def _exit_with_host() -> None:
    """Wait for the end of standard input, a pipe that the host holds open while it lives."""
    if stat.S_ISFIFO(os.fstat(0).st_mode):
        while os.read(0, 4096):
            pass
        os._exit(1)


def listen(server: Any, path: str) -> None:
    if os.path.lexists(path) and not stat.S_ISSOCK(os.lstat(path).st_mode):
        sys.exit(f"{path} exists and is not a socket")
    # Bound from within its folder, as the whole path may be too long for an address.
    here, (folder, name) = os.getcwd(), os.path.split(path)
    os.chdir(folder or ".")
    try:
        server.add_insecure_port(f"unix:{quote(name)}")
    finally:
        os.chdir(here)
    os.chmod(path, 0o600)


Service = tuple[str, Mapping[str, Any]]
"""A service's name, and its methods by theirs."""


def new_server(*services: Service) -> Any:
    handlers = [grpc.method_handlers_generic_handler(*service) for service in services]
    options = [("grpc.max_receive_message_length", -1), ("grpc.http2.bdp_probe", 0)]
    return grpc.server(ThreadPoolExecutor(max_workers=256), handlers, options=options)


def serve(service: Service) -> None:
    """Serve until the host is done or, after ``--listen PATH``, until interrupted."""
    done = threading.Event()

    def shutdown(_request: bytes, _context: object) -> bytes:
        done.set()
        return b""

    server = new_server(
        service,
        ("grpc.health.v1.Health", {"Check": grpc.unary_unary_rpc_method_handler(lambda _request, _context: _SERVING)}),
        ("plugin.GRPCController", {"Shutdown": grpc.unary_unary_rpc_method_handler(shutdown)}),
    )
    if _STARTED_BY_HOST:
        if os.name == "nt":
            address = f"tcp|127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
        else:
            path = os.path.join(os.environ["PLUGIN_UNIX_SOCKET_DIR"], "plugin")
            listen(server, path)
            address = f"unix|{path}"
        threading.Thread(target=_exit_with_host, daemon=True).start()
        server.start()
        os.write(_HANDSHAKE_OUT, f"1|1|{address}|grpc\n".encode())
    elif "--listen" in sys.argv[:-1]:
        path = sys.argv[sys.argv.index("--listen") + 1]
        listen(server, path)
        server.start()
        print(f"Waiting for a host. In the experiment, write: attach: {path}", file=sys.stderr)
    else:
        print("This is a cobrah plugin. Name it in an experiment, or try it with `cobrah check`.", file=sys.stderr)
        sys.exit(2)
    try:
        done.wait()
    except KeyboardInterrupt:
        pass
    server.stop(0)
