"""What casts doubt on shares from genotypes."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.composition import Share, Subject
from salmon_wh.analyses.genetics.genotyped import DISTINCT, Genotyped
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding
from salmon_wh.phrases import shorten
from salmon_wh.stats.estimate import Floats
from salmon_wh.stats.genetics.likelihood import Baseline, Calls
from salmon_wh.warehouse.results import Note, finding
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


def _listed(names: Iterable[str]) -> str:
    return shorten(", ".join(dict.fromkeys(names)), 200)


def _place(share: Share) -> str:
    return share.fishery + f" period {share.period}" * bool(share.period) + f" age {share.age}" * bool(share.age)


def matched(data: Genotyped, calls: Calls) -> tuple[Calls, list[Finding]]:
    """Without the loci that the baseline never scored. It refuses a mixture that is not coded as the baseline is."""
    genotypes, count = data.genotypes, len(data.loci)
    calls = np.where(np.bincount(genotypes.locus_of, data.baseline.is_seen, count) > 0, calls, 0)
    copies = np.bincount(calls.ravel(), minlength=1 + len(genotypes.first)) @ genotypes.copies
    scored, unknown = (
        np.bincount(genotypes.locus_of, each, count) for each in (copies, copies * ~data.baseline.is_seen)
    )
    odd = [data.loci[place] for place in np.flatnonzero((unknown > _MISCODED * scored) & (unknown > 4))]
    if not (shared := int(np.sum(scored > 0))):
        raise CannotEstimate(
            "No fish has a genotype at any of the baseline's loci. The two files must name them alike."
        )
    if np.bincount(genotypes.locus_of, data.baseline.is_seen).max() < 2:
        raise CannotEstimate("The baseline has one allele at every locus. 0 means missing, so code no allele as 0.")
    advice = "Code the alleles as the baseline does, or load the mixture with --ignore for those loci."
    text = f"At {len(odd)} of {shared} loci, many of the mixture's alleles are not in the baseline: {_listed(odd)}."
    if len(odd) > shared / 2:
        raise CannotEstimate(f"{text} {advice}")
    notes = [finding("genotypes", text, len(odd), advice, is_serious=True)] * bool(odd)
    if shared < count:
        text = f"The mixture has only {shared} of the baseline's {count} loci."
        notes.append(
            finding("genotypes", text, shared, "`salmon-wh check` names the others.")
            if shared < DISTINCT * count
            else Note(text)
        )
    return calls, notes


def of_loci(data: Genotyped, baseline: Baseline, calls: Calls, chances: Floats) -> Iterator[Finding]:
    """Labels that the files share, but give to opposite alleles, show only in their frequencies."""
    gaps, errors = baseline.surprises(calls, chances.mean(axis=0))
    is_odd = abs(gaps) > np.maximum(_SWAPPED, _FAR * errors)
    if odd := [data.loci[place] for place in np.unique(data.genotypes.locus_of[is_odd])]:
        text = (
            f"At {len(odd)} of {len(data.loci)} loci, the mixture's alleles are far from those of the stocks that it "
            f"is given to: {_listed(odd)}. The files may label them the other way round, or the baseline lack a stock."
        )
        advice = "Check their coding, or load the mixture with --ignore for those loci."
        yield finding("genotypes", text, len(odd), advice, is_serious=len(odd) > _LARGE * len(data.loci))


def of_shares(data: Genotyped, shares: list[Share], details: Rows) -> Iterator[Finding]:
    rows = [
        (share, row[-2], row[-1])
        for share, row in zip(shares, details, strict=True)
        if (share.proportion or 0) >= _MATTERS
    ]
    if slow := [
        (share, r_hat) for share, ess, r_hat in rows if ess and (ess < _LEAST_ESS or not r_hat or r_hat > _MOST_R_HAT)
    ]:
        which = _listed(f"{share.stock} in {_place(share)}" for share, _ in slow)
        advice = "Ask for more with --draws, or join the groups that are alike."
        yield finding(
            "convergence", f"The chains have not settled for {which}.", max(each or 0 for _, each in slow), advice
        )
    for stock in dict.fromkeys(
        share.stock for share, *_ in rows if (share.proportion or 0) >= _LARGE and not share.age
    ):
        own, other = data.separation(data.groups.index(stock))
        if own < DISTINCT:
            text = f"Of the baseline's fish of {stock}, {1 - own:.0%} are taken for another group, chiefly {other}."
            yield finding("like groups", text, own, "`salmon-wh compose baseline` measures the bias.")
    if small := _listed(_place(each) for each in shares if each.sample_size < _FEW_FISH and not each.age):
        text = (
            f"Samples of under {_FEW_FISH} fish, whose limits are too narrow for the groups that they missed: {small}."
        )
        yield finding("few fish", text, min(each.sample_size for each in shares), "Pool their periods.")


def of_fish(origins: list[Origin]) -> Iterator[Finding]:
    if strangers := [each.specimen for each in origins if each.is_stranger]:
        text = (
            f"No collection fits {len(strangers):,} of the {len(origins):,} fish: "
            f"{_listed(strangers)}. Each is counted in the nearest all the same."
        )
        advice = (
            "They may be of another species, or of a stock that the baseline lacks; `salmon-wh compose classify` "
            "lists them."
        )
        yield finding(
            "strangers", text, len(strangers) / len(origins), advice, is_serious=len(strangers) > _LARGE * len(origins)
        )


def of_ages(con: DuckDBPyConnection, subject: Subject, shares: list[Share]) -> Iterator[Finding]:
    if aged := {each.fishery for each in shares if each.age}:
        sql = """SELECT fishery FROM dated_age_sample WHERE year = $1 AND age IS NOT NULL
            UNION SELECT fishery FROM dated_catch WHERE year = $1 AND age IS NOT NULL
            UNION SELECT fishery FROM age_composition WHERE year = $1"""
        known = query(con, sql, [subject.year]).column("fishery")
        caught = query(con, "SELECT fishery FROM dated_catch WHERE year = ?", [subject.year]).column("fishery")
        if lacking := sorted(aged & {*caught} - {*known}):
            text = (
                f"The catch of {_listed(lacking)} has no age samples, so these shares by age do not split it, and each "
                "stock's part takes the ages of its escapement."
            )
            yield finding("data", text, len(lacking), "Load these fish's ages, or the catch's own, as age-sample.")


def checks(shares: list[Share], details: Rows, origins: list[Origin]) -> Rows:
    """The chains are judged on the shares that matter. Those of absent groups mix slowly, and move nothing."""
    own = [
        row[-2:]
        for share, row in zip(shares, details, strict=True)
        if (share.proportion or 0) >= _MATTERS and all(row[-2:])
    ]
    rows = (
        [("least_ess", min(each[0] for each in own)), ("greatest_r_hat", max(each[1] for each in own))] if own else []
    )
    rows.append(("strangers", sum(each.is_stranger for each in origins)))
    return Rows(["statistic", "value", "p_value"], [(*row, None) for row in rows])
