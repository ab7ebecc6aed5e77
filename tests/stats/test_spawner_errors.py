"""The Ricker curve with errors in its spawners: against JAGS, the exact curve, and simulated stocks."""

import in_jags
import numpy as np
import pandas as pd
import pytest
import simulated_broods
from pytest import approx

from salmon_wh import CannotEstimate
from salmon_wh.findings import remedies
from salmon_wh.stats.bayes import direct, spawner_errors
from salmon_wh.stats.bayes.priors import Priors

DATA = """
data <- list(n = nrow(table), seen = log(table$S), log_recruits = log(table$R), cv = table$cv)
start <- list(ln_alpha = 1.5, beta = 0.5, sigma = 0.5)
"""


def table_of(cv, seed=2):
    broods, truth = simulated_broods.miscounted(np.random.default_rng(seed), cv)
    table = {"stock": "A", "brood_year": broods.years, "spawners": broods.spawners, "recruits": broods.recruits}
    return pd.DataFrame(table), truth


@pytest.mark.slow
@pytest.mark.skipif("not in_jags.is_installed()", reason="R, JAGS and rjags are not all installed")
def test_its_posterior_is_that_of_jags(tmp_path):
    broods, _ = simulated_broods.miscounted(np.random.default_rng(2), 0.4)
    cvs, scale = np.linspace(0.1, 0.6, len(broods.years)), broods.spawners.mean()
    drawn = spawner_errors.draw(broods, cvs, Priors("ricker-errors"), 30_000, 1)
    own = pd.DataFrame({"ln_alpha": drawn.intercept, "beta": drawn.beta * scale, "sigma": drawn.sigma})
    table = pd.DataFrame({"S": broods.spawners / scale, "R": broods.recruits / scale, "cv": cvs})
    theirs, _ = in_jags.run(tmp_path, "errors.jags", DATA, table, own, 2000, 25_000)
    assert in_jags.apart(theirs, own) < 0.12


@pytest.mark.parametrize("is_narrow", [False, True])
def test_with_no_error_it_is_the_plain_curve_whatever_the_priors(is_narrow):
    broods, truth = simulated_broods.stock("ricker", np.random.default_rng(1))
    priors = Priors("ricker-errors", {"s_max": f"lognormal({truth * 2}, 0.05)"} if is_narrow else {})
    own, plain = (
        spawner_errors.draw(broods, np.zeros(36), priors, 10_000, 1),
        direct.draw("ricker", broods, priors, 20_000, 1),
    )
    for name in ("intercept", "beta", "sigma"):
        found, expected = (np.quantile(getattr(each, name), [0.05, 0.5, 0.95]) for each in (own, plain))
        assert found == approx(expected, abs=0.1 * getattr(plain, name).std())


@pytest.mark.slow
@pytest.mark.parametrize("cv", [0.3, 0.5])
def test_its_limits_hold_the_true_s_msy_where_the_plain_curves_do_not(cv):
    (own, plain), _ = simulated_broods.errors_coverage(cv, 150)
    assert 0.85 <= own <= 0.95 and plain < own - 0.03


def test_it_takes_a_tables_own_cvs_asks_for_those_it_lacks_and_goes_stale_with_them(wh):
    table, truth = table_of(0.4)
    wh.load(table)
    asks = pytest.raises(CannotEstimate, match=r"no CV for the spawners of 198.*--spawners-cv")
    with remedies.speaking(remedies.command_line), asks:
        wh.fit("A", model="ricker-errors")
    given = wh.goal("A", model="ricker-errors", spawners_cv=0.4)
    assert given.fit.has_converged and given.fit["s_msy"].lower < truth < given.fit["s_msy"].upper
    assert wh.results().column("is_stale") == [False]
    wh.assume(("escapement_cv", 0.4))
    own = wh.fit("A", model="ricker-errors")
    assert own["s_msy"].estimate == approx(given.s_msy, rel=0.02)
    assert "spawner error" not in own.review.column("topic") and "spawner error" in wh.fit("A").review.column("topic")
    assert wh.results().column("is_stale") == [True, False, False]
    assert wh.trace("result_estimate", {"result_id": own.result_id, "quantity": "s_msy"}).is_complete
    wh.assume(("escapement_cv", 0.3), stock="A")
    assert wh.results().column("changed_inputs")[2] == ["spawners_cv"]  # The plain fit's warning gives the CV.
    assert all(wh.results().column("is_stale"))


HEADINGS = ["CV", "Spawner CV", "S_cv", "SE", "spawners_se", "Escapement SE", "S.se", "Std. Error"]


@pytest.fixture(scope="module")
def stocks(module_wh):
    """A, and a stock for each heading."""
    module_wh.load(table_of(0.1)[0])
    for at, heading in enumerate(HEADINGS):
        error = 0.25 if "cv" in heading.lower() else 250
        module_wh.put(f"stock,brood year,spawners,{heading},recruits\nH{at},2000,1000,{error},3000")
    return module_wh


def test_spawners_that_vary_no_more_than_their_errors_are_refused(stocks):
    with pytest.raises(CannotEstimate) as refused:
        stocks.fit("A", model="ricker-errors", spawners_cv=1.9)
    assert "spawners-vary-within-error" in refused.value.codes


@pytest.mark.parametrize("heading", HEADINGS)
def test_a_table_gives_its_errors_under_the_usual_headings(stocks, heading):
    query = f"SELECT spawners_se, recruits_se FROM brood_table WHERE stock = 'H{HEADINGS.index(heading)}'"
    assert stocks.one(query) == (250, None)
