"""The options of an analysis, declared once. Its command, study entry, form and reference all derive from them."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Self, Union, get_args, get_origin

from duckdb import DuckDBPyConnection
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from salmon_wh import defaults
from salmon_wh.errors import SalmonError
from salmon_wh.findings.suggesting import suggestion
from salmon_wh.warehouse import names

_BOUNDS = ("gt", "ge", "lt", "le")


def listed(given: str | float | Iterable[str | float]) -> list[str]:
    """From text with commas, or from a list."""
    parts = given.split(",") if isinstance(given, str) else given if isinstance(given, Iterable) else [given]
    return [text for each in parts if (text := str(each).strip())]


def _lowered(given: str | Iterable[str]) -> list[str]:
    return list(dict.fromkeys(" ".join(each.lower().split()) for each in listed(given)))


Number = int | float  # A whole number stays one, since options are compared as they are stored.
Listed = Annotated[list[str], BeforeValidator(listed)]
SeriesNames = Annotated[list[str], BeforeValidator(_lowered)]
Repeated = Annotated[list[str], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)]


class Option(NamedTuple):
    """One option, for a command or a form."""

    name: str
    kind: type  # What is typed for it: bool, int, float or str; list if it is repeated; dict for NAME=VALUE pairs.
    default: Any  # None if it has none, or if the other options decide it.
    help: str
    choices: tuple[str, ...]
    metavar: str | None
    is_required: bool

    @property
    def described(self) -> str:
        """Its help, with its choices and default."""
        choices = f" One of: {', '.join(self.choices)}." if self.choices else ""
        default = ",".join(listed(self.default)) if self.default and self.kind is not bool else None
        return f"{self.help}{choices}{f' Default: {default}.' if default else ''}"


def option(default: Any, help: str, *, metavar: str | None = None, **more: Any) -> Any:
    """A field of `Options`, with pydantic's bounds if it has any.

    `repeats` is for a list whose flag is given once for each item, and `is_inferred` for a default that gives way
    to what the other options need.
    """
    extra = {"metavar": metavar, **{name: more.pop(name, False) for name in ("repeats", "is_inferred")}}
    return Field(default, description=help, json_schema_extra=extra, **more)


def level(default: float = defaults.LEVEL) -> Any:
    return option(default, "The level of the confidence or credible intervals: 0.9 for 90%.", gt=0, lt=1)


def seed() -> Any:
    return option(defaults.SEED, "Seed of the random draws.")


def _types(annotation: Any) -> Iterator[Any]:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin in (Union, UnionType, Annotated):
        for part in parts[:1] if origin is Annotated else parts:
            yield from _types(part)
    elif annotation is not NoneType:
        yield annotation


class Options(BaseModel):
    """What can be asked of an analysis. Fields with no help are not asked for, but worked out."""

    model_config = ConfigDict(
        frozen=True, defer_build=True, coerce_numbers_to_str=True, allow_inf_nan=False, arbitrary_types_allowed=True
    )

    scenario: str = option("base", "The set of assumptions to use.")

    @classmethod
    def declared(cls) -> dict[str, Option]:
        options = {}
        for name, field in cls.model_fields.items():
            if field.description and isinstance(extra := field.json_schema_extra, dict):
                types = list(_types(field.annotation))
                plain = {get_origin(each) or each for each in types}
                kind = next((each for each in (dict, str, float, int, bool) if each in plain), str)
                options[name] = Option(
                    name,
                    list if extra["repeats"] else kind,
                    None if extra["is_inferred"] or field.is_required() else field.default,
                    field.description,
                    tuple(value for each in types if get_origin(each) is Literal for value in get_args(each)),
                    str(extra["metavar"] or "") or None,
                    field.is_required(),
                )
        return {name: each for name, each in options.items() if name != "scenario"} | {"scenario": options["scenario"]}

    @classmethod
    def given(cls, keywords: Mapping[str, Any]) -> dict[str, Any]:
        """Those that have a value, other than switches that are off as usual."""
        known = [name for name, field in cls.model_fields.items() if field.description]
        for name in keywords.keys() - {*known}:
            raise SalmonError.of("unknown-option", name=name, suggestion=suggestion(name, known))
        return {
            name: value
            for name, value in keywords.items()
            if value is not None and not (value is False and cls.model_fields[name].default is not True)
        }

    @classmethod
    def validated(cls, given: Mapping[str, Any]) -> Self:
        """With each option checked on its own."""
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            name = str(error.errors()[0]["loc"][0])
            wrong, limits = cls.declared()[name], cls.model_fields[name].metadata
            if name not in given:
                raise SalmonError.of("option-missing", option=name, help=wrong.help) from None
            if wrong.choices:
                raise SalmonError.of("not-a-choice", option=name, value=given[name], choices=wrong.choices) from None
            bounds = {key: str(getattr(each, key)) for each in limits for key in _BOUNDS if hasattr(each, key)}
            raise SalmonError.of("bad-option", option=name, value=str(given[name]), help=wrong.help, **bounds) from None

    @classmethod
    def parse(cls, **keywords: Any) -> Self:
        options = cls.validated(cls.given(keywords))
        options.check()
        return options

    def check(self) -> None:
        """Refuse options that do not go together."""

    @classmethod
    def from_toml(cls, entry: Mapping[str, Any]) -> dict[str, Any]:
        """The keywords for an entry of a study or a preset, which may be spelled as flags are."""
        options, keywords = cls.declared(), {}
        for key, value in entry.items():
            name = key.replace("-", "_")
            if name not in options and (switch := name.removeprefix("no_")) in options:
                name, value = switch, not value
            is_whole = type(value) is int and name in options and options[name].kind is float
            keywords[name] = float(value) if is_whole else value
        return keywords

    @classmethod
    def with_files(cls, keywords: Mapping[str, Any], beside: Path, start: Path = Path()) -> Mapping[str, Any]:
        """With any file that they name read in: from the warehouse's or study's folder `beside`, or from `start`."""
        return keywords

    @classmethod
    def restored(cls, stock: str | None, scenario: str, stored: Mapping[str, Any]) -> dict[str, Any]:
        """The keywords that repeat a stored result."""
        return ({"stock": stock} if stock else {}) | dict(stored) | {"scenario": scenario}

    @property
    def own_stock(self) -> str | None:
        """The stock that its result is stored under, and follows through any change of name."""
        return None

    def but(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)

    def spelled(self, con: DuckDBPyConnection) -> Self:
        """With names as the warehouse spells them."""
        return self.but(scenario=names.find(con, "scenario", self.scenario))

    def to_dict(self) -> dict[str, Any]:
        """The options as they are stored. A result is the latest of those with the same, so this must not change."""
        return self.model_dump(exclude={"scenario"})


class StockOptions(Options):
    """Of an analysis of one stock."""

    stock: str = option("", "The stock, in any case.")

    @property
    def own_stock(self) -> str | None:
        return self.stock

    def spelled(self, con: DuckDBPyConnection) -> Self:
        return super().spelled(con).but(stock=names.find(con, "stock", self.stock))

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(exclude={"scenario", "stock"})


def needs(name: str, other: str, *values: str) -> SalmonError:
    """The refusal of an option that goes only with another, or with some of its values."""
    return SalmonError.of("option-needs", option=name, other=other, first=[*values, ""][0], rest=values[1:])


def conflict(name: str, other: str, value: str = "") -> SalmonError:
    return SalmonError.of("option-conflict", option=name, other=other, value=value)
