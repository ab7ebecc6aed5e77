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


_WITHOUT_METHOD = ("app", "assumptions", "build", "demo", "formats", "new")
_OF_PAIRS = ("set", "map", "where", "prior", "weight")
_OF_TEXT = ("missing", "ignore", "sheet", "fill_down")


def _step(remedy: Remedy) -> Step:
    return remedy.step or Step(remedy.name, str(remedy.value or ""), {})


def command_line(remedy: Remedy) -> str:
    if remedy.kind == "command":
        return f"`{_step(remedy).command}`"
    if remedy.kind != "option":
        return remedy.name
    if remedy.value is False:
        return flags({f"no_{remedy.name}": True})
    return flags({remedy.name: True if remedy.value is None else remedy.value})


def _argument(name: str, value: str | bool) -> str:
    """What Python takes for the text that follows a flag."""
    if isinstance(value, bool) or (name not in _OF_TEXT and re.fullmatch(r"-?\d+(\.\d+)?", value)):
        return str(value)
    key, _, given = value.partition("=")
    if name == "recode":
        column, _, old = key.partition(":")
        return repr({column: {old: given}})
    return repr({key: given} if name in _OF_PAIRS else value)


def python(remedy: Remedy) -> str:
    if remedy.kind == "command" and remedy.name not in _WITHOUT_METHOD:
        return f"`{_step(remedy).python}`"
    if remedy.kind != "option":
        return command_line(remedy)
    return f"`{remedy.name}`" if remedy.value is None else f"`{remedy.name}={_argument(remedy.name, remedy.value)}`"


voice: ContextVar[Voice] = ContextVar("voice", default=python)


@contextmanager
def speaking(own: Voice) -> Iterator[None]:
    """Word every finding in this voice, until the block ends."""
    token = voice.set(own)
    try:
        yield
    finally:
        voice.reset(token)
