"""Python estimators as SQL functions. Each takes list(...) aggregates and gives a struct.

They exist only on salmon-wh's own connections, so no stored view may call one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, wraps
from typing import TYPE_CHECKING, Any

import duckdb

from salmon_wh import defaults
from salmon_wh.errors import CannotEstimate, SalmonError

if TYPE_CHECKING:
    from salmon_wh.stats.ricker import RickerFit

Numbers = list[float | None] | None


def _fit(spawners: Numbers, recruits: Numbers, bias_correct: bool) -> "RickerFit":
    from salmon_wh.stats.ricker import fit_ricker

    if len(spawners or ()) != len(recruits or ()):
        raise CannotEstimate.of("spawners-and-recruits-unpaired")
    # As in the view spawner_recruit, a brood with an unknown or zero figure cannot be used.
    pairs = sorted((s, r) for s, r in zip(spawners or (), recruits or (), strict=True) if s and r)
    return fit_ricker([s for s, _ in pairs], [r for _, r in pairs], bias_correct=bool(bias_correct))


def _fit_ricker(spawners: Numbers, recruits: Numbers, bias_correct: bool) -> dict[str, Any]:
    fit = _fit(spawners, recruits, bias_correct)
    return fit.values() | {"n": fit.n, "bias_corrected": fit.bias_correct}


def _bootstrap_ricker(
    spawners: Numbers,
    recruits: Numbers,
    bias_correct: bool,
    draws: int,
    seed: int,
    level: float,
    rescale: bool,
    spawner_error: float,
) -> dict[str, Any]:
    from salmon_wh.stats.bootstrap import bootstrap_ricker

    if draws is None or seed is None or not 0 < (level or 0) < 1:
        raise SalmonError.of("bootstrap-arguments")
    fit = _fit(spawners, recruits, bias_correct)
    drawn = bootstrap_ricker(fit, draws, seed, rescale=bool(rescale), spawner_error=spawner_error or 0.0)
    s_msy = drawn.estimates(level)["s_msy"]._asdict()
    failed = drawn.without_density_dependence + drawn.without_yield
    return s_msy | {"s_msy": s_msy["estimate"], "n": fit.n, "failed_draws": failed, "bias_corrected": fit.bias_correct}


@dataclass(frozen=True)
class Function:
    name: str
    description: str
    run: Callable[..., dict[str, Any]]
    parameters: dict[str, str]  # Each as it is declared, with its type.
    fields: dict[str, str]

    def answer(self, *arguments: Any) -> dict[str, Any]:
        """One group's failure is its own: its figures are empty, and `problem` says why."""
        try:
            found = self.run(*arguments)
        except CannotEstimate as error:
            found = {"problem": str(error)}
        return {name: found.get(name) for name in self.fields}


def _doubles(names: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), "DOUBLE")


_BROODS = {"spawners": "DOUBLE[]", "recruits": "DOUBLE[]", "bias_correct := false": "BOOLEAN"}
_ENDING = {"bias_corrected": "BOOLEAN", "problem": "VARCHAR"}

FUNCTIONS = (
    Function(
        "fit_ricker",
        "The Ricker curve by least squares, with its reference points.",
        _fit_ricker,
        _BROODS,
        {"n": "INTEGER"}
        | _doubles("ln_alpha alpha beta sigma s_msy s_msy_hilborn s_max s_eq s_gen u_msy msy")
        | _ENDING,
    ),
    Function(
        "bootstrap_ricker",
        "S_MSY with the spread and limits of its residual bootstrap.",
        _bootstrap_ricker,
        _BROODS
        | {f"draws := {defaults.DRAWS}": "INTEGER", f"seed := {defaults.SEED}": "BIGINT"}
        | {f"level := {defaults.LEVEL}": "DOUBLE", "rescale := false": "BOOLEAN", "spawner_error := 0": "DOUBLE"},
        {"n": "INTEGER"} | _doubles("s_msy sd lower upper mean median bias") | {"failed_draws": "INTEGER"} | _ENDING,
    ),
)


def register(con: duckdb.DuckDBPyConnection) -> None:
    """Each function is a macro, which gives it default arguments, over the Python function itself."""
    for each in FUNCTIONS:
        inner = f"_{each.name}_{id(con):x}"  # Python functions are shared by all connections to a file.
        kinds = [duckdb.sqltype(kind) for kind in each.parameters.values()]
        returned = duckdb.sqltype(f"STRUCT({', '.join(f'{name} {kind}' for name, kind in each.fields.items())})")
        con.create_function(inner, wraps(each.run)(partial(each.answer)), kinds, returned, null_handling="special")  # type: ignore[call-overload]
        arguments = ", ".join(f"{declared.split()[0]}::{kind}" for declared, kind in each.parameters.items())
        con.execute(f"CREATE TEMP MACRO {each.name}({', '.join(each.parameters)}) AS {inner}({arguments})")
