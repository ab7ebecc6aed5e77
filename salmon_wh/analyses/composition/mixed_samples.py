"""The stock shares of mixed samples, corrected for misclassification and by maximum likelihood."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from salmon_wh.analyses.composition import composition
from salmon_wh.analyses.composition.composition import Errors, Share, Subject
from salmon_wh.analyses.composition.declaration import ScaleOptions
from salmon_wh.analyses.composition.scale_models import Model
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding, finding
from salmon_wh.stats import discriminant, mixture
from salmon_wh.stats.discriminant import Functions
from salmon_wh.stats.estimate import Floats, require_draws

CORRECTED, LIKELIHOOD = "scales, corrected", "scales, maximum likelihood"
MOST_DRAWS = 20_000
FEW_FISH = 25
_CELLS_AT_ONCE = 2**20


class Classified(NamedTuple):
    model: Model
    counts: Floats  # By the model's stocks.
    values: Floats | None = None  # By fish and the model's characters, if the fish are at hand.


@dataclass(frozen=True)
class Sample:
    fishery: str
    period: str | None
    age: str | None
    first: Classified  # By the model of all stocks.
    again: Callable[[tuple[str, ...]], Classified | None]  # By a model of only these stocks, if there can be one.

    @property
    def name(self) -> str:
        return composition.sample_name(self.fishery, self.period)

    def __str__(self) -> str:
        parts = (self.fishery, self.period and f"period {self.period}", self.age and f"age {self.age}")
        return ", ".join(filter(None, parts))


def _corrected(subject: Subject, sample: Sample, classified: Classified, options: ScaleOptions) -> list[Share]:
    """The shares inv(P') l, from the classification matrix P and the shares classified l (Cook and Lord 1978).

    Their variance holds the errors of both the sample and the standards (Pella and Robertson 1979). The confidence
    intervals are normal, and are not cut at 0 and 1.
    """
    model = classified.model
    if not model.is_invertible:
        raise CannotEstimate.of("singular-classification", stocks=list(model.confused()) or model.stocks)
    corrected = mixture.correct(model.matrix, model.sizes, classified.counts)
    reach = mixture.errors_to_a_limit(options.level, len(model.stocks), simultaneous=options.simultaneous)
    study = f"{subject.species}|{subject.year}"
    of_sample = composition.as_errors(corrected.sample_errors, f"scales|{study}|{sample}")
    standards = f"standards|{study}|{model.age}|{model.role}|{'|'.join(model.stocks)}"
    of_model = composition.as_errors(corrected.standard_errors, standards)
    where, fish = (sample.fishery, sample.period, sample.age, CORRECTED), float(classified.counts.sum())
    figures = zip(model.stocks, corrected.shares.tolist(), corrected.se.tolist(), of_sample, of_model, strict=True)
    return [
        Share(*where, stock, p, se, p - reach * se, p + reach * se, options.level, fish, True, first + second)
        for stock, p, se, first, second in figures
    ]


def _without_negatives(
    subject: Subject, sample: Sample, shares: list[Share], options: ScaleOptions
) -> list[Share] | None:
    """Drop the most negative stock and estimate again, until none is; None if a model for that is lacking.

    A dropped stock keeps the upper limit it had. When one stock is left, the last two keep their errors.
    """
    dropped: list[Share] = []
    while (worst := min(shares, key=lambda each: each.proportion or 0)).proportion is not None and worst.proportion < 0:
        others = [each for each in shares if each is not worst]
        none = worst._replace(proportion=0.0, lower=0.0, upper=max(worst.upper or 0, 0) or None)
        if len(others) == 1:
            whole = others[0]._replace(proportion=1.0, lower=none.upper and 1 - none.upper, upper=1.0)
            return [*dropped, none, whole]
        dropped.append(none._replace(se=None, errors=[]))
        if not (again := sample.again(tuple(each.stock for each in others))):
            return None
        shares = _corrected(subject, sample, again, options)
    return [*dropped, *shares]


class _Likelihood:
    """Maximum likelihood shares (Millar 1987), with a bootstrap of both the standards and the mixed sample.

    The standards are resampled once for each model, so that the samples it classifies share their error.
    """

    def __init__(self, options: ScaleOptions) -> None:
        require_draws(options.draws, options.seed, MOST_DRAWS)
        self.draws, self.random = options.draws, np.random.default_rng(options.seed)
        self.functions = cache(lambda model: discriminant.refit_resampled(model.standards, self.random, self.draws))
        self.matrices = cache(lambda model: mixture.redraw_matrix(model.matrix, model.sizes, self.random, self.draws))

    def estimate(self, classified: Classified) -> tuple[Floats, Floats]:
        """The shares and their draws: from each fish's densities if the standards are at hand, else from its class."""
        model, values, fish = classified.model, classified.values, int(np.ceil(classified.counts.sum()))
        if values is None or model.standards is None or model.functions is None:
            shares = classified.counts / classified.counts.sum()
            counts = self.random.multinomial(fish, shares, self.draws).astype(float)
            point = mixture.most_likely(model.matrix.T[None], classified.counts[None])[0]
            return point, mixture.most_likely(self.matrices(model), counts)
        point = mixture.most_likely(mixture.from_scores(model.functions.scores(values))[None], np.ones((1, fish)))[0]
        step, drawn = max(_CELLS_AT_ONCE // (fish * len(point)), 1), []
        for start in range(0, self.draws, step):
            functions = Functions._make(each[start : start + step] for each in self.functions(model))
            counts = self.random.multinomial(fish, np.full(fish, 1 / fish), len(functions.constants)).astype(float)
            drawn.append(mixture.most_likely(mixture.from_scores(functions.scores(values)), counts))
        return point, np.concatenate(drawn)


def _likely(
    sample: Sample, point: Floats, drawn: Floats, errors: Iterator[Errors] | None, level: float
) -> Iterator[Share]:
    where, fish = (sample.fishery, sample.period, sample.age, LIKELIHOOD), float(sample.first.counts.sum())
    for stock, share, draws in zip(sample.first.model.stocks, point.tolist(), drawn.T, strict=True):
        spread = composition.spread(draws, level)
        yield Share(*where, stock, share, *spread, level, fish, bool(errors), next(errors) if errors else None)


def estimate(subject: Subject, samples: Sequence[Sample], options: ScaleOptions) -> tuple[list[Share], list[Finding]]:
    """Every estimate of some samples of one age, of which one for each sample is marked as used."""
    shares: list[Share] = []
    likelihood, by_likelihood, reduced = _Likelihood(options), [], []
    for sample in samples:
        first = _corrected(subject, sample, sample.first, options)
        final = _without_negatives(subject, sample, first, options)
        if final != first:
            reduced.append(sample.name)
            shares += [each._replace(method=f"{CORRECTED}, all stocks", is_used=False, errors=None) for each in first]
        by_likelihood.append(final is None or options.method == "likelihood")
        shares += [each._replace(is_used=False, errors=None) if by_likelihood[-1] else each for each in final or ()]
    likeliest = [likelihood.estimate(sample.first) for sample in samples]
    used = [drawn for (_, drawn), is_used in zip(likeliest, by_likelihood, strict=True) if is_used]
    name = f"likelihood|{subject.species}|{subject.year}|{samples[0].age}"
    errors = iter(composition.as_errors(composition.loadings_of(np.hstack(used)), name) if used else ())
    for sample, (point, drawn), is_used in zip(samples, likeliest, by_likelihood, strict=True):
        shares += _likely(sample, point, drawn, errors if is_used else None, options.level)
    notes = []
    if reduced:
        notes.append(finding("negative-share-dropped", samples=reduced))
    if options.method != "likelihood" and any(by_likelihood):
        lacking = [each.name for each, is_used in zip(samples, by_likelihood, strict=True) if is_used]
        notes.append(finding("likelihood-stands-in", samples=lacking))
    if thin := [each.name for each in samples if each.first.counts.sum() < FEW_FISH]:
        notes.append(finding("small-scale-samples", samples=thin, fewest=FEW_FISH))
    return shares, notes
