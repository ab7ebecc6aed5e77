"""What a user can say about how a file is to be read."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields

from salmon_wh.errors import SalmonError

CHOICES = {
    "ages": ("european", "gilbert-rich", "total", "mixed"),
    "date_order": ("mdy", "dmy", "ymd"),
    "decimal": ("point", "comma"),
    "units": ("fish", "thousands", "millions"),
    "repeats": ("add", "drop"),
}


@dataclass(frozen=True)
class ReadOptions:
    """The options that change which rows a file gives. Each is a flag of `salmon-wh load`."""

    format: str | None = None
    set: Mapping[str, str] = field(default_factory=dict)
    map: Mapping[str, str] = field(default_factory=dict)
    sheet: Sequence[str] = ()
    where: Mapping[str, str] = field(default_factory=dict)
    recode: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    fill_down: Sequence[str] = ()
    ignore: Sequence[str] = ()
    missing: Sequence[str] = ()
    ages: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    units: str | None = None
    encoding: str | None = None
    repeats: str | None = None
    keep_good: bool = False

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise SalmonError(
                    f"--{name.replace('_', '-')} cannot be '{getattr(self, name)}'. It is one of: {', '.join(choices)}."
                )

    def to_json(self) -> str:
        given = {each.name: getattr(self, each.name) for each in fields(self) if getattr(self, each.name)}
        return json.dumps(given, sort_keys=True, ensure_ascii=False)
