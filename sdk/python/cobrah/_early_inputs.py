"""Guesses which files a plugin read before it imported the SDK, when nothing was watching.

The clues are the author's modules that are loaded by then: the texts in their code, and the paths and open files in
their variables. A wrong guess does little harm: runs are played again when that file changes.
"""

from __future__ import annotations

import dis
import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType
from typing import Any

from ._inputs import database_file, is_installed

_SDK_FOLDER = os.path.dirname(__file__)

# A text that may have been looked for in vain: one word that ends in an extension, such as data/prior.csv.
_FILE_NAME = re.compile(r"[\w./-]*\w\.[A-Za-z]\w*")

# Code that has none of these names is taken not to ask whether a file exists.
_EXISTENCE_TESTS = {"exists", "lexists", "isfile", "is_file", "access", "FileNotFoundError", "OSError"}

# Python keeps a literal list of texts as a tuple. A longer one is taken for data, which would be slow to go through.
_LONGEST_TUPLE = 100


def guess() -> Iterator[str]:
    """Yield the paths of the files, some of them more than once."""
    importing = dict(_modules_at_work())
    for module in list(sys.modules.values()):
        variables = getattr(module, "__dict__", {})
        source: Any = variables.get("__file__")
        if not _is_authors(source):
            continue
        instructions = importing[source] if source in importing else _all_instructions(_compiled(source))
        yield from _paths(instructions, variables, os.path.dirname(source))


def _is_authors(source: object) -> bool:
    if not isinstance(source, str) or not os.path.isfile(source):
        return False
    return not is_installed(source) and not source.startswith(os.path.join(_SDK_FOLDER, ""))


def _modules_at_work() -> Iterator[tuple[object, list[dis.Instruction]]]:
    """Yield the source of each module that is importing the SDK, and its instructions up to that import."""
    frame = sys._getframe()
    while frame.f_back is not None:
        frame = frame.f_back
        source = frame.f_globals.get("__file__")
        if frame.f_code.co_name == "<module>" and _is_authors(source):
            yield source, _all_instructions(frame.f_code, end=frame.f_lasti)


def _compiled(source: str) -> CodeType | None:
    try:
        with open(source, "rb") as file:
            code: CodeType = compile(file.read(), source, "exec", dont_inherit=True)
    except (OSError, SyntaxError, ValueError):  # such as a compiled module
        return None
    return code


def _all_instructions(code: CodeType | None, end: int = sys.maxsize) -> list[dis.Instruction]:
    """List the instructions before an offset, with those of the functions and classes that they define."""
    if code is None:
        return []
    found = []
    for instruction in dis.get_instructions(code):
        if instruction.offset >= end:
            break
        found.append(instruction)
        if isinstance(instruction.argval, CodeType):
            found += _all_instructions(instruction.argval)
    return found


def _paths(instructions: list[dis.Instruction], variables: dict[str, Any], module_folder: str) -> Iterator[str]:
    """Yield the paths that a module's texts give, from the working folder, its own, and any folder that it names."""
    texts = {text for value in _values(instructions, variables) for text in _texts(value)}
    tests_existence = any(_is_existence_test(instruction.argval) for instruction in instructions)

    folders = {"", module_folder}
    named = {os.path.join(folder, text) for folder in folders for text in texts}
    folders.update(filter(os.path.isdir, named))

    for text in sorted(texts):
        for folder in sorted(folders):
            path = os.path.join(folder, text)
            if os.path.isfile(path) or (tests_existence and _FILE_NAME.fullmatch(text)):
                yield path


def _is_existence_test(name: object) -> bool:
    return isinstance(name, str) and name in _EXISTENCE_TESTS


def _values(instructions: list[dis.Instruction], variables: dict[str, Any]) -> Iterator[object]:
    """Yield a module's constants, and the values of its variables."""
    for instruction in instructions:
        if instruction.opname == "LOAD_CONST":
            yield instruction.argval
    for name, value in list(variables.items()):
        if not name.startswith("__"):
            yield value


def _texts(value: object) -> Iterator[str]:
    """Yield the texts in a value that may name a file."""
    if isinstance(value, io.IOBase):
        with suppress(ValueError):  # it was detached from its file
            value = getattr(value, "name", None)
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, str):
        yield database_file(value)
    elif isinstance(value, tuple) and len(value) <= _LONGEST_TUPLE:
        for item in value:
            yield from _texts(item)
