"""Values as TOML text, which reads back as the same values whatever characters they hold."""

import json
import re
from collections.abc import Mapping
from typing import Any


def value(given: Any) -> str:
    """Text, a number, a switch or a list; or a mapping, as an inline table."""
    if isinstance(given, Mapping):
        return "{ " + ", ".join(f"{key(name)} = {value(each)}" for name, each in given.items()) + " }"
    if isinstance(given, list | tuple):
        return "[" + ", ".join(map(value, given)) + "]"
    # JSON's escapes are TOML's, but JSON lets DEL stand bare.
    return json.dumps(given, ensure_ascii=False).replace("\x7f", "\\u007f")


def key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else value(name)


def comment(text: str) -> str:
    """A comment has no escapes, so a character that cannot be printed becomes a space."""
    lines = ("".join(each if each.isprintable() else " " for each in line) for line in text.splitlines())
    return "\n".join(f"# {line}".rstrip() for line in lines)
