"""Runs a command of the host, the program ``cobrah``, and reads the answer that ``--answer`` gives."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ._caller import QueuedCaller

DONE = 0
WRONG_INPUT = 2


class Answer(NamedTuple):
    """How a command ended."""

    status: int | None  # None if it gave no answer
    error: str
    folder: Path | None  # the results folder, if it wrote a report there
    output: str


def program() -> str:
    """Return the path of the host: the one that started this process, the one in cobrah's wheel, or the one on PATH."""
    path = os.environ.get("COBRAH_HOST") or _from_wheel() or shutil.which("cobrah")
    if path is None:
        raise FileNotFoundError(
            "the program cobrah is not on PATH, and this SDK was installed without it. Install cobrah's wheel for this "
            "machine with `pip install --force-reinstall --no-deps FILE.whl`, or put the folder bin of its archive on "
            "PATH. In cobrah's repository, `make wheel` writes the wheels and `make install` installs the program"
        )
    return path


def _from_wheel() -> str | None:
    """Return the host that cobrah's wheel installed for this interpreter, by the installer's list of files.

    Another copy of the SDK, such as a checkout's or a project's, prefers the host on PATH to that of the wheel.
    """
    from importlib import metadata  # only now, since it would slow the start of every plugin

    for distribution in metadata.distributions(name="cobrah"):
        packages = Path(str(distribution.locate_file("")))
        is_this_sdk = (packages / "cobrah").resolve() == Path(__file__).parent.resolve()
        if not is_this_sdk and shutil.which("cobrah"):
            continue
        listed = [packages / file for file in distribution.files or [] if file.name in ("cobrah", "cobrah.exe")]
        moved = packages / "bin" / "cobrah"  # by `pip install --target`, which does not correct the list
        for path in [moved, *listed]:
            if found := shutil.which(os.path.abspath(path)):
                return found
    return None


def run(command: str, arguments: Sequence[str], given: str, caller: QueuedCaller) -> Answer:
    """Run a command with ``given`` as its standard input, and make the caller's calls until it ends."""
    working_folder = Path.cwd()  # the author's code may change it
    with tempfile.TemporaryDirectory() as scratch:
        input_path = Path(scratch, "input")
        output_path = Path(scratch, "output")
        answer_path = Path(scratch, "answer.json")
        input_path.write_text(given, encoding="utf-8")

        words = [program(), command, f"--answer={answer_path}", *arguments]
        with input_path.open("rb") as stdin, output_path.open("wb") as stdout:
            process = subprocess.Popen(
                words, stdin=stdin, stdout=stdout, stderr=subprocess.PIPE, encoding="utf-8", errors="replace"
            )
        _work_until_it_ends(process, caller)

        output = output_path.read_text(encoding="utf-8", errors="replace")
        if not answer_path.exists():
            error = f"{words[0]} ended with status {process.returncode} and no answer; is it older than this SDK?"
            return Answer(None, error, None, output)
        fields = json.loads(answer_path.read_bytes())

    # The user never saw the text that was given, so a line of it would tell them nothing.
    error = fields["cause"] if fields.get("file") == "standard input" else fields.get("error", "")
    folder = working_folder / fields["folder"] if "folder" in fields else None
    return Answer(fields["status"], error, folder, output)


def _work_until_it_ends(process: subprocess.Popen[str], caller: QueuedCaller) -> None:
    with process:
        threading.Thread(target=_show_messages, args=(process.stderr, caller), daemon=True).start()
        try:
            caller.work()
        except BaseException:
            process.terminate()
            process.wait()
            raise


def _show_messages(lines: Iterable[str], caller: QueuedCaller) -> None:
    """Print the host's messages on the caller's thread, so that a notebook shows them under the right cell."""
    try:
        for line in lines:
            caller.call_later(partial(_show, line))
    finally:
        caller.finish()


def _show(line: str) -> None:
    print(line, end="", file=sys.stderr)
