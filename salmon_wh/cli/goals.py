"""The commands that fit curves and set goals."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from salmon_wh import defaults
from salmon_wh.analyses.fits.options import MODELS
from salmon_wh.analyses.goals.options import RULES, GoalOptions
from salmon_wh.cli.common import AsFormat, Db, Format, Scenario, existing, pairs, say, show, show_result
from salmon_wh.errors import SalmonError

Stock = Annotated[str | None, typer.Argument(metavar="STOCK", help="The stock, in any case; or give --all.")]


def _option(kind: Any, text: str, *names: str, **more: Any) -> Any:
    return Annotated[kind if kind is bool else kind | None, typer.Option(*names, help=text, **more)]


_OF_GOAL = {
    "rule": _option(str, f"{', '.join(RULES)}; else the one that the other options suit."),
    "multiples": _option(str, "Rule multiples: those of S_MSY that bound the goal; else 0.8,1.6."),
    "range": _option(str, "Rule proposed: the bounds to judge, such as 4000,9000."),
    "profile": _option(str, "Rule profile: yield, or recruitment."),
    "target": _option(float, f"The share of MSY, or of the greatest recruits, to reach; else {defaults.TARGET}."),
    "chance": _option(float, "Rule profile: the least chance of the target; else four fifths of the best."),
    "count_error": _option(str, "Rule percentile: low (weir, tower) or high (aerial, foot); else from the data."),
    "consecutive": _option(
        int, f"Rule risk: years in a row below the bound that raise concern; else {GoalOptions.consecutive}."
    ),
    "decline": _option(float, f"Rule risk: the fall in spawners to notice; else {GoalOptions.decline}."),
    "risk": _option(float, "Rule risk: the chance of needless concern; else as great as that of a missed decline."),
    "simulate": _option(bool, "Simulate fishing to the goal's bounds, and at fixed harvest rates.", "--simulate"),
    "harvest_rates": _option(str, "More rates to simulate, such as 0.3,0.5."),
    "assessment_cv": _option(
        float, f"In the simulation, the error in each run's estimate; else {GoalOptions.assessment_cv}."
    ),
    "implementation_cv": _option(
        float, f"In the simulation, the error in the catch taken; else {GoalOptions.implementation_cv}."
    ),
    "horizon": _option(int, f"Years to simulate; else {GoalOptions.horizon}."),
    "calibrate": _option(bool, "Try the rule on simulated stocks like this one, and say how it does.", "--calibrate"),
}
_OF_FIT = {
    "preset": _option(
        str, "An agency's priors and rules: adfg, dfo, or your own .toml file. Other options come first."
    ),
    "years": _option(str, "Brood years to use, such as 1980-1995; else all. For state-space, the years of the runs."),
    "exclude": _option(str, "Years to leave out, such as 1985,1987-1989."),
    "line": _option(str, "odd or even: one line of a pink stock."),
    "model": _option(str, f"{', '.join(MODELS)}. All but the first are Bayesian."),
    "method": _option(str, "ols, bootstrap or bayes; else the simplest that the other options allow."),
    "bias_correct": _option(bool, "Correct ln alpha, for mean recruits in place of median.", "--bias-correct"),
    "draws": _option(int, f"Draws; {defaults.DRAWS:,} unless given."),
    "seed": _option(int, f"Seed of the draws; {defaults.SEED} unless given."),
    "level": _option(float, f"Coverage of the limits; {defaults.LEVEL} unless given."),
    "rescale": _option(bool, "Bootstrap the residuals over sqrt(1 - 2/n).", "--rescale"),
    "spawner_error": _option(
        str, "Also bootstrap error in spawners: 0.2 for uniform within 20%, or cv for each year's own."
    ),
    "propagate": _option(
        bool,
        f"Draw the raw data's errors too, through the views. A bootstrap then has {defaults.PROPAGATED_DRAWS:,} draws.",
        "--propagate",
    ),
    "prior": _option(
        list[str], 'A prior, such as "s_max=lognormal(50000,0.4)". Repeat for several.', metavar="NAME=PRIOR"
    ),
    "covariates": _option(str, "Covariates of productivity, such as flow,sst:2 for sst two years after the brood."),
    "index": _option(str, 'State-space: indices of the spawners; "sum of peaks", "peak count" or covariates.'),
    "spawners_cv": _option(float, "State-space and ricker-errors: the CV of spawners that have none."),
    "catch_cv": _option(float, "State-space: the CV of catches that have none."),
    "sample_size": _option(
        float, "State-space: the effective size of age samples that have none, and the most of any."
    ),
    "jackknife": _option(bool, "Also fit without each year in turn.", "--jackknife"),
    "retrospective": _option(bool, "Also fit as of each earlier year.", "--retrospective"),
    "compare_models": _option(bool, "Rank the Bayesian curves by how they predict later broods.", "--compare-models"),
}
_OF_BOTH = {
    "every_stock": _option(bool, "Every stock, in place of one.", "--all"),
    "report": _option(Path, "Then write the report (.html or .docx) or the workbook (.xlsx).", metavar="FILE"),
}


def _taking(options: dict[str, Any]) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command these options, and those that both have, in the place of its **keywords."""

    def dress(command: Callable[..., None]) -> Callable[..., None]:
        kinds: dict[str, Any] = options | _OF_BOTH | {"scenario": Scenario, "db": Db, "as_format": AsFormat}
        usual: dict[str, Any] = {name: False for name, kind in kinds.items() if kind.__origin__ is bool}
        usual |= {"scenario": "base", "as_format": Format.table}
        command.__annotations__ = {"stock": Stock} | kinds
        command.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
            [
                inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=usual.get(name), annotation=kind)
                for name, kind in command.__annotations__.items()
            ]
        )
        return command

    return dress


def _run(
    analysis: str,
    stock: str | None,
    every_stock: bool,
    report: Path | None,
    db: Path | None,
    as_format: Format,
    **options: Any,
) -> None:
    if (stock is None) != every_stock:
        raise SalmonError("Name one stock, or give --all.")
    if report and report.suffix.lower() not in (".html", ".htm", ".docx", ".xlsx"):
        raise SalmonError(f"--report takes a file ending in .html, .docx or .xlsx, not {report}.")
    warehouse = existing(db)
    options["prior"] = pairs("--prior", options["prior"]) or None
    if every_stock:
        found = getattr(warehouse, f"{analysis}_all")(**options)
        for name, each in found.results.items():
            for note in each.notes:
                if note.is_warning:
                    say(f"{name}: {note}")
        for refusal in found.refusals.values():
            say(refusal)
        rows = found.to_rows()
        show(rows.without("problem", "warnings").filled() if as_format == Format.table else rows, as_format)
    else:
        found = getattr(warehouse, analysis)(stock, **options)
        show_result(found, as_format, [found.heading(), *found.notes])
    if report:
        write = warehouse.export if report.suffix.lower() == ".xlsx" else warehouse.report
        say(write(report, stock=stock or (), scenario=options["scenario"]))


@_taking(_OF_FIT)
def fit(**keywords: Any) -> None:
    """Fit a spawner-recruit model to a stock, and store the result."""
    _run("fit", **keywords)


@_taking(_OF_GOAL | _OF_FIT)
def goal(**keywords: Any) -> None:
    """Set an escapement goal, from a curve or from the escapements alone, and store the result."""
    _run("goal", **keywords)
