"""The 90% limits of escapements, against numpy and scipy."""

import clients
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from side_by_side import side_by_side

Z = stats.norm.ppf(0.95)
LIMITS = "SELECT lower, upper FROM escapement WHERE year = 2020 AND stock = 'A'"
DEGREES = [1, 1.1, 1.3, 1.5, 2, 2.5, 3, 4, 5, 7.7, 11, 19, 30, 100, 1e6]


def on_log_scale(fish, cv, df):
    return approx(fish * np.exp(np.array([-1, 1]) * stats.t.ppf(0.95, df) * cv), rel=1e-5)


def test_students_t_is_scipys(module_wh):
    found = module_wh.sql(f"SELECT t_90(df::DOUBLE) AS t FROM unnest({DEGREES}) AS each (df)").column("t")
    assert found == approx(stats.t.ppf(0.95, DEGREES), abs=4e-6)
    assert module_wh.one("SELECT t_90(0), t_90(NULL), z_90()") == (None, None, approx(Z))


@pytest.mark.slow
@pytest.mark.parametrize("version", clients.VERSIONS)
def test_a_bare_client_has_students_t(blank, version):
    (row,) = clients.answers(version, blank, ["SELECT other.main.t_90(1), other.main.t_90(2.5), other.main.t_90(30)"])
    assert row[0] == approx(stats.t.ppf(0.95, [1, 2.5, 30]), abs=4e-6)


def sadinle(marked, caught, recaptured):
    """From the two by two table, with a half added to each cell."""
    both, first, second = cells = np.array([recaptured, marked - recaptured, caught - recaptured]) + 0.5
    unseen = first * second / both
    spread = Z * np.sqrt(np.sum(1 / cells) + 1 / unseen)
    return cells.sum() - 2 + unseen * np.exp([-spread, spread])


def marks(wh, *strata):
    table = pd.DataFrame(strata, columns=["marked", "caught", "recaptured"])
    wh.load(table.assign(stock="A", year=2020, stratum=list("abc")[: len(table)]), "mark-recapture")


@side_by_side
def test_chapman_has_sadinles_limits_and_keeps_the_normal_ones(wh):
    marks(wh, (150, 170, 5))
    yield
    assert wh.one(LIMITS) == approx(sadinle(150, 170, 5))
    fish, se = 151 * 171 / 6 - 1, np.sqrt(151 * 171 * 145 * 165 / (36 * 7))
    assert wh.one("SELECT normal_lower, normal_upper, limits_warning FROM escapement") == (
        approx(fish - Z * se),
        approx(fish + Z * se),
        None,
    )


@side_by_side
def test_strata_add_the_squares_of_their_distances_on_each_side(wh):
    marks(wh, (199, 199, 79), (99, 199, 9))
    yield
    assert wh.one(LIMITS) == approx(sadinle(298, 398, 88))
    wh.assume(("escapement_method", "stratified mark-recapture"))
    distances = np.hypot(sadinle(199, 199, 79) - 499, sadinle(99, 199, 9) - 1999)
    yield
    assert wh.one(LIMITS) == approx(2498 + distances * [-1, 1])


@pytest.mark.parametrize("counts", [(5, 1000, 5), (100, 100, 99), (20, 20, 20), (10**6, 10**6, 10**6), (500, 10, 9)])
@side_by_side
def test_limits_hold_the_estimate_and_stay_near_it_when_nearly_every_mark_is_recaptured(wh, counts):
    marks(wh, counts)
    yield
    lower, fish, upper = wh.one("SELECT lower, spawners, upper FROM escapement")
    assert counts[0] + counts[1] - counts[2] <= lower <= fish <= upper < 2.1 * fish + 2


@side_by_side
def test_with_no_recaptures_there_are_no_limits(wh):
    marks(wh, (50, 50, 0))
    yield
    assert wh.one(LIMITS) == wh.one("SELECT DISTINCT lower, upper FROM mark_recapture_estimate") == (None, None)


@pytest.mark.parametrize(("catch", "se"), [(1000, 0), (1000, 300), (4000, 300), (1000, None), (5000, 300)])
@side_by_side
def test_removals_move_the_limits_and_their_error_widens_them(wh, catch, se):
    marks(wh, (150, 170, 5))
    wh.put(f"fishery,stock,year,fish,se\nRiver,A,2020,{catch},{'' if se is None else se}")
    wh.assume(("share_above_counter", 1), stock="A", fishery="River")
    run = 151 * 171 / 6 - 1
    yield
    if se is None or catch > run:
        assert wh.one(LIMITS) == (None, None)
    else:
        distances = np.hypot(sadinle(150, 170, 5) - run, Z * se)
        assert wh.one(LIMITS) == approx(np.maximum(run - catch + distances * [-1, 1], 0))


def index(wh, count):
    wh.put(f"stock,year,peak count\nA,2001,20\nA,2002,60\nA,2003,100\nA,2020,{count}")
    wh.put("stock,year,fish\nA,2001,100\nA,2002,200\nA,2003,400")
    wh.assume(("calibrate_index_on", "A"))


@side_by_side
def test_a_calibrated_index_has_t_on_its_years_and_an_assumed_cv_gains_the_calibrations_error(wh):
    index(wh, 50)
    yield
    assert wh.one(LIMITS) == on_log_scale(200, 0.2 * np.sqrt(4 / 3), 2)
    wh.assume(("index_fraction_cv", 0.3))
    yield
    assert wh.one(LIMITS) == on_log_scale(200, 0.3 * np.sqrt(4 / 3), np.inf)
    wh.assume(("index_fraction", 0.5))
    yield
    assert wh.one(LIMITS) == approx((100 - Z * 30, 100 + Z * 30))


@side_by_side
def test_an_index_of_zero_has_no_limits(wh):
    index(wh, 0)
    yield
    assert wh.one("SELECT spawners, se, lower, upper FROM escapement WHERE year = 2020") == (0, None, None, None)


@side_by_side
def test_an_index_is_calibrated_on_adults_if_jacks_do_not_count(wh):
    wh.put("stock,year,peak count\nA,2001,20\nA,2002,60\nA,2020,50")
    wh.put(
        "stock,year,maturity,fish\nA,2001,adult,100\nA,2001,jack,70\nA,2002,adult,200\nA,2002,jack,5",
        format="escapement",
    )
    wh.assume(("calibrate_index_on", "A"), ("count_jacks", "no"))
    yield
    assert wh.one(LIMITS) == on_log_scale(200, stats.variation([0.2, 0.3], ddof=1) * np.sqrt(3 / 2), 1)


PAIRS = {"good": [0.6, 0.7, 0.8, 0.9], "poor": [0.3, 0.4, 0.5], "bad": [0.2]}
GOOD, POOR = (stats.variation(PAIRS[rating], ddof=1) for rating in ("good", "poor"))


def surveys(wh, *counts):
    """Each is an area, a rating and a count. The run is over when they are made."""
    pairs = pd.DataFrame(
        [(rating, 1000 * share) for rating in PAIRS for share in PAIRS[rating]], columns=["rating", "fish"]
    )
    wh.load(pairs.assign(stock="Weir", year=2000 + pairs.index, counter_fish=1000), "survey")
    table = pd.DataFrame(counts, columns=["area", "rating", "fish"])
    wh.load(table.assign(stock="A", date=pd.date_range("2020-08-01", periods=len(table))), "survey")
    wh.put("stock,date,fish\nWeir,2020-07-01,100")
    wh.assume(("visibility_stock", "Weir"), ("timing_stock", "Weir"), stock="A")


@pytest.mark.parametrize("counts", [[300], [300, 310, 320], [0, 300], [300, 300]])
@side_by_side
def test_surveys_at_one_rating_take_the_cv_of_its_pairs(wh, counts):
    surveys(wh, *(("all", "good", count) for count in counts))
    yield
    assert wh.one(LIMITS) == on_log_scale(np.mean(counts) / 0.75, GOOD * np.sqrt(1 / len(counts) + 1 / 4), 3)


@side_by_side
def test_areas_share_the_error_of_a_rating_and_ratings_have_satterthwaites_degrees_of_freedom(wh):
    surveys(wh, ("upper", "good", 300), ("upper", "poor", 240), ("lower", "poor", 80))
    # The upper area's 500 fish rest half on each survey. The lower has 200.
    good, poor = GOOD**2 * (250**2 + 250**2 / 4), POOR**2 * (250**2 + 200**2 + 450**2 / 3)
    df = (good + poor) ** 2 / (good**2 / 3 + poor**2 / 2)
    yield
    assert wh.one(LIMITS) == on_log_scale(700, np.sqrt(good + poor) / 700, df)


@side_by_side
def test_surveys_with_no_cv_from_pairs_take_their_own(wh):
    surveys(wh, *(("all", "bad", count) for count in (80, 100, 120)))
    yield
    assert wh.one(LIMITS) == on_log_scale(500, 0.2 * np.sqrt(1 / 3 + 1 / 1), 2)
    wh.assume(("share_seen", 0.5), stock="A")
    yield
    assert wh.one(LIMITS) == on_log_scale(200, 0.2 / np.sqrt(3), 2)


@pytest.mark.parametrize(("rating", "count", "fish"), [("good", 0, 0), ("bad", 100, 500)])
@side_by_side
def test_a_survey_with_no_standard_error_has_no_limits_unless_a_cv_is_assumed(wh, rating, count, fish):
    surveys(wh, ("all", rating, count))
    yield
    assert wh.one(LIMITS) == (None, None)
    wh.assume(("escapement_cv", 0.1))
    yield
    assert wh.one(LIMITS) == approx((fish * (1 - Z / 10), fish * (1 + Z / 10)))


def season(whole_days):
    """Counts by day and hour. The last three days lack the night, the evening, and one hour."""
    counts = np.random.default_rng(3).poisson(np.repeat([2, 6, 12], 8), (whole_days + 3, 24)).astype(float)
    counts[-3, :8] = counts[-2, 16:] = counts[-1, 5] = np.nan
    return counts


def tower(wh, counts):
    dates = pd.date_range("2020-07-01", periods=len(counts)).repeat(24)
    table = pd.DataFrame({"stock": "A", "date": dates, "hour": np.arange(counts.size) % 24, "fish": counts.ravel()})
    wh.load(table.assign(minutes=20), "tower-count")


def by_shift_mean(day):
    return 72 * np.mean([np.nanmean(shift) for shift in day.reshape(3, 8) if not np.isnan(shift).all()])


@side_by_side
def test_a_missed_shift_takes_the_daily_pattern_and_its_error(wh):
    tower(wh, counts := season(10))
    rates, is_seen = 3 * counts, ~np.isnan(counts)

    def shares(weights):
        pattern = weights @ rates[:10]
        return is_seen[10:12] @ pattern / pattern.sum()

    def filled(weights):
        return np.sum(np.nansum(rates[10:12], axis=1) / shares(weights))

    hours = np.ones(counts.shape)
    hours[10:12], hours[12, :8] = 1 / shares(np.ones(10))[:, None], 8 / 7
    differences = np.convolve(rates[is_seen], [0.5, -1, 1, -1, 0.5], "valid")
    v5 = (hours * (hours - 1 / 3))[is_seen][2:-2] @ differences**2 / 3.5 * is_seen.sum() / (is_seen.sum() - 4)
    # Each whole day's influence, as a numerical derivative with respect to its weight.
    influence = np.array([filled(1 + step) - filled(1 - step) for step in 1e-4 * np.eye(10)]) / 2e-4
    of_pattern = np.sum(influence**2 / (1 - rates[:10].sum(axis=1) / rates[:10].sum()))
    yield
    assert wh.one("SELECT spawners, se, limits_warning FROM escapement") == (
        approx(rates[:10].sum() + filled(np.ones(10)) + by_shift_mean(counts[12])),
        approx(np.sqrt(v5 + of_pattern)),
        None,
    )
    assert not wh.findings("narrow_limits")


@pytest.mark.parametrize(("whole_days", "rules"), [(0, []), (4, []), (10, [("missed_periods", "shift mean")])])
@side_by_side
def test_a_shift_that_takes_the_mean_of_the_others_is_warned_of(wh, whole_days, rules):
    tower(wh, counts := season(whole_days))
    wh.assume(("missed_days", "zero"), *rules)
    yield
    fish, warning = wh.one("SELECT spawners, limits_warning FROM escapement")
    assert fish == approx(sum(map(by_shift_mean, counts)))
    assert warning.startswith("On 2 day(s) with fish, a whole tower shift was missed")
    said = [(each["code"], each["finding"]) for each in wh.findings("narrow_limits")]
    assert said == [("tower-interval-too-narrow", warning)]


@pytest.mark.parametrize(("whole_days", "rules"), [(5, []), (9, []), (1, [("missed_periods", "daily pattern")])])
@side_by_side
def test_a_pattern_of_few_days_is_warned_of(wh, whole_days, rules):
    tower(wh, season(whole_days))
    wh.assume(("missed_days", "zero"), *rules)
    yield
    se, warning = wh.one("SELECT se, limits_warning FROM escapement")
    assert 0 < se < np.inf and "few whole days" in warning and "shift" not in warning


@side_by_side
def test_hours_in_which_no_fish_usually_pass_keep_the_shift_mean_and_the_total(wh):
    counts = season(10)[:11]
    counts[:10, :8], counts[10] = 0, [1] * 8 + [np.nan] * 16
    tower(wh, counts)
    yield
    fish, warning = wh.one("SELECT spawners, limits_warning FROM escapement")
    assert fish == approx(3 * counts[:10].sum() + 72) and warning.startswith("On 1 day(s)")


@side_by_side
def test_the_warning_follows_the_days_that_are_used(wh):
    counts = season(2)
    counts[2, 8:] = 0
    tower(wh, counts)
    wh.assume(("early_run", "Early"), ("late_run", "Late"), ("late_run_starts", "4-Jul"), stock="A")
    warned = "SELECT stock FROM escapement WHERE limits_warning LIKE 'On 1 day%' ORDER BY stock"
    yield
    assert wh.rows(warned) == [("A",), ("Late",)]
    wh.put("stock,date,fish,se\nA,2020-07-04,500,20")
    yield
    assert wh.one("SELECT count(se), count(limits_warning) FROM escapement") == (3, 0)


def test_the_report_and_workbook_give_the_limits_and_the_warning(wh, tmp_path):
    tower(wh, season(2))
    wh.put("stock,year,marked,caught,recaptured\nA,2021,150,170,5")
    wh.report(tmp_path / "report.html")
    wh.export(tmp_path / "book.xlsx")
    assert "A, 2020: On 2 day(s) with fish" in (tmp_path / "report.html").read_text("utf-8")
    table = pd.read_excel(tmp_path / "book.xlsx", "Escapement", engine="openpyxl")
    assert table["Warning about the limits"].notna().tolist() == [True, False]
    assert table.filter(like="90% limit").iloc[1].tolist() == approx(sadinle(150, 170, 5))
    drawn = pd.read_excel(tmp_path / "book.xlsx", "Chart values", header=None, engine="openpyxl").to_numpy().ravel()
    assert all(approx(each) in list(drawn) for each in abs(sadinle(150, 170, 5) - (151 * 171 / 6 - 1)))
