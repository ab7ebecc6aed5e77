"""The analyses compose genetics and compose baseline, and their options."""

from typing import Annotated, Any, Literal

from pydantic import Field

from salmon_wh import defaults
from salmon_wh.analyses.analysis import Analysis
from salmon_wh.analyses.composition.declaration import CompositionOptions, composition
from salmon_wh.analyses.options import Number, Options, level, needs, option, seed
from salmon_wh.errors import SalmonError

_MOST_SWEEPS = 10_000_000


class SamplerOptions(Options):
    """What a mixture's estimate and a baseline's test share."""

    prior: Literal["rubias", "adfg"] = option("rubias", "rubias weighs the collections equally; adfg, the groups.")
    least_loci: Number = option(
        0, "Leave out fish with this share of their loci or fewer, such as 0.8.", metavar="SHARE", ge=0, lt=1
    )
    draws: int = option(defaults.SWEEPS, "MCMC sweeps for each sample, shared among four chains.")
    seed: int = seed()
    level: float = level()

    def check(self) -> None:
        from salmon_wh.stats.estimate import require_draws

        require_draws(self.draws, self.seed, _MOST_SWEEPS)

    @property
    def weights(self) -> dict[str, Number]:
        return {}

    @property
    def prior_in_words(self) -> str:
        return "rubias's prior" if self.prior == "rubias" else f"ADF&G's prior{', weighted' if self.weights else ''}"

    def to_dict(self) -> dict[str, Any]:
        stored = super().to_dict()
        return {name: value for name, value in stored.items() if value or name not in ("weight", "least_loci")}


class GeneticOptions(SamplerOptions, CompositionOptions):
    weight: dict[str, Annotated[Number, Field(ge=0)]] = option(
        {}, "With the prior adfg: each reporting group's weight, such as 0.3.", metavar="GROUP=SHARE"
    )

    @property
    def weights(self) -> dict[str, Number]:
        return self.weight

    def check(self) -> None:
        super().check()
        if self.weight and self.prior != "adfg":
            raise needs("weight", "prior", "adfg")
        if sum(self.weight.values()) > 1.001:
            raise SalmonError.of("weights-exceed-one", total=sum(self.weight.values()))


class BaselineOptions(SamplerOptions):
    species: str | None = option(None, "The species, if there are baselines of several.")
    mixtures: int = option(defaults.TRIAL_MIXTURES, "Test mixtures; 0 for self-assignment alone.", ge=0, le=100_000)
    size: int = option(defaults.TRIAL_SIZE, "Fish in each test mixture.", ge=1)
    draws: int = option(defaults.TRIAL_SWEEPS, "MCMC sweeps for each test mixture.")


ANALYSES = [
    composition(
        "compose genetics",
        "Estimate stock composition from the genotypes of a mixed catch, against a baseline (GSI).",
        GeneticOptions,
        f"{__package__}.compose_genetics",
        stage=23,
    ),
    Analysis(
        "compose baseline",
        "Test which reporting groups of a genetic baseline can be told apart.",
        BaselineOptions,
        f"{__package__}.compose_baseline",
        stage=24,
        argument=None,
    ),
]
