"""The options of a goal, as a form."""

from collections.abc import Mapping
from typing import Any

from htmltools import Tag

from salmon_wh import defaults
from salmon_wh.app import forms
from salmon_wh.app.forms import Field

USUAL = {"rule": "profile"}
_RULES = {
    "": "As the preset or method has it",
    "profile": "Range from the yield profile",
    "multiples": "Multiples of S_MSY",
    "proposed": "Judge a range of my own",
    "limits": "The limits of S_MSY",
    "bootstrap": "Its bootstrap limits",
    "greater": "The greater of limits and multiples",
    "benchmarks": "Wild Salmon Policy benchmarks",
    "percentile": "Percentiles of escapements",
    "risk": "Lower bound by risk analysis",
}
_MODELS = {
    "": "Ricker, or the preset's",
    "ricker": "Ricker",
    "ricker-ar1": "Ricker, AR(1): good years cluster",
    "ricker-varying": "Ricker, with drifting productivity",
    "ricker-errors": "Ricker, with errors in spawners",
    "beverton-holt": "Beverton-Holt",
    "hierarchical": "Pooled with the other stocks",
    "state-space": "State-space",
    "state-space-varying": "State-space, drifting",
}
_CURVE = {"rule": [each for each in _RULES if each not in ("percentile", "risk")]}
_OF_RUNS = _CURVE | {"model": ["state-space", "state-space-varying"]}
_SIMULATED = _CURVE | {"simulate": ["true"]}
_PRIORS = {
    "s_max": ("S_max", "The spawners that give the most recruits, as from the habitat.", "lognormal(50000, 0.4)"),
    "ln_alpha": ("ln alpha", "The log of the recruits per spawner when spawners are few.", "normal(1.5, 1)"),
    "phi": ("phi", "How much of a good or poor year carries over to the next, in the AR(1) model.", "normal(0, 0.45)"),
    "sigma": ("sigma", "How widely broods scatter about the curve.", "uniform(0, 2)"),
}


def _under(*rules: str) -> dict[str, list[str]]:
    return {"rule": [*rules]}


MAIN = (
    Field(
        "preset",
        "Agency preset",
        "An agency's usual model, priors and rule. What you set below comes first.",
        choices={"": "None", "adfg": "ADF&G", "dfo": "DFO"},
        resets=["rule", "model", "method", *(f"prior.{each}" for each in _PRIORS)],
    ),
    Field(
        "rule",
        "Rule",
        "How the range is set. Percentiles and risk need only escapements; the others need recruits too.",
        choices=_RULES,
        resets=["method"],
    ),
    Field(
        "range",
        "Range",
        "The lower and upper bounds; or a lower bound alone, with no comma in it.",
        example="4,000-9,000",
        when=_under("proposed"),
    ),
    Field(
        "multiples",
        "Multiples",
        "Of S_MSY, the spawners that give the greatest sustained yield.",
        example="0.8,1.6",
        when=_under("multiples", "greater"),
    ),
    Field(
        "chance",
        "Least chance of a high yield",
        "The range holds the escapements with at least this chance. If empty, four fifths of the best.",
        "number",
        example="Automatic, or such as 80%",
        when=_under("profile"),
    ),
    Field(
        "count_error",
        "Error of the counts",
        "Low for a weir or tower; high for aerial or foot surveys.",
        choices=forms.choices(("low", "high"), "As the data show"),
        when=_under("percentile"),
    ),
    Field(
        "decline",
        "Decline to notice",
        "The fall in spawners that should raise concern.",
        "number",
        example="50%",
        when=_under("risk"),
    ),
    Field(
        "consecutive",
        "Years in a row",
        "How many years below the bound raise concern.",
        "whole",
        example="3",
        when=_under("risk"),
    ),
    Field(
        "risk",
        "Risk of needless concern",
        "If empty, it equals the risk of missing the decline.",
        "number",
        example="10%",
        when=_under("risk"),
    ),
    Field(
        "model",
        "Model",
        "The curve of recruits on spawners. The warnings say when another would suit better.",
        choices=_MODELS,
        when=_CURVE,
        resets=["method"],
    ),
    Field(
        "spawners_cv",
        "CV of spawners",
        "For the years that have no standard error.",
        "number",
        example="0.1",
        when=_CURVE | {"model": [*_OF_RUNS["model"], "ricker-errors"]},
    ),
    Field(
        "catch_cv",
        "CV of catches",
        "For the years that have no standard error.",
        "number",
        example="0.05",
        when=_OF_RUNS,
    ),
    Field(
        "sample_size",
        "Size of age samples",
        "The effective size of those that have none, and the most of any.",
        "number",
        example="100",
        when=_OF_RUNS,
    ),
    Field(
        "index",
        "Indices",
        "Series that rise and fall with the spawners: sum of peaks, peak count, or covariates.",
        when=_OF_RUNS,
    ),
    Field("years", "Years", "The brood years to use. If empty, all.", example="All, or 1980-1995"),
    Field(
        "exclude",
        "Leave out",
        "Years to leave out. You can also click a brood on the chart.",
        example="None, or 1985,1987-1989",
    ),
    Field(
        "simulate",
        "Simulate the harvest",
        "Fish to each bound in many futures, and see the catches and closures.",
        "tick",
        when=_CURVE,
    ),
    Field(
        "harvest_rates",
        "Also at these harvest rates",
        "Fixed shares of the run, to compare with the goal.",
        example="0.3,0.5",
        when=_SIMULATED,
    ),
    Field("assessment_cv", "Error in judging the run", "As a CV.", "number", example="0.2", when=_SIMULATED),
    Field("implementation_cv", "Error in the catch taken", "As a CV.", "number", example="0.1", when=_SIMULATED),
    Field("horizon", "Years to simulate", "The length of each future.", "whole", example="50", when=_SIMULATED),
)
PRIORS = tuple(
    Field(f"prior.{name}", f"Prior on {label}", f"{told} If empty, the data decide.", example=example, when=_CURVE)
    for name, (label, told, example) in _PRIORS.items()
)
MORE = (
    Field(
        "line",
        "Pink salmon line",
        "Odd and even years are separate populations.",
        choices=forms.choices(("odd", "even"), "Both"),
    ),
    Field(
        "method",
        "Method",
        "Least squares is quickest, but gives no profile.",
        choices={"": "As the rule needs", "ols": "Least squares", "bootstrap": "Bootstrap", "bayes": "Bayesian"},
        when=_CURVE,
    ),
    Field(
        "bias_correct",
        "Lognormal correction",
        "Use mean recruits in place of the median. It raises S_MSY.",
        "tick",
        when=_CURVE,
    ),
    Field("target", "A high yield is", "This share of the greatest.", "number", example="90%", when=_under("profile")),
    Field(
        "covariates",
        "Covariates",
        "Loaded series that bear on productivity. sst:2 is sst two years after the brood.",
        example="flow,sst:2",
        when=_CURVE,
    ),
    Field("level", "Limits", "How often the limits should hold the truth.", "number", example="90%", when=_CURVE),
    Field(
        "draws",
        "Draws",
        "More give steadier figures, and take longer.",
        "whole",
        example=str(defaults.DRAWS),
        when=_CURVE,
    ),
    Field(
        "propagate",
        "Carry the raw data's errors",
        "Redraw the counts, catches and ages too. It takes some seconds.",
        "tick",
        when=_CURVE,
    ),
    Field("jackknife", "Refit without each year", "Shows the years on which the answer hangs.", "tick", when=_CURVE),
    Field(
        "retrospective", "Refit as of earlier years", "Shows whether the answer has been steady.", "tick", when=_CURVE
    ),
    Field(
        "compare_models",
        "Compare the models",
        "Ranks the curves by how they predict later broods.",
        "tick",
        when=_CURVE,
    ),
    Field("calibrate", "Test the rule", "Tries it on simulated stocks like this one.", "tick"),
)
FIELDS = (*MAIN, *PRIORS, *MORE)
LABELS = forms.labels(FIELDS) | {"prior": "Priors"}
_DEFAULTS = {"draws": defaults.DRAWS, "level": defaults.LEVEL, "target": defaults.TARGET, "model": "ricker"}


def drawn(options: Mapping[str, Any]) -> Tag:
    values = {
        name: value
        for name, value in options.items()
        if value != _DEFAULTS.get(name) or (name == "model" and "preset" in options)
    }
    if values.get("method") == "bayes" and values.get("rule") in ("profile", "proposed", "limits"):
        del values["method"]
    folded = (forms.folded(title, fields, values) for title, fields in (("Priors", PRIORS), ("More options", MORE)))
    return forms.form(
        "run",
        *forms.drawn(MAIN, values),
        forms.submit("Set the goal", "Work it out, and store it for the report."),
        *folded,
    )
