"""The directly drawn posteriors, against exact results, brute force, published fits and simulated stocks."""

from functools import lru_cache

import numpy as np
import pandas as pd
import pytest
import simulated_broods
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from salmon_wh import CannotEstimate, SalmonError
from salmon_wh.stats import curves
from salmon_wh.stats.bayes import convergence, direct
from salmon_wh.stats.bayes.priors import Priors

SHARES = [0.05, 0.5, 0.95]


def broods_of(model, seed=3, count=20):
    return simulated_broods.stock(model, np.random.default_rng(seed), count, feeds_back=False)[0]


def table_of(broods, stock="A"):
    return pd.DataFrame(
        {"stock": stock, "brood_year": broods.years, "spawners": broods.spawners, "recruits": broods.recruits}
    )


@pytest.fixture(scope="module")
def stocks(module_wh):
    """A is ordinary. Rising has no density dependence, and Weak has little."""
    years, spawners = np.arange(2000, 2012), np.arange(1000.0, 13000, 1000)
    recruits = 3 * spawners * np.exp(np.resize([0.4, -0.4, -0.3, 0.3], 12))
    tables = [
        table_of(direct.Broods(years, spawners, recruits * np.exp(-beta * spawners), None), stock)
        for stock, beta in (("Rising", -1e-5), ("Weak", 2e-5))
    ]
    module_wh.load(pd.concat([table_of(broods_of("ricker")), *tables], ignore_index=True))
    return module_wh


def test_the_plain_ricker_posterior_is_students_t():
    broods = broods_of("ricker", count=40)
    line = stats.linregress(broods.spawners, broods.log_ratios)
    drawn = direct.draw("ricker", broods, Priors("ricker"), 200_000, 1)
    t = stats.t(len(broods.years) - 2).ppf(SHARES)
    assert np.quantile(drawn.intercept, SHARES) == approx(line.intercept + t * line.intercept_stderr, rel=0.002)
    assert np.quantile(drawn.beta, SHARES) == approx(-line.slope + t * line.stderr, rel=0.004)


@lru_cache(1)
def likelihood_on_a_grid(model):
    """The axes of ln alpha, beta, sigma and the model's fourth parameter; and the likelihood, with that one first."""
    broods = broods_of(model)
    mean, gaps = broods.spawners.mean(), abs(np.subtract.outer(broods.years, broods.years))
    back = broods.years[-1] - broods.years

    def middles(low, high, count=70):
        return low + (high - low) * (np.arange(count) + 0.5) / count

    axes = [middles(0, 3 if model == "beverton-holt" else 4.5), middles(0, 2.5), middles(0.02, 1.3)]
    axes.append({"ricker-ar1": middles(-0.98, 0.98), "ricker-varying": middles(0, 1)}.get(model, np.zeros(1)))
    beta = np.expm1(axes[1]) / mean if model == "beverton-holt" else axes[1] / mean
    errors = np.log(
        broods.recruits / simulated_broods.recruits_at(model, axes[0][:, None, None], beta[:, None], broods.spawners)
    )
    logs = np.empty((len(axes[3]), 70, 70, 70))
    for at, fourth in enumerate(axes[3]):
        covariance = fourth**gaps / (1 - fourth**2)
        if model == "ricker-varying":
            covariance = np.eye(len(gaps)) + (fourth / (1 - fourth)) ** 2 * np.minimum.outer(back, back)
        squares = np.vecdot(errors @ np.linalg.inv(covariance), errors)[..., None]
        logs[at] = squares * (-0.5 / axes[2] ** 2) - (
            len(gaps) * np.log(axes[2]) + np.linalg.slogdet(covariance)[1] / 2
        )
    logs -= logs.max()
    return (axes[0], beta, axes[2], axes[3]), np.exp(logs.clip(-500, out=logs), out=logs)


def brute_force(model, prior_densities):
    """Quantiles of the four parameters, whose priors are independent."""
    axes, likelihood = likelihood_on_a_grid(model)
    a, b, s, f = (density(axis) for density, axis in zip(prior_densities, axes, strict=True))
    of_three = np.tensordot(f, likelihood, 1) * a[:, None, None] * b[:, None] * s
    margins = [of_three.sum(axis=others) for others in ((1, 2), (0, 2), (0, 1))] + [f * (likelihood @ s @ b @ a)]
    return [
        np.interp(SHARES, (np.cumsum(margin) - margin / 2) / margin.sum(), axis)
        for margin, axis in zip(margins, axes, strict=True)
    ]


@pytest.mark.parametrize("is_stated", [False, True])
@pytest.mark.parametrize("model", direct.MODELS)
def test_each_posterior_is_that_of_its_likelihood_and_priors(model, is_stated):
    broods = broods_of(model)
    assert np.diff(broods.years).max() > 1
    scale = broods.spawners.mean()
    stated = (
        {"ln_alpha": "normal(1.5, 0.4)", "sigma": "uniform(0.1, 1.2)", "phi": "normal(0.5, 0.2)"} if is_stated else {}
    )
    if is_stated and model != "beverton-holt":
        stated["s_max"] = f"lognormal({1.5 * scale}, 0.3)"

    flat, is_ricker = np.ones_like, model != "beverton-holt"
    # Beverton-Holt's U_MSY is uniform.
    densities = [flat if is_ricker else lambda ln_alpha: np.exp(-ln_alpha / 2), flat, np.reciprocal, flat]
    if is_stated:
        densities = [
            stats.norm(1.5, 0.4).pdf,
            stats.lognorm(0.3, scale=1 / (1.5 * scale)).pdf if is_ricker else flat,
            stats.uniform(0.1, 1.1).pdf,
            stats.norm(0.5, 0.2).pdf if model == "ricker-ar1" else flat,
        ]

    drawn = direct.draw(model, broods, Priors(model, stated), 40_000, 1)
    own = [drawn.intercept, drawn.beta, drawn.sigma, *[drawn.on_grid] * (model in ("ricker-ar1", "ricker-varying"))]
    for draws, expected in zip(own, brute_force(model, densities), strict=False):
        assert np.quantile(draws, SHARES) == approx(expected, abs=0.08 * draws.std())


def test_the_random_walks_path_is_the_kalman_smoothers():
    from statsmodels.tsa.statespace.structural import UnobservedComponents

    broods = broods_of("ricker-varying", count=30)
    beta = 0.6 / broods.spawners.mean()
    stated = {
        "drift_share": "uniform(0.333, 0.334)",
        "sigma": "normal(0.45, 0.01)",
        "beta": f"normal({beta}, {beta / 30})",
    }
    drawn = direct.draw("ricker-varying", broods, Priors("ricker-varying", stated), 4000, 1)
    path = drawn.intercept[:, None] + drawn.drift(1)
    series = pd.Series(broods.log_ratios + beta * broods.spawners, broods.years).reindex(
        range(broods.years[0], broods.years[-1] + 1)
    )
    smoothed = UnobservedComponents(series.to_numpy(), "llevel").smooth([0.45**2, 0.225**2])
    places = broods.years - broods.years[0]
    assert path.mean(axis=0) == approx(smoothed.smoothed_state[0, places], abs=0.02)
    assert path.std(axis=0) == approx(np.sqrt(smoothed.smoothed_state_cov[0, 0, places]), rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("model", simulated_broods.MODELS)
def test_90_percent_limits_cover_the_true_s_msy_of_200_simulated_stocks(model):
    assert 0.85 <= simulated_broods.coverage(model)[0] <= 0.95


def test_chilkoot_sockeye_with_ar1_errors(stocks, samples):
    stocks.load(samples / "chilkoot_sockeye_sr.csv", set={"stock": "Chilkoot"})
    fit = stocks.fit("Chilkoot", model="ricker-ar1")
    found = [fit[name].estimate for name in ("ln_alpha", "beta", "phi", "sigma")]
    assert found == approx([1.65, 1.39e-5, 0.58, 0.771], rel=0.03)  # JAGS, with flat priors.
    assert found == approx([1.656, 1.378e-5, 0.589, 0.770], rel=0.03)  # As ADF&G published it.
    corrected = stocks.fit("Chilkoot", model="ricker-ar1", bias_correct=True)
    assert corrected["ln_alpha"].estimate == approx(2.135, rel=0.03)


@pytest.mark.parametrize("model", direct.MODELS)
def test_the_seed_fixes_the_draws_and_the_units_do_not_matter(model):
    broods = broods_of(model)
    thousands = direct.Broods(broods.years, broods.spawners / 1000, broods.recruits / 1000, broods.covariates)
    first, again, other, scaled = (
        direct.draw(model, own, Priors(model), 500, seed).quantities(bias_correct=True)["s_msy"]
        for own, seed in ((broods, 1), (broods, 1), (broods, 2), (thousands, 1))
    )
    assert (first == again).all() and (first != other).all()
    assert scaled * 1000 == approx(first, rel=1e-6)


def test_one_line_of_pink_salmon_is_correlated_from_brood_to_brood():
    broods = broods_of("ricker-ar1")
    line = direct.Broods(2 * broods.years, broods.spawners, broods.recruits, broods.covariates)
    yearly, pink = (direct.draw("ricker-ar1", each, Priors("ricker-ar1"), 500, 1).phi for each in (broods, line))
    assert pink == approx(yearly)


@given(st.floats(0.05, 4), st.floats(1e-7, 1e-2))
def test_the_beverton_holt_reference_points_are_what_they_mean(ln_alpha, beta):
    points = curves.reference_points(ln_alpha, beta, "beverton-holt")

    def recruits(name):
        return simulated_broods.recruits_at("beverton-holt", ln_alpha, beta, points[name])

    assert points["s_msy"] == approx(simulated_broods.true_s_msy("beverton-holt", ln_alpha, beta), rel=1e-4)
    assert [recruits("s_gen"), recruits("s_eq")] == approx([points["s_msy"], points["s_eq"]])
    assert recruits("s_msy") - points["s_msy"] == approx(points["msy"]) == points["u_msy"] * recruits("s_msy")


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize(("phi", "apart"), [(0, 0), (0.9, 0), (-0.3, 0), (0.5, 0.3)])
def test_effective_size_and_r_hat_are_those_of_arviz(phi, apart):
    import arviz
    from scipy.signal import lfilter

    chains = lfilter([1], [1, -phi], np.random.default_rng(1).standard_t(3, (4, 1500))) + apart * np.arange(4)[:, None]
    ess, r_hat = convergence.ess_and_r_hat(chains.ravel())
    assert (ess, r_hat) == (approx(arviz.ess(chains), rel=0.02), approx(arviz.rhat(chains), abs=1e-6))


def test_a_prediction_of_the_next_brood_is_that_of_the_regression():
    broods = broods_of("ricker", count=40)
    earlier = broods.take(slice(-1))
    density, error = direct.draw("ricker", earlier, Priors("ricker"), 50_000, 1).next_brood(broods)
    x, line, n = earlier.spawners, stats.linregress(earlier.spawners, earlier.log_ratios), len(earlier.years)
    expected = line.intercept + line.slope * broods.spawners[-1]
    spread = line.stderr * np.sqrt(n * x.var() * (1 + 1 / n) + (broods.spawners[-1] - x.mean()) ** 2)
    assert density == approx(stats.t(n - 2, expected, spread).logpdf(broods.log_ratios[-1]), abs=0.01)
    assert error == approx(broods.log_ratios[-1] - expected, abs=0.005)


@pytest.mark.parametrize("model", ["ricker-ar1", "ricker-varying"])
def test_a_prediction_conditions_on_the_earlier_residuals(model):
    broods = broods_of(model)
    drawn = direct.draw(model, broods.take(slice(-1)), Priors(model), 2000, 1)
    gap = broods.years[-1] - broods.years[-2]
    expected = drawn.intercept - drawn.beta * broods.spawners[-1]
    if model == "ricker-ar1":
        expected += drawn.phi**gap * drawn.residuals()[:, -1]
        spread = drawn.sigma * np.sqrt((1 - drawn.phi ** (2 * gap)) / (1 - drawn.phi**2))
    else:
        spread = np.sqrt(drawn.sigma**2 + gap * drawn.sigma_alpha**2)
    assert drawn.next_brood(broods)[0] == approx(
        np.log(stats.norm.pdf(broods.log_ratios[-1], expected, spread).mean()), abs=0.005
    )


@pytest.mark.slow
def test_a_covariate_is_found_by_its_lag_ranked_first_and_watched_for_changes(wh):
    broods = broods_of("covariate", count=60)
    wh.load(table_of(broods))
    sst = pd.DataFrame({"year": broods.years + 2, "sst": 8 + 2 * broods.covariates[:, 0]})
    wh.load(sst[1:], name="sst")
    fit = wh.fit("A", covariates="SST:2", compare_models=True)
    assert fit["effect_sst:2"].lower < 0.3 * broods.covariates[1:].std() < fit["effect_sst:2"].upper
    assert f"(no covariate sst:2): {broods.years[0]}" in str(fit)
    assert len(fit.model_scores) == 8 and all("with sst:2" in name for name in fit.model_scores.column("model")[:3])
    assert wh.one("SELECT count(*), median(value) FROM result_other_draw") == (
        10_000,
        approx(fit["effect_sst:2"].estimate),
    )
    wh.put("year,sst\n2100,9")
    assert wh.results().column("is_stale") == [False]
    wh.load(sst, name="sst")
    assert wh.one("SELECT is_stale, changed_inputs FROM result_status") == (True, ["covariate sst"])
    with pytest.raises(SalmonError, match="Did you mean 'sst'"):
        wh.fit("A", covariates="sstt")


def test_refits_are_the_fits_without_those_years(stocks):
    broods = broods_of("ricker")
    for method, rel in (("ols", 1e-9), ("bayes", 0.02)):
        refits = (
            stocks.fit("A", method=method, jackknife=True, retrospective=True)
            .refits.to_frame()
            .set_index(["kind", "year"])
        )
        year = int(broods.years[12])
        assert len(refits.loc["jackknife"]) == len(broods.years)
        assert refits.s_msy["jackknife", year] == approx(
            stocks.fit("A", method=method, exclude=year)["s_msy"].estimate, rel=rel
        )
        assert refits.s_msy["retrospective", year] == approx(
            stocks.fit("A", method=method, years=f"1900-{year}")["s_msy"].estimate, rel=rel
        )


def test_a_prior_that_shapes_the_answer_is_never_silent(stocks):
    with pytest.raises(CannotEstimate, match=r"No density dependence.*prior on s_max"):
        stocks.fit("Rising", method="bayes")
    assert "s_max lognormal(50000, 0.3)" in str(stocks.fit("Rising", prior={"s_max": "lognormal(50000, 0.3)"}))
    assert "beta-at-lower-bound" in stocks.fit("Weak", method="bayes").review.column("code")
    with pytest.raises(CannotEstimate) as refused:
        stocks.fit("Weak", prior={"ln_alpha": "uniform(6, 7)"})
    assert "prior-data-conflict" in refused.value.codes


@pytest.mark.parametrize(
    ("options", "code", "values"),
    [
        ({"prior": {"alpha": "normal(1, 1)"}}, "prior-of-no-parameter", {"nearest": "ln_alpha"}),
        ({"prior": {"phi": "normal(0, 1)"}}, "model-lacks-parameter", {"parameter": "phi"}),
        ({"prior": {"s_max": "lognormal(50,000, 1)"}}, "prior-unreadable", {"parameter": "s_max"}),
        ({"prior": {"sigma": "normal(1, -1)"}}, "prior-without-support", {"parameter": "sigma"}),
        ({"prior": {"s_max": "uniform(0, inf)"}}, "prior-improper", {}),
        (
            {"model": "beverton-holt", "prior": {"s_max": "lognormal(9, 1)"}},
            "model-lacks-parameter",
            {"parameter": "s_max"},
        ),
        ({"model": "ricker-ar1", "method": "ols"}, "option-conflict", {"option": "method", "other": "model"}),
        ({"method": "bayes", "rescale": True}, "option-needs", {"other": "method", "first": "bootstrap"}),
        ({"catch_cv": 0.2}, "option-needs", {"other": "model", "first": "state-space"}),
    ],
)
def test_options_that_cannot_be_met_are_refused(stocks, options, code, values):
    with pytest.raises(SalmonError) as refused:
        stocks.fit("A", **options)
    assert refused.value.code == code and values.items() <= refused.value.findings[0].values.items()
