"""The stock shares of mixed samples, corrected for misclassification and by maximum likelihood."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from salmon_wh.analyses import composition
from salmon_wh.analyses.composition import Errors, Share, Subject
from salmon_wh.analyses.composition.scale_models import Model
from salmon_wh.analyses.options import ScaleOptions
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding
from salmon_wh.stats import discriminant, mixture
from salmon_wh.stats.discriminant import Functions
from salmon_wh.stats.estimate import Floats, require_draws
from salmon_wh.warehouse.results import Note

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
    again: Callable[[list[str]], Classified | None]  # By a model of only these stocks, if there can be one.

    def __str__(self) -> str:
        return ", ".join(
            filter(None, (self.fishery, self.period and f"period {self.period}", self.age and f"age {self.age}"))
        )


def _corrected(subject: Subject, sample: Sample, own: Classified, options: ScaleOptions) -> list[Share]:
    model = own.model
    if not model.is_invertible:
        alike = "; ".join(model.confused()) or ", ".join(model.stocks)
        raise CannotEstimate(
            f"The classification cannot be corrected, as stocks cannot be told apart: {alike}. Pool them."
        )
    found = mixture.correct(model.matrix, model.sizes, own.counts)
    reach = mixture.errors_to_a_limit(options.level, len(model.stocks), simultaneous=options.simultaneous)
    study = f"{subject.species}|{subject.year}"
    of_sample = composition.as_errors(found.sample_errors, f"scales|{study}|{sample}")
    of_model = composition.as_errors(
        found.standard_errors, f"standards|{study}|{model.age}|{model.role}|{'|'.join(model.stocks)}"
    )
    where, fish = (sample.fishery, sample.period, sample.age, CORRECTED), float(own.counts.sum())
    return [
        Share(
            *where, stock, share, se, share - reach * se, share + reach * se, options.level, fish, True, first + second
        )
        for stock, share, se, first, second in zip(
            model.stocks, found.shares.tolist(), found.se.tolist(), of_sample, of_model, strict=True
        )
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
        if not (again := sample.again([each.stock for each in others])):
            return None
        shares = _corrected(subject, sample, again, options)
    return [*dropped, *shares]


class _Likelihood:
    """Bootstraps the standards once for each model, so that the samples it classifies share their error."""

    def __init__(self, options: ScaleOptions) -> None:
        require_draws(options.draws, options.seed, MOST_DRAWS)
        self.draws, self.random = options.draws, np.random.default_rng(options.seed)
        self.functions = cache(lambda model: discriminant.refit_resampled(model.standards, self.random, self.draws))
        self.matrices = cache(lambda model: mixture.redraw_matrix(model.matrix, model.sizes, self.random, self.draws))

    def estimate(self, own: Classified) -> tuple[Floats, Floats]:
        """The shares and their draws: from each fish's densities if the standards are at hand, else from its class."""
        model, values, fish = own.model, own.values, int(np.ceil(own.counts.sum()))
        if values is None or model.standards is None or model.functions is None:
            counts = self.random.multinomial(fish, own.counts / own.counts.sum(), self.draws).astype(float)
            return mixture.most_likely(model.matrix.T[None], own.counts[None])[0], mixture.most_likely(
                self.matrices(model), counts
            )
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
    for stock, share, own in zip(sample.first.model.stocks, point.tolist(), drawn.T, strict=True):
        yield Share(
            *where,
            stock,
            share,
            *composition.spread(own, level),
            level,
            fish,
            bool(errors),
            next(errors) if errors else None,
        )


def estimate(subject: Subject, samples: Sequence[Sample], options: ScaleOptions) -> tuple[list[Share], list[Finding]]:
    """Every estimate of some samples of one age, of which one for each sample is marked as used."""
    shares: list[Share] = []
    likelihood, by_likelihood, reduced = _Likelihood(options), [], []
    for sample in samples:
        first = _corrected(subject, sample, sample.first, options)
        final = _without_negatives(subject, sample, first, options)
        if final != first:
            reduced.append(str(sample))
            shares += [each._replace(method=f"{CORRECTED}, all stocks", is_used=False, errors=None) for each in first]
        by_likelihood.append(final is None or options.method == "likelihood")
        shares += [each._replace(is_used=False, errors=None) if by_likelihood[-1] else each for each in final or ()]
    found = [likelihood.estimate(sample.first) for sample in samples]
    used = [drawn for (_, drawn), is_used in zip(found, by_likelihood, strict=True) if is_used]
    name = f"likelihood|{subject.species}|{subject.year}|{samples[0].age}"
    errors = iter(composition.as_errors(composition.loadings_of(np.hstack(used)), name) if used else ())
    for sample, (point, drawn), is_used in zip(samples, found, by_likelihood, strict=True):
        shares += _likely(sample, point, drawn, errors if is_used else None, options.level)
    notes = []
    if reduced:
        notes.append(Note(f"A negative share was dropped in: {'; '.join(reduced)}."))
    if options.method != "likelihood" and (
        lacking := [str(each) for each, is_used in zip(samples, by_likelihood, strict=True) if is_used]
    ):
        notes.append(Note(f"With no model of fewer stocks, maximum likelihood is used in: {'; '.join(lacking)}."))
    if thin := [str(each) for each in samples if each.first.counts.sum() < FEW_FISH]:
        notes.append(Note(f"Limits are unreliable in samples of under {FEW_FISH} fish: {'; '.join(thin)}.", True))
    return shares, notes
