"""The likelihood against its formula, and the sampler against a posterior that can be integrated."""

from collections import Counter
from math import log

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from salmon_wh.stats.genetics import calls, shares, sweeps
from salmon_wh.stats.genetics.likelihood import Baseline
from salmon_wh.stats.genetics.shares import Mixture

_ALLELES = st.sampled_from(["A", "-", "103"])
_DIPLOID = st.one_of(st.tuples(_ALLELES, _ALLELES), st.just(("", "")))
_FISH = st.tuples(_DIPLOID, _DIPLOID, st.tuples(_ALLELES, st.just("")))


def by_formula(fish, collection, every):
    found = 0
    for locus, (a, b) in enumerate(fish):
        alleles = {allele for each in every for allele in each[locus] if allele}
        seen = Counter(allele for each in collection for allele in each[locus] if allele)
        x, n = {allele: seen[allele] + 1 / len(alleles) for allele in alleles}, seen.total() + 1
        if a:
            found += log(x[a] / n if not b else (x[a] * (x[a] + 1) if a == b else 2 * x[a] * x[b]) / (n * (n + 1)))
    return found


@given(st.lists(_FISH, min_size=4, max_size=12))
def test_likelihoods_are_the_formulas_with_and_without_the_fish_itself(every):
    texts = [(np.arange(3), " ".join("/".join(pair) for pair in fish)) for fish in every]
    genotypes, coded = calls.encode(texts, (len(every), 3))
    homes = np.arange(len(every)) % 2
    baseline = Baseline(genotypes, genotypes.tally(coded, homes, 2), genotypes.seen_in(coded))
    for found, leaves_out in ((baseline.log_likelihoods(coded), 0), (baseline.own_log_likelihoods(coded, homes), 1)):
        for at, fish in enumerate(every):
            rest = [
                (home, each)
                for place, (home, each) in enumerate(zip(homes, every, strict=True))
                if place != at or not leaves_out
            ]
            wanted = [by_formula(fish, [each for home, each in rest if home == own], every) for own in (0, 1)]
            assert found[at] == approx(wanted, abs=1e-9)


def test_the_sampler_has_the_posterior_that_integration_gives():
    likelihoods, prior = np.random.default_rng(1).random((30, 2)) ** 3, np.array([1.0, 2.0])
    grid = np.linspace(0, 1, 4001)
    density = (1 - grid) * (likelihoods @ [grid, 1 - grid]).prod(axis=0)
    mean = np.average(grid, weights=density)
    (draws,) = shares.draw([Mixture(likelihoods, prior, [1])], 40_000)
    assert draws.sum(axis=1) == approx(1)
    assert draws[:, 0].std() == approx(np.average((grid - mean) ** 2, weights=density) ** 0.5, rel=0.05)
    assert shares.mean_shares(shares.origins(likelihoods, draws), prior)[0] == approx(mean, abs=0.005)


def test_the_draws_are_the_same_without_numba(monkeypatch):
    pytest.importorskip("numba")
    mixture = Mixture(np.random.default_rng(1).random((50, 6)) ** 8, np.full(6, 1 / 6), [1])
    (quick,) = shares.draw([mixture], 400)
    monkeypatch.setattr(sweeps, "compiled", lambda: None)
    assert shares.draw([mixture], 400)[0] == approx(quick)


def test_adfgs_prior_weighs_groups_and_not_collections():
    groups, free = np.array([0, 0, 0, 1, 2]), np.nan
    assert shares.adfg_prior(groups, np.full(3, free)) == approx([1 / 9] * 3 + [1 / 3] * 2)
    assert shares.adfg_prior(groups, np.array([0.6, free, free])) == approx([0.2] * 5)
    assert shares.adfg_prior(groups, np.array([1, free, 0]))[-2:] == approx(0.01 / 1.02)
