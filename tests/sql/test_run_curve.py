"""The tails and gaps of a weir count, against seasons whose whole is known."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from side_by_side import side_by_side

DAYS = pd.date_range("2020-06-01", periods=81)
RUN = 500 * np.exp(-0.5 * ((np.arange(81) - 40) / 10) ** 2)


def counted(wh, kept, fish=RUN):
    wh.load(pd.DataFrame({"stock": "A", "date": DAYS, "count": fish}).iloc[kept], counts="daily")
    wh.assume(("missed_days", "run curve"))


@side_by_side
def test_the_tails_and_a_gap_at_the_peak_of_a_normal_run(wh):
    counted(wh, [*range(28, 36), *range(45, 56)])
    yield
    fish, tails, filled = wh.one("SELECT fish, share_in_tails, share_interpolated FROM counter_total")
    assert fish == approx(RUN.sum(), rel=0.02)
    assert tails == approx(1 - RUN[28:56].sum() / RUN.sum(), abs=0.02)
    assert filled - tails == approx(RUN[36:45].sum() / RUN.sum(), abs=0.02)
    assert wh.codes("counts")[0] == "run-tails-estimated"
    assert "run curve" in str(wh.warehouse.trace("escapement", {"stock": wh.named("A"), "year": 2020}, depth=9))


@pytest.mark.parametrize(("kept", "why"), [(range(10, 35), "no estimate"), (range(36, 44), "fewer than 10")])
@side_by_side
def test_counts_that_show_no_curve_give_no_total(wh, kept, why):
    counted(wh, list(kept))
    yield
    assert wh.one("SELECT fish FROM counter_total") is None
    assert any(each["code"] == "run-curve-not-fitted" and why in each["finding"] for each in wh.findings("counts"))


@side_by_side
def test_early_and_late_runs_share_the_tails(wh):
    counted(wh, list(range(25, 56)))
    wh.assume(("early_run", "Early"), ("late_run", "Late"), ("late_run_starts", "11-Jul"), stock="A")
    yield
    whole, early, late = wh.one("SELECT list(fish ORDER BY stock) FROM counter_total")
    assert early + late == approx(whole) and early == approx(RUN[:40].sum(), rel=0.02)


@side_by_side
def test_when_a_weir_may_come_out(wh):
    counted(wh, list(range(81)))
    quiet = np.flatnonzero((0.01 * RUN.cumsum() > RUN) & (np.arange(81) > 40))[2]
    yield
    date, after = wh.one("SELECT rule_date, share_after FROM season_end")
    assert (date, after) == (DAYS[quiet].date(), approx(RUN[quiet + 1 :].sum() / RUN.sum(), abs=1e-4))


def whole_seasons(samples):
    weir = pd.read_csv(samples / "adfg_weir_chilkoot_daily.csv", parse_dates=["date"]).dropna(subset="count")
    for (species, _), own in weir.groupby(["species", "year"]):
        days = own.groupby("date")["count"].sum().asfreq("D")
        yield (days.interpolate() if species == "Sockeye" else days.fillna(0)).to_numpy()
    dam = pd.read_csv(samples / "dart_adult_daily_lower_granite.csv").dropna(subset="Date")
    dam = dam.set_index(pd.to_datetime(dam.Date))
    for days in (dam.Sock.dropna(), dam.Coho.dropna(), dam.Chin[dam["Chinook Run"] == "Fa"].dropna()):
        yield from (own.asfreq("D").fillna(0).to_numpy() for _, own in days.groupby(days.index.year))
    yield pd.read_csv(samples / "adfg_deshka_2023_weir.csv").passage.to_numpy(float)
    yield np.array(
        [row[2] for row in json.loads((samples / "adfg_fishcounts_kenai_sockeye_2023.json").read_text())["DATA"]]
    )


@pytest.mark.parametrize("hidden", ["days", "fish"])
def test_the_limits_hold_the_true_totals_of_real_seasons(wh, samples, hidden):
    tables, totals = [], {}
    for number, fish in enumerate(whole_seasons(samples)):
        ends_low = (
            max(fish[0], fish[-1]) <= max(0.03 * fish.sum(), 0.1 * fish.max()) and fish[-3:].sum() < 0.04 * fish.sum()
        )
        if fish.sum() > 300 and len(fish) > 25 and ends_low:
            first, last = np.searchsorted(fish.cumsum() / fish.sum(), [0.15, 0.85]) + np.arange(2)
            first, last = (first, last) if hidden == "fish" else (cut := round(0.15 * len(fish)), len(fish) - cut)
            dates = pd.date_range("2020-05-01", periods=len(fish))
            tables.append(pd.DataFrame({"stock": f"S{number}", "date": dates, "count": fish})[first:last])
            totals[f"S{number}"] = fish.sum()
    wh.load(pd.concat(tables))
    wh.assume(("missed_days", "run curve"))
    found = wh.rows("SELECT stock, spawners, lower, upper FROM escapement WHERE spawners IS NOT NULL")
    held = np.mean([lower <= totals[stock] <= upper for stock, _, lower, upper in found])
    errors = np.array([fish / totals[stock] - 1 for stock, fish, *_ in found])
    print(f"{len(found)} of {len(totals)}: {held:.0%}, bias {np.median(errors):+.1%}, {abs(errors).mean():.1%} off")
    assert len(found) > 50 and 0.85 <= held <= 0.95
