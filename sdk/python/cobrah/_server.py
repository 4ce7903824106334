"""The gRPC server of a plugin process, as docs/reference/protocol.md specifies it: handshake, health and shutdown."""

from __future__ import annotations

import os
import stat
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any
from urllib.parse import quote

import grpc

from . import _process
from ._rpc import Service

_SERVING = b"\x08\x01"  # grpc.health.v1.HealthCheckResponse(status=SERVING)

# Each open stream holds a thread, and an attached host opens one for each worker. Threads are made as needed.
_MOST_THREADS = 256

_SERVER_OPTIONS = [
    ("grpc.max_receive_message_length", -1),  # no limit
    ("grpc.http2.bdp_probe", 0),  # no pings to measure the bandwidth of a local socket
]

_LONGEST_ADDRESS = 100  # of a Unix socket, in bytes; macOS has room for 103 and Linux for 107

_STDIN = 0

_grpc_owner: int | None = None
"""The id of the process in which the SDK first started gRPC. A fork inherits gRPC's state, but not its threads."""


def new_server(*services: Service) -> Any:
    global _grpc_owner
    if _grpc_owner not in (None, os.getpid()):
        raise RuntimeError(
            "this process is a fork of one that has run Python policies or environments, and gRPC hangs after such a "
            'fork. Make the pool with multiprocessing.get_context("spawn"), or before the first call of cobrah.run'
        )
    _grpc_owner = os.getpid()
    handlers = [grpc.method_handlers_generic_handler(service.name, service.handlers) for service in services]
    return grpc.server(ThreadPoolExecutor(_MOST_THREADS), handlers, options=_SERVER_OPTIONS)


def listen(server: Any, path: str) -> None:
    """Bind a server to a Unix socket that only this user can open."""
    if os.path.lexists(path) and not stat.S_ISSOCK(os.lstat(path).st_mode):
        sys.exit(f"{path} exists and is not a socket")
    if len(os.fsencode(path)) <= _LONGEST_ADDRESS:
        server.add_insecure_port(f"unix:{quote(path)}")
    else:
        _bind_from_folder(server, path)
    os.chmod(path, 0o600)


def _bind_from_folder(server: Any, path: str) -> None:
    """Bind by the socket's name alone. For a moment this changes the working folder of every thread."""
    folder, name = os.path.split(path)
    here = os.getcwd()
    os.chdir(folder or ".")
    try:
        server.add_insecure_port(f"unix:{quote(name)}")
    finally:
        os.chdir(here)


def serve(*services: Service) -> None:
    """Serve until the host is done or, after ``--listen PATH``, until interrupted.

    In a child of the plugin that runs its script again, as those of multiprocessing do, this returns at once.
    """
    if _process.IS_CHILD_OF_PLUGIN or _process.is_importing_main_again():
        return

    done = threading.Event()
    server = new_server(*services, _health_service(), _shutdown_service(done))
    if _process.IS_PLUGIN:
        _start_for_host(server)
    elif "--listen" in sys.argv[:-1]:
        _start_for_attaching(server, sys.argv[sys.argv.index("--listen") + 1])
    else:
        print("This is a cobrah plugin. Name it in an experiment, or try it with `cobrah check`.", file=sys.stderr)
        sys.exit(2)

    with suppress(KeyboardInterrupt):
        done.wait()
    server.stop(0)


def _health_service() -> Service:
    def check(_request: bytes, _context: object) -> bytes:
        return _SERVING

    return Service("grpc.health.v1.Health", {"Check": grpc.unary_unary_rpc_method_handler(check)})


def _shutdown_service(done: threading.Event) -> Service:
    def shutdown(_request: bytes, _context: object) -> bytes:
        done.set()
        return b""

    return Service("plugin.GRPCController", {"Shutdown": grpc.unary_unary_rpc_method_handler(shutdown)})


def _start_for_host(server: Any) -> None:
    if os.name == "nt":
        port = server.add_insecure_port("127.0.0.1:0")
        address = f"tcp|127.0.0.1:{port}"
    else:
        path = os.path.join(_process.SOCKET_FOLDER, "plugin")
        listen(server, path)
        address = f"unix|{path}"
    threading.Thread(target=_exit_with_host, daemon=True).start()
    server.start()
    os.write(_process.HANDSHAKE_OUTPUT, f"1|1|{address}|grpc\n".encode())


def _start_for_attaching(server: Any, path: str) -> None:
    listen(server, path)
    server.start()
    print(f"Waiting for a host. In the experiment, write: attach: {path}", file=sys.stderr)


def _exit_with_host() -> None:
    """Wait for the end of standard input, a pipe that the host holds open while it lives."""
    if not stat.S_ISFIFO(os.fstat(_STDIN).st_mode):
        return
    while os.read(_STDIN, 4096):
        pass
    os._exit(1)
