"""What casts doubt on shares from genotypes."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.composition.composition import Share, Subject, sample_name
from salmon_wh.analyses.genetics.genotyped import DISTINCT, Genotyped
from salmon_wh.analyses.result import CHECKS
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding, finding
from salmon_wh.stats.estimate import Floats
from salmon_wh.stats.genetics.likelihood import Baseline, Calls
from salmon_wh.warehouse.rows import Rows, query

STRANGER = -5  # A z-score.
_MISCODED = 0.2  # Of a locus's copies, in alleles that the baseline lacks.
_SWAPPED, _FAR = 0.2, 4.5  # An allele's frequency that is this far from the expected, and by this many SEs.
_MATTERS, _LARGE = 0.02, 0.05  # Shares.
_MOST_R_HAT, _LEAST_ESS = 1.05, 100
_FEW_FISH = 50


class Origin(NamedTuple):
    """A row of the table result_fish_origin."""

    fishery: str
    period: str | None
    sampled_as: str | None
    specimen: str
    loci: int
    stock: str
    chance: float
    collection: str
    log_likelihood: float
    z: float | None
    is_stranger: bool


def matched(data: Genotyped, calls: Calls) -> tuple[Calls, list[Finding]]:
    """Without the loci that the baseline never scored. It refuses a mixture that is not coded as the baseline is."""
    genotypes, count = data.genotypes, len(data.loci)
    calls = np.where(np.bincount(genotypes.locus_of, data.baseline.is_seen, count) > 0, calls, 0)
    copies = np.bincount(calls.ravel(), minlength=1 + len(genotypes.first)) @ genotypes.copies
    scored = np.bincount(genotypes.locus_of, copies, count)
    unknown = np.bincount(genotypes.locus_of, copies * ~data.baseline.is_seen, count)
    odd = [data.loci[place] for place in np.flatnonzero((unknown > _MISCODED * scored) & (unknown > 4))]
    if not (shared := int(np.sum(scored > 0))):
        raise CannotEstimate.of("no-shared-loci")
    if np.bincount(genotypes.locus_of, data.baseline.is_seen).max() < 2:
        raise CannotEstimate.of("monomorphic-baseline")
    if len(odd) > shared / 2:
        raise CannotEstimate.of("alleles-not-in-baseline", loci=odd, count=len(odd), shared=shared)
    notes = [finding("alleles-not-in-baseline", loci=odd, count=len(odd), shared=shared)] if odd else []
    if shared < count:
        is_many = shared < DISTINCT * count
        severity = "caution" if is_many else "note"
        notes.append(finding("mixture-lacks-loci", severity=severity, shared=shared, loci=count, is_many=is_many))
    return calls, notes


def of_loci(data: Genotyped, baseline: Baseline, calls: Calls, probabilities: Floats) -> Iterator[Finding]:
    """Labels that the files share, but give to opposite alleles, show only in their frequencies."""
    gaps, errors = baseline.surprises(calls, probabilities.mean(axis=0))
    is_odd = abs(gaps) > np.maximum(_SWAPPED, _FAR * errors)
    if odd := [data.loci[place] for place in np.unique(data.genotypes.locus_of[is_odd])]:
        is_serious = len(odd) > _LARGE * len(data.loci)
        yield finding("allele-labels-swapped", loci=odd, count=len(odd), of=len(data.loci), is_serious=is_serious)


def _mixing(shares: list[Share], details: Rows) -> list[tuple[Share, Any, Any]]:
    """The shares that matter, each with its ESS and R-hat. Those of absent groups mix slowly, and move nothing."""
    every = zip(shares, details["ess"], details["r_hat"], strict=True)
    return [(share, ess, r_hat) for share, ess, r_hat in every if (share.proportion or 0) >= _MATTERS]


def of_shares(data: Genotyped, shares: list[Share], details: Rows) -> Iterator[Finding]:
    mixing = [(share, ess, r_hat) for share, ess, r_hat in _mixing(shares, details) if ess]
    if slow := [(share, r_hat) for share, ess, r_hat in mixing if ess < _LEAST_ESS or not r_hat or r_hat > _MOST_R_HAT]:
        which = [f"{share.stock} ({sample_name(*share[:3])})" for share, _ in slow]
        yield finding("mixture-not-converged", shares=which, r_hat=max(r_hat or 0 for _, r_hat in slow))
    large = (share.stock for share in shares if (share.proportion or 0) >= _LARGE and not share.age)
    for stock in dict.fromkeys(large):
        rate, other = data.separation(data.groups.index(stock))
        if rate < DISTINCT:
            yield finding("group-misassigned", stock=stock, other=other, self_assigned=rate, misassigned=1 - rate)
    if small := [sample_name(*each[:2]) for each in shares if each.sample_size < _FEW_FISH and not each.age]:
        smallest = min(each.sample_size for each in shares)
        yield finding("small-genetic-samples", samples=list(dict.fromkeys(small)), smallest=smallest, fewest=_FEW_FISH)


def of_fish(origins: list[Origin]) -> Iterator[Finding]:
    if strangers := [each.specimen for each in origins if each.is_stranger]:
        count, fish = len(strangers), len(origins)
        figures: dict[str, Any] = {"count": count, "fish": fish, "share": count / fish}
        yield finding("fish-unlike-baseline", specimens=strangers, **figures, is_serious=count > _LARGE * fish)


def of_ages(con: DuckDBPyConnection, subject: Subject, shares: list[Share]) -> Iterator[Finding]:
    if aged := {each.fishery for each in shares if each.age}:
        sql = """SELECT fishery FROM dated_age_sample WHERE year = $1 AND age IS NOT NULL
            UNION SELECT fishery FROM dated_catch WHERE year = $1 AND age IS NOT NULL
            UNION SELECT fishery FROM age_composition WHERE year = $1"""
        known = query(con, sql, [subject.year]).column("fishery")
        caught = query(con, "SELECT fishery FROM dated_catch WHERE year = ?", [subject.year]).column("fishery")
        if lacking := sorted(aged & {*caught} - {*known}):
            yield finding("shares-by-age-unused", fisheries=lacking)


def checks(shares: list[Share], details: Rows, origins: list[Origin]) -> Rows:
    rows = []
    if mixing := [(ess, r_hat) for _, ess, r_hat in _mixing(shares, details) if ess and r_hat]:
        sizes, r_hats = zip(*mixing, strict=True)
        rows = [("least_ess", min(sizes), None), ("greatest_r_hat", max(r_hats), None)]
    return Rows(CHECKS, [*rows, ("strangers", sum(each.is_stranger for each in origins), None)])
