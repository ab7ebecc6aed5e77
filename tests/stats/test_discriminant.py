"""The discriminant, mixture and variance estimators, against slow plain versions, R, and simulation."""

import mixtures
import numpy as np
import pandas as pd
from helpers import in_r
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize

from salmon_wh.stats import discriminant, mixture, variance_analysis
from salmon_wh.stats.discriminant import Standards


def standards_of(values, stock, weights=None):
    return Standards(values, stock, np.ones(len(stock)) if weights is None else weights)


def partial_f(values, stock, given, character):
    """By analysis of covariance."""

    def squares(*columns):
        design = np.column_stack([values[:, given], *columns])
        return np.linalg.lstsq(design, values[:, character])[1][0]

    stocks = stock.max() + 1
    full, without = squares(np.eye(stocks)[stock]), squares(np.ones(len(stock)))
    return (without - full) / (stocks - 1) / (full / (len(stock) - stocks - len(given)))


def test_each_step_takes_the_greatest_partial_f_and_drops_one_that_others_replace():
    random = np.random.default_rng(3)
    values, stock = mixtures.fish(random, (60, 70, 80))
    values[:, 5] = values[:, 0] + values[:, 1] + 0.6 * random.normal(size=len(stock))
    steps, held = discriminant.select(standards_of(values, stock), 4, 4), []
    for step in steps:
        if step.is_entry:
            offers = {each: partial_f(values, stock, held, each) for each in range(6) if each not in held}
            assert (step.character, step.f) == approx(max(offers.items(), key=lambda each: each[1]))
            held.append(step.character)
        else:
            held.remove(step.character)
            assert step.f == approx(partial_f(values, stock, held, step.character))
    assert not all(step.is_entry for step in steps) and discriminant.chosen(steps) == held
    own = standards_of(values[:, held], stock)
    assert steps[-1].wilks_lambda == approx(np.linalg.det(own.within) / np.linalg.det(own.within + own.between))


@given(st.integers(0, 10**6), st.booleans())
def test_leave_one_out_equals_fitting_again_without_each_fish(seed, is_weighted):
    random = np.random.default_rng(seed)
    values, stock = mixtures.fish(random, (6, 9, 12))
    standards = standards_of(values, stock, random.uniform(0.5, 2, 27) if is_weighted else None)
    expected = []
    for left in range(27):
        members = standards.members * (np.arange(27) != left)
        means = members @ values / members.sum(axis=1, keepdims=True)
        within = (members.sum(axis=0) * (values - means[stock]).T) @ (values - means[stock])
        expected.append(np.argmin([each @ np.linalg.solve(within, each) for each in values[left] - means]))
    assert discriminant.leave_one_out(standards).tolist() == expected
    order = random.permutation(27)
    moved = standards_of(values[order], stock[order], standards.given_weights[order])
    assert discriminant.classification_matrix(moved) == approx(discriminant.classification_matrix(standards))


@given(st.integers(0, 10**6), st.integers(2, 7))
def test_likelihood_shares_are_the_constrained_maximum_and_corrected_shares_sum_to_one(seed, stocks):
    random = np.random.default_rng(seed)
    matrix = 0.5 * np.eye(stocks) + 0.5 * random.dirichlet(np.ones(stocks), stocks)
    counts = random.multinomial(80, random.dirichlet(np.full(stocks, 0.7))) * 1.0
    found = mixture.most_likely(matrix.T[None], counts[None])[0]

    def loss(shares):
        return -counts @ np.log(matrix.T @ shares) / 80

    whole = {"type": "eq", "fun": lambda shares: shares.sum() - 1}
    best = optimize.minimize(loss, np.full(stocks, 1 / stocks), bounds=[(0, 1)] * stocks, constraints=whole, tol=1e-12)
    assert found.min() >= 0 and found.sum() == approx(1) and loss(found) <= best.fun + 1e-7
    corrected = mixture.correct(matrix, np.full(stocks, 100.0), counts)
    assert corrected.shares.sum() == approx(1)
    assert corrected.shares.min() < 0 or found == approx(corrected.shares, abs=1e-5)


def test_an_unbalanced_study_of_readers_agrees_with_r(tmp_path):
    random = np.random.default_rng(2)
    values, stock = mixtures.fish(random, (20, 31, 26))
    reader = random.integers(0, 2, len(stock))
    values = (values[:, :3] + 0.4 * reader[:, None]).round(1)
    table = pd.DataFrame(values, columns=list("abc")).assign(reader=reader, stock=stock)
    script = """d$reader <- factor(d$reader); d$stock <- factor(d$stock)
        one <- lm(a ~ stock * reader, d); two <- lm(a ~ reader * stock, d)
        cat(anova(one)[2, 4], anova(two)[2:3, 4], anova(two)[3, 5], "")
        cat(summary(manova(cbind(a, b, c) ~ reader * stock, d))$stats[2:3, 2:6], "")
        cat(unlist(wilcox.test(a ~ reader, d, exact = FALSE)[c(1, 3)]), unlist(kruskal.test(a ~ stock, d)[c(1, 3)]))"""
    terms, error = variance_analysis.two_way(values, reader, stock)
    anova = [variance_analysis.f_test(term, error, 0) for term in terms]
    manova = np.transpose([variance_analysis.pillai(term, error) for term in terms[1:]]).ravel()
    ranks = [variance_analysis.rank_test(values[:, 0], groups)[1] for groups in (reader, stock)]
    found = [
        *(each.f for each in anova),
        anova[2].p_value,
        *manova,
        *(x for each in ranks for x in (each.statistic, each.p_value)),
    ]
    assert found == approx(in_r(tmp_path, script, d=table), rel=1e-6)
