"""A remedy is data. The command line words it as a flag, Python as a keyword, and the app as a control."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple

from salmon_wh.commands import Step, flags


class Remedy(NamedTuple):
    """Something that the user can set, run or look at."""

    kind: Literal["option", "command", "assumption", "view"]
    name: str  # Of an option, its keyword in Python.
    value: str | bool | None = None  # The value to set; or the command's subject.
    step: Step | None = None  # A whole command, with its options.


Voice = Callable[[Remedy], str]


def command_line(remedy: Remedy) -> str:
    if remedy.kind == "command":
        return f"`{(remedy.step or Step(remedy.name, str(remedy.value or ''), {})).command}`"
    if remedy.kind != "option":
        return remedy.name
    if remedy.value is False:
        return flags({f"no_{remedy.name}": True})
    return flags({remedy.name: True if remedy.value is None else remedy.value})


def python(remedy: Remedy) -> str:
    if remedy.kind == "command":
        return f"`{(remedy.step or Step(remedy.name, str(remedy.value or ''), {})).python}`"
    if remedy.kind != "option":
        return remedy.name
    if remedy.value is None:
        return f"`{remedy.name}`"
    is_bare = isinstance(remedy.value, bool) or re.fullmatch(r"-?\d+(\.\d+)?", remedy.value)
    return f"`{remedy.name}={remedy.value if is_bare else repr(remedy.value)}`"


voice: ContextVar[Voice] = ContextVar("voice", default=python)


@contextmanager
def speaking(own: Voice) -> Iterator[None]:
    """Word every finding in this voice, until the block ends."""
    token = voice.set(own)
    try:
        yield
    finally:
        voice.reset(token)
