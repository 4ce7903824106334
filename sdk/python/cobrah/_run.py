"""Runs an experiment from a script or a notebook. The host calls back for this process's classes."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from typing import Any, NoReturn

from . import _host, _process, _rpc
from ._attach import Attachments
from ._caller import QueuedCaller
from ._entry import advice
from ._results import Results

_KEYWORDS = ("experiment", "out", "workers", "fresh", "against")


class RunError(RuntimeError):
    """The host stopped, or runs failed. ``results`` has the other runs' results, if it wrote any."""

    results: Results | None = None


def run(
    experiment: Mapping[str, Any] | str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    workers: int | None = None,
    fresh: bool | Iterable[str] | None = (),
    against: str | os.PathLike[str] | None = None,
    **unknown: NoReturn,
) -> Results:
    """Run or resume an experiment: a mapping with the keys of an experiment file, or a file's or a preset's name.

    In a mapping, a policy's class or an environment's function can stand for an entry, or for its ``use``. It runs
    on this thread, so breakpoints work, and is always run afresh. Its attributes ``options``, ``models``,
    ``objectives`` and ``needs_full_feedback`` are as for ``serve_policy``. An option that the entry sets need not be
    declared. It is in the run's ``options``, and is passed by name to code that has a parameter for it.

    ``fresh`` names the policies to run again in spite of their saved runs. ``True`` runs everything again.

    ``against`` is a pack's file, or ``"published"`` for the leaderboard's. What the pack holds is taken from it, and
    only the rest is run.

    Wrong input raises ``ValueError``, and a failed run ``RunError``, from the first exception of this process's code.
    """
    for keyword in unknown:
        raise TypeError(
            f'cobrah.run has no keyword "{keyword}"{advice(keyword, _KEYWORDS)}. '
            'The keys of an experiment, such as "seed", go in the mapping or the file'
        )
    flags = _flags(out, workers, fresh)
    if against is not None:
        flags.append(f"--against={os.fspath(against)}")
    if _process.is_importing_main_again():
        raise RuntimeError(
            "multiprocessing runs the main script again in each child, so cobrah.run must stand under "
            '`if __name__ == "__main__":`'
        )

    caller = QueuedCaller()
    with Attachments(caller) as attachments, closing(caller), _breakpoints_in_pdb():
        if isinstance(experiment, Mapping):
            name = "-"
            text = attachments.experiment_file(experiment)
        else:
            name = os.fspath(experiment)
            text = ""
        answer = _host.run("run", [*flags, "--", name], text, caller)

    if answer.status != _host.DONE or answer.folder is None:
        raise _error(answer) from _from_authors_code(caller.first_error)
    for entry in attachments.entries:
        entry.check_options_were_read()
    return Results(answer.folder, answer.output)


def _flags(out: str | os.PathLike[str] | None, workers: int | None, fresh: bool | Iterable[str] | None) -> list[str]:
    flags = _fresh_flags(fresh)
    if out is not None:
        flags.append(f"--out={os.fspath(out)}")
    if workers is not None:
        flags.append(f"--workers={workers}")
    return flags


def _fresh_flags(fresh: bool | Iterable[str] | None) -> list[str]:
    if fresh is True:
        return ["--fresh-all"]
    if fresh is False or fresh is None:
        return []
    if isinstance(fresh, str):
        return [f"--fresh={fresh}"]
    if not isinstance(fresh, Iterable):
        raise TypeError(f"fresh is {fresh!r}; it must be True, a policy's name, or a list of names")
    return [f"--fresh={name}" for name in fresh]


def _error(answer: _host.Answer) -> Exception:
    if answer.status == _host.WRONG_INPUT:
        return ValueError(answer.error)
    error = RunError(answer.error)
    if answer.folder is not None:
        error.results = Results(answer.folder, answer.output)
    return error


def _from_authors_code(error: BaseException | None) -> BaseException | None:
    """Make an exception's traceback start at the author's code."""
    if error is None:
        return None
    return error.with_traceback(_rpc.authors_frames(error))


@contextmanager
def _breakpoints_in_pdb() -> Iterator[None]:
    """Some Jupyter kernels give ``breakpoint()`` to debugpy, which ignores it unless a debugger is attached."""
    hook = sys.breakpointhook
    debugpy = sys.modules.get("debugpy")
    goes_to_debugpy = "debugpy" in getattr(hook, "__module__", "")
    if debugpy is None or not goes_to_debugpy or debugpy.is_client_connected():
        yield
        return

    import pdb
    sys.breakpointhook = pdb.set_trace
    try:
        yield
    finally:
        sys.breakpointhook = hook
