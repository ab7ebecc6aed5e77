"""Simulated seasons with a known truth, for each method that has a variance.

Each function loads 1,000 seasons and gives the query for their estimates and standard errors, with the truth.
Where the view has limits of its own, the query gives them too, and then any warning about them.
`python tests/support/seasons.py` prints the table in docs/accuracy.md.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from helpers import Bench

SEASONS = 1000
STOCKS = np.array([f"S{number:04}" for number in range(SEASONS)])
YEAR, OPENING = 2020, pd.Timestamp("2020-06-14")
SPAWNERS = f"SELECT spawners, se, lower, upper, limits_warning FROM escapement WHERE year = {YEAR} ORDER BY stock"


def noise(random, cv, size):
    """Multipliers with mean 1."""
    return random.gamma(1 / cv**2, cv**2, size)


def run_curve(random, days, fish=20_000, cv=0.3):
    """Daily passage: a bell curve whose timing varies, with noise that carries over from day to day."""
    middle = days / 2 + random.normal(0, days / 25, (SEASONS, 1))
    bell = np.exp(-0.5 * ((np.arange(days) - middle) / (days / 6)) ** 2)
    wobble = random.normal(0, cv, (SEASONS, days))
    for day in range(1, days):
        wobble[:, day] = 0.5 * wobble[:, day - 1] + np.sqrt(0.75) * wobble[:, day]
    return random.poisson(fish * bell / bell.sum(axis=1, keepdims=True) * np.exp(wobble - cv**2 / 2))


def by_day(values, days=None, **more):
    days = np.arange(values.shape[1]) if days is None else days
    dates = OPENING + pd.to_timedelta(np.tile(days, SEASONS), "D")
    return pd.DataFrame({"stock": STOCKS.repeat(len(days)), "date": dates, "fish": values.ravel(), **more})


def weir_with_gaps(wh, random):
    passage = run_curve(random, 60)
    counts = passage.astype(float)
    for season in counts:  # Three washouts of one to four days.
        for start in random.integers(5, 52, 3):
            season[start : start + random.integers(1, 5)] = np.nan
    wh.load(by_day(counts), "daily-count")
    wh.assume(("missed_days", "interpolate"))
    return SPAWNERS, passage.sum(axis=1)


def _tower(wh, random, missed):
    days = 20
    by_hour = 1 + 0.7 * np.sin(np.arange(24) / 24 * 2 * np.pi)
    expected = run_curve(random, days)[:, :, None, None] * (by_hour / by_hour.sum())[:, None] / 6
    periods = random.poisson(expected * noise(random, 0.8, (SEASONS, days, 24, 6)))  # Fish come in schools.
    counts = periods[..., 0].astype(float)
    counts[missed(counts.shape)] = np.nan
    hours = np.tile(np.arange(24), SEASONS * days)
    wh.load(by_day(counts, np.arange(days).repeat(24), hour=hours, minutes=10), "tower-count")
    return SPAWNERS, periods.sum(axis=(1, 2, 3))


def tower(wh, random):
    return _tower(wh, random, lambda shape: np.zeros(shape, dtype=bool))


def tower_with_missed_periods(wh, random):
    return _tower(wh, random, lambda shape: random.random(shape) < 0.15)


def _missed_nights(random):
    return lambda shape: (random.random((*shape[:2], 1)) < 0.3) & (np.arange(24) < 8)


def tower_with_missed_nights(wh, random):
    return _tower(wh, random, _missed_nights(random))


def _whole_days(random, count):
    """The night is missed on all days but these few."""
    return lambda shape: (random.random((*shape[:2], 1)).argsort(axis=1) >= count) & (np.arange(24) < 8)


def tower_with_missed_nights_and_five_whole_days(wh, random):
    return _tower(wh, random, _whole_days(random, 5))


def tower_with_missed_nights_and_ten_whole_days(wh, random):
    return _tower(wh, random, _whole_days(random, 10))


def tower_with_missed_nights_by_daily_pattern(wh, random):
    wh.assume(("missed_periods", "daily pattern"))
    return _tower(wh, random, _missed_nights(random))


def tower_with_missed_nights_by_shift_mean(wh, random):
    wh.assume(("missed_periods", "shift mean"))
    return _tower(wh, random, _missed_nights(random))


def _marks(random, strata):
    for name, (fish, marked, caught) in strata.items():
        recaptured = random.hypergeometric(marked, fish - marked, caught, SEASONS)
        yield pd.DataFrame(
            {"stock": STOCKS, "stratum": name, "marked": marked, "caught": caught, "recaptured": recaptured}
        )


def _mark_recapture(wh, random, **strata):
    wh.load(pd.concat(_marks(random, strata)), "mark-recapture", set={"year": YEAR})
    return SPAWNERS, sum(fish for fish, _, _ in strata.values())


def chapman(wh, random):
    return _mark_recapture(wh, random, all=(5000, 500, 600))


def chapman_with_five_recaptures(wh, random):
    return _mark_recapture(wh, random, all=(5000, 150, 170))


def chapman_by_stratum(wh, random):
    wh.assume(("escapement_method", "stratified mark-recapture"))
    return _mark_recapture(wh, random, large=(4000, 600, 500), small=(3000, 200, 450))


def chapman_by_stratum_with_eight_recaptures_each(wh, random):
    wh.assume(("escapement_method", "stratified mark-recapture"))
    return _mark_recapture(wh, random, early=(2000, 125, 128), middle=(5000, 200, 200), late=(1000, 80, 100))


def index_with_a_given_fraction(wh, random):
    wh.load(by_day(np.round(8000 * 0.25 * noise(random, 0.2, (SEASONS, 1)))), "survey")
    wh.assume(("index_fraction", 0.25), ("index_fraction_cv", 0.2))
    return SPAWNERS, 8000


def _calibrated_index(wh, random, years):
    runs = np.round(8000 * noise(random, 0.5, (SEASONS, years + 1)))
    table = pd.DataFrame(
        {"stock": STOCKS.repeat(years + 1), "year": np.tile(np.arange(YEAR - years, YEAR + 1), SEASONS)}
    )
    wh.load(table.assign(fish=np.round(runs * 0.25 * noise(random, 0.2, runs.shape)).ravel()), "survey")
    wh.load(table.assign(fish=runs.ravel())[table.year < YEAR], "escapement")
    wh.assume(*(("calibrate_index_on", stock, {"stock": stock}) for stock in STOCKS))
    return SPAWNERS, runs[:, -1]


def index_calibrated_on_twelve_years(wh, random):
    return _calibrated_index(wh, random, 12)


def index_calibrated_on_four_years(wh, random):
    return _calibrated_index(wh, random, 4)


def area_under_the_curve(wh, random):
    arrivals = run_curve(random, 40, fish=5000)
    life, seen = 10 * noise(random, 0.15, (SEASONS, 1, 1)), 0.7 * noise(random, 0.1, (SEASONS, 1))
    days = np.arange(0, 61, 6)
    since = days[:, None] - np.arange(40)
    alive = (arrivals[:, None, :] * (since >= 0) * np.clip(life - since, 0, 1)).sum(axis=2)
    wh.load(by_day(np.round(alive * seen * noise(random, 0.2, alive.shape)), days), "survey")
    wh.assume(
        *(("stream_life", 10), ("stream_life_cv", 0.15), ("survey_count_cv", 0.2)),
        *(("observer_efficiency", 0.7), ("observer_efficiency_cv", 0.1)),
    )
    return SPAWNERS, arrivals.sum(axis=1)


def _timed_by_a_weir(wh):
    wh.load(pd.DataFrame({"stock": "Weir", "date": [OPENING], "fish": 100}), "daily-count")
    wh.assume(("timing_stock", "Weir"))
    return SPAWNERS.replace("ORDER", "AND stock <> 'Weir' ORDER")


def _expanded_surveys(wh, random, surveys):
    """Each season has its own 20 paired counts, on a stream whose run is over when it is surveyed."""
    pairs = pd.DataFrame(
        {"stock": STOCKS.repeat(20), "year": np.tile(np.arange(1990, 2010), SEASONS), "counter_fish": 5000}
    )
    wh.load(pairs.assign(fish=np.round(3000 * noise(random, 0.25, len(pairs))), rating="good"), "survey")
    counts = by_day(
        np.round(8000 * 0.6 * noise(random, 0.25, (SEASONS, surveys))), np.arange(surveys) + 1, rating="good"
    )
    wh.load(counts, "survey")
    return _timed_by_a_weir(wh), 8000


def one_survey_expanded_by_paired_counts(wh, random):
    return _expanded_surveys(wh, random, 1)


def mean_of_three_expanded_surveys(wh, random):
    return _expanded_surveys(wh, random, 3)


def surveys_of_two_areas_at_two_ratings(wh, random):
    """Eight good pairs and four poor ones. The upper area has a survey at each rating, and the lower a poor one."""
    seen, cv = {"good": 0.7, "poor": 0.4}, {"good": 0.2, "poor": 0.35}
    for rating, years in (("good", np.arange(1990, 1998)), ("poor", np.arange(2000, 2004))):
        pairs = pd.DataFrame({"stock": STOCKS.repeat(len(years)), "year": np.tile(years, SEASONS), "area": "upper"})
        fish = np.round(5000 * seen[rating] * noise(random, cv[rating], len(pairs)))
        wh.load(pairs.assign(fish=fish, counter_fish=5000, rating=rating), "survey")
    for day, (area, fish, rating) in enumerate(
        [("upper", 5000, "good"), ("upper", 5000, "poor"), ("lower", 3000, "poor")]
    ):
        counts = np.round(fish * seen[rating] * noise(random, cv[rating], (SEASONS, 1)))
        wh.load(by_day(counts, [day + 1], area=area, rating=rating), "survey")
    return _timed_by_a_weir(wh), 8000


def assumed_exploitation_rate(wh, random):
    catch = np.round(20_000 * 0.5 * noise(random, 0.1, SEASONS))
    wh.load(pd.DataFrame({"fishery": "Bay", "stock": STOCKS, "year": YEAR, "fish": catch}), "catch")
    wh.assume(("exploitation_rate", 0.5), ("exploitation_rate_cv", 0.1))
    return SPAWNERS, 20_000 - catch


def _sampled_run(wh, random):
    """Older, longer fish and females come early, and sampling is steady, not in proportion to the run."""
    passage = run_curve(random, 42, fish=2500)
    season, day = (each.ravel().repeat(passage.ravel()) for each in np.indices(passage.shape))
    is_old, is_male = random.random(len(day)) < 0.8 - day / 70, random.random(len(day)) < 0.35 + day / 140
    length = np.round(random.normal(520 + 70 * is_old - day, 25))
    fish = pd.DataFrame({"season": season, "old": is_old, "male": is_male, "length": length})
    weekly = passage.reshape(SEASONS, 6, 7).sum(axis=2)[season, day // 7]
    taken = random.random(len(day)) < 50 / weekly
    samples = pd.DataFrame({"stock": STOCKS[season[taken]], "date": OPENING + pd.to_timedelta(day[taken], "D")})
    samples["age"] = np.where(random.random(taken.sum()) < 0.1, "", np.where(is_old[taken], "1.3", "1.2"))
    wh.load(samples.assign(sex=np.where(is_male[taken], "M", "F"), length=length[taken]), "age-sample")
    wh.load(by_day(passage), "daily-count")
    wh.assume(("age_strata", "week"))
    return fish


def stratified_age_share(wh, random):
    fish = _sampled_run(wh, random)
    return "SELECT proportion, se FROM age_composition WHERE age = '1.3' ORDER BY stock", fish.groupby(
        "season"
    ).old.mean()


def stratified_sex_ratio(wh, random):
    query = "SELECT male_share, se, lower, upper FROM sex_ratio ORDER BY stock"
    return query, _sampled_run(wh, random).groupby("season").male.mean()


def stratified_length_at_age(wh, random):
    fish = _sampled_run(wh, random)
    query = "SELECT mean_length_mm, mean_length_se FROM length_at_age WHERE age = '1.3' AND sex = 'all' ORDER BY stock"
    return query, fish[fish.old].groupby("season").length.mean()


def recruits_from_sampled_runs(wh, random):
    """Three years of return, each with error in its escapement, its catch, and the ages of both."""
    ages, shares = ["1.1", "1.2", "2.1", "1.3"], np.array([0.15, 0.3, 0.15, 0.4])
    table = pd.DataFrame({"stock": STOCKS.repeat(3), "year": np.tile([YEAR + 3, YEAR + 4, YEAR + 5], SEASONS)})
    wh.load(table.assign(fish=10_000 * noise(random, 0.12, len(table)), se=1200), "escapement")
    wh.load(table.assign(fishery="Bay", fish=15_000 * noise(random, 0.05, len(table)), se=750), "catch")
    tallies = table.loc[table.index.repeat(4)].assign(
        age=ages * len(table), fish=random.multinomial(120, shares, len(table)).ravel()
    )
    wh.load(tallies.reset_index(drop=True), "age-sample")
    return f"SELECT recruits, recruits_se FROM brood_table WHERE brood_year = {YEAR} ORDER BY stock", 25_000


METHODS = [
    *(weir_with_gaps, tower, tower_with_missed_periods, tower_with_missed_nights),
    *(tower_with_missed_nights_and_ten_whole_days, tower_with_missed_nights_and_five_whole_days),
    *(tower_with_missed_nights_by_daily_pattern, tower_with_missed_nights_by_shift_mean),
    *(chapman, chapman_by_stratum, chapman_with_five_recaptures, chapman_by_stratum_with_eight_recaptures_each),
    *(index_with_a_given_fraction, index_calibrated_on_twelve_years, index_calibrated_on_four_years),
    *(area_under_the_curve, one_survey_expanded_by_paired_counts, mean_of_three_expanded_surveys),
    surveys_of_two_areas_at_two_ratings,
    *(assumed_exploitation_rate, stratified_age_share, stratified_sex_ratio, stratified_length_at_age),
    recruits_from_sampled_runs,
]


class Accuracy(NamedTuple):
    """All in percent. A season with no estimate is not covered."""

    bias: float  # Of the mean estimate.
    coverage: float  # Seasons whose 90% limits cover the truth.
    normal_coverage: float  # The same for the estimate plus or minus 1.645 standard errors.
    warned: float  # Seasons with a warning that their limits cover too little.


def measure(method, wh):
    query, truth = method(wh, np.random.default_rng(2001))
    rows = wh.sql(query)
    found = pd.DataFrame(rows.fetchall(), columns=rows.columns)
    estimate, se = found.iloc[:, :2].to_numpy(float).T
    truth = np.broadcast_to(np.asarray(truth, dtype=float), SEASONS)
    known = ~np.isnan(estimate)
    assert len(estimate) == SEASONS
    assert known.mean() > 0.99
    normal = np.abs(estimate - truth) <= 1.6449 * se
    return Accuracy(
        100 * (estimate[known].mean() / truth[known].mean() - 1),
        100 * np.mean((found.lower <= truth) & (truth <= found.upper) if "lower" in found else normal),
        100 * np.mean(normal),
        100 * found.limits_warning.notna().mean() if "limits_warning" in found else 0,
    )


def table_row(method, found):
    cells = [
        method.__name__.replace("_", " ").capitalize(),
        f"{found.bias:+.1f}%",
        f"{found.coverage:.1f}%",
        f"{found.normal_coverage:.1f}%" * bool(found.normal_coverage != found.coverage),
        f"{found.warned:.1f}%" * bool(found.warned),
    ]
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    for each in METHODS:
        with Bench(":memory:") as warehouse:
            print(table_row(each, measure(each, warehouse)), flush=True)
