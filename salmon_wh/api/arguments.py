"""The kinds of argument that the Python API takes."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from inspect import cleandoc
from typing import Any, TypeVar, cast

PathLike = str | os.PathLike[str]
Names = str | Sequence[str]
Years = str | int | Iterable[int] | None
Numbers = str | Sequence[float] | None
Strata = str | int | Sequence[str | int] | None
Characters = str | Sequence[str | int]
Method = TypeVar("Method", bound=Callable[..., Any])


def several(given: Names) -> list[str]:
    return [given] if isinstance(given, str) else list(map(str, given))


def texts(pairs: Mapping[str, object] | None) -> dict[str, str]:
    return {str(name): str(value) for name, value in (pairs or {}).items()}


class _AnalysisMethod:
    """Its help is completed when it is first used, since the declarations are slow to import."""

    def __init__(self, method: Callable[..., Any]) -> None:
        self._method = method

    def __set_name__(self, owner: type, name: str) -> None:
        self._owner = owner

    def __get__(self, instance: object, owner: type) -> Any:
        from salmon_wh.analyses import analysis

        method = self._method
        options = analysis.named(method.__name__.replace("_", " ")).options.declared().values()
        arguments = "".join(f"\n    {each.name}: {each.described}" for each in options)
        method.__doc__ = f"{cleandoc(str(method.__doc__))}\n\nArgs:{arguments}"
        setattr(self._owner, method.__name__, method)
        return method.__get__(instance, owner)


def of_analysis(method: Method) -> Method:
    """A method that runs the analysis of its name. Its arguments are documented from the declaration."""
    return cast(Method, _AnalysisMethod(method))
