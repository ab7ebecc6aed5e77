"""Mixed catches split by estimated shares: by period and age, by age ratios, and by borrowing."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

SHARES = """
    fishery,year,period,age,stock,proportion,se
    Net,2020,1,1.2,A,0.2,0.05
    Net,2020,1,1.2,B,0.8,0.05
    Net,2020,1,1.3,A,0.6,0.1
    Net,2020,1,1.3,B,0.4,0.1"""


@pytest.fixture
def net(wh):
    wh.put("fishery,year,period,catch\nNet,2020,1,1000")
    wh.put("fishery,year,period,age,count\nNet,2020,1,1.2,30\nNet,2020,1,1.3,70")
    wh.put(SHARES)
    wh.assume(("catch_cv", 0), ("escapement_cv", 0))
    return wh


def caught(wh, stock="A", fishery="Net"):
    return wh.one(f"SELECT fish, se FROM catch_by_stock WHERE stock = '{stock}' AND fishery = '{fishery}'")


def test_the_variance_has_the_shares_the_ages_and_the_covariance_between_ages(net):
    age = 0.3 * 0.7 / 99
    variance = 1e6 * (0.2**2 * age + 0.3**2 * 0.05**2 + 0.6**2 * age + 0.7**2 * 0.1**2 - 2 * age * 0.2 * 0.6)
    assert caught(net) == approx((480, variance**0.5))
    cell = net.one("SELECT fish, se FROM catch_by_stratum WHERE stock = 'A' AND age = '1.2'")
    assert cell == approx((60, 1000 * (0.2**2 * age + 0.3**2 * 0.05**2) ** 0.5))


def test_each_stock_takes_its_own_ages_of_the_catch_into_its_brood_table(net):
    net.put("stock,year,escapement\nA,2020,100")
    net.put("stock,year,age,count\nA,2020,1.2,50\nA,2020,1.3,50")
    found = net.rows("SELECT brood_year, fish FROM return_by_age WHERE stock = 'A' ORDER BY age")
    assert found == [approx((2016, 50 + 60)), approx((2015, 50 + 420))]
    assert net.one("SELECT run_se FROM annual_run WHERE stock = 'A'") == approx(caught(net)[1])


@pytest.mark.slow
def test_an_unsampled_period_leaves_the_catch_unknown_until_it_borrows_and_then_shares_the_error(net):
    alone = caught(net)
    net.put("fishery,year,period,catch\nNet,2020,2,500")
    assert caught(net) == (None, None)
    (unshared, *_) = net.findings("composition")
    assert unshared["code"] == "catch-without-shares" and "period 2" in unshared["finding"]
    for lender in (("shares_from_period", 1), ("shares_from_fishery", "net")):
        load = net.assume((*lender, {"fishery": "Net"}))
        assert caught(net) == approx((1.5 * alone[0], 1.5 * alone[1]))
        net.undo(load.load_id)


def test_a_fishery_that_borrows_shares_the_error_too(net):
    net.put("fishery,year,catch\nFood,2020,250")
    net.put("stock,year,escapement\nA,2020,100")
    net.assume(("shares_from_fishery", "Net", {"fishery": "Food"}))
    fish, se = caught(net)
    assert caught(net, fishery="Food") == approx((fish / 4, se / 4))
    assert net.one("SELECT catch, run_se, is_filled FROM annual_run WHERE stock = 'A'") == approx(
        (1.25 * fish, 1.25 * se, True)
    )
    assert net.one("SELECT fish, se FROM catch_total WHERE of_fisheries = 'all' AND stocks = 'A'") == approx(
        (1.25 * fish, 1.25 * se)
    )


def test_age_ratios_and_their_error_against_simulation(wh):
    wh.put("fishery,year,age,catch\nNet,2020,1.3,1000\nNet,2020,1.4,400")
    wh.put("fishery,year,age,stock,proportion,se\nNet,2020,1.3,A,0.6,0.03\nNet,2020,1.3,B,0.4,0.03")
    wh.put("stock,year,age,count\nA,2020,1.3,300\nA,2020,1.4,100\nA,2020,1.2,100\nB,2020,1.3,200\nB,2020,1.4,300")
    wh.assume(("shares_by_age_ratio", "1.3"))
    random = np.random.default_rng(1)
    share = random.normal(0.6, 0.03, 100_000)
    a, b = random.multinomial(500, [0.6, 0.2, 0.2], 100_000), random.multinomial(500, [0.4, 0.6], 100_000)
    weight = share * a[:, 1] / a[:, 0]
    drawn = 400 * weight / (weight + (1 - share) * b[:, 1] / b[:, 0])
    fish, se = wh.one("SELECT fish, se FROM catch_by_stratum WHERE stock = 'A' AND age = '1.4'")
    assert fish == approx(400 * 0.2 / (0.2 + 0.6)) and se == approx(drawn.std(), rel=0.02)
    assert wh.one("SELECT se FROM estimated_catch WHERE stock = 'A'") == approx((drawn + 1000 * share).std(), rel=0.02)


def test_two_of_three_stocks_have_the_error_of_the_third(wh):
    wh.put("fishery,year,catch,se\nNet,2020,1000,0")
    wh.put("fishery,year,stock,share,se\nNet,2020,A,0.3,0.04\nNet,2020,B,0.1,0.07\nNet,2020,C,0.6,0.08")
    wh.put("stock,nation\nA,US\nB,US\nC,Canada")
    found = wh.rows(
        "SELECT stocks, fish, se FROM catch_total WHERE of_fisheries = 'all' AND stocks IN ('US', 'B') ORDER BY 1"
    )
    assert found == [approx(("B", 100, 70)), approx(("US", 400, 80))]


def test_shares_that_name_only_some_stocks_leave_the_rest_to_none(wh):
    wh.put("fishery,year,period,catch\nNet,2020,1,1000\nNet,2020,2,1000\nFood,2020,,100")
    wh.put("fishery,year,period,stock,share\nNet,2020,1,A,0.3\nNet,2020,1,B,0.2\nNet,2020,2,A,0.1")
    wh.assume(("shares_from_fishery", "Net", {"fishery": "Food"}))
    assert caught(wh) == approx((400, None)) and caught(wh, fishery="Food")[0] == approx(20)
    assert caught(wh, "B")[0] is None
    assert wh.one("SELECT sum(fish) FROM catch_by_stratum") == approx(2100)


def test_an_estimate_comes_before_an_assumption_and_never_adds_to_it(net):
    net.put("stock,year,escapement\nC,2020,5")
    net.assume(("stock_share", 0.1, {"stock": "A"}), ("stock_share", 0.9, {"stock": "C"}), fishery="Net")
    assert caught(net)[0] == approx(480) and caught(net, "C")[0] is None
    net.assume(("composition_method", "assumed"))
    assert net.rows("SELECT stock, fish FROM catch_by_stock ORDER BY 1") == [("A", 100), ("C", 900)]


def test_shares_of_one_species_do_not_split_anothers_catch(wh):
    wh.put("fishery,species,year,catch\nNet,chum,2020,1000\nNet,coho,2020,50")
    wh.put("fishery,species,year,stock,share\nNet,chum,2020,A,1")
    assert wh.rows("SELECT stock, fish FROM catch_by_stock") == [("A", 1000)]
    wh.put("fishery,year,stock,share\nNet,2020,B,1")
    assert wh.codes("composition")[0] == "shares-match-no-catch"


def test_faulty_shares_are_refused(module_wh):
    assert "more than the whole" in module_wh.refused("fishery,year,stock,share\nNet,2020,A,0.6\nNet,2020,B,0.6")
    assert "may be a percentage" in module_wh.refused("fishery,year,stock,share (%),se\nNet,2020,A,60,0.4")


@pytest.mark.slow
def test_allocated_fish_sum_to_the_catch_in_every_stratum_in_any_row_order(wh):
    ages, stocks = ["1.2", "1.3", "1.4"], list("ABCD")
    wh.assume(
        ("shares_by_age_ratio", "1.3"),
        ("shares_from_period", 1, {"fishery": "Net"}),
        ("shares_from_fishery", "Net", {"fishery": "Food"}),
    )

    @settings(max_examples=4)
    @given(st.integers(0, 10**6))
    def check(seed):
        random = np.random.default_rng(seed)
        catch = pd.DataFrame(
            {"fishery": [*["Net"] * 3, "Food"], "period": [1, 2, 3, 1], "catch": random.integers(1, 9999, 4)}
        )
        tables = {
            "catch": catch,
            "age-sample": pd.DataFrame(
                [(None, "Net", period, age, random.integers(1, 90)) for period in (1, 2) for age in ages]
                + [(stock, None, None, age, random.integers(1, 90)) for stock in stocks for age in ages],
                columns=["stock", "fishery", "period", "age", "count"],
            ),
            "stock-share": pd.DataFrame(
                [
                    ("Net", period, age, stock, share, 0.03)
                    for period in (1, 2)
                    for age in ages[:2]
                    for stock, share in zip(stocks, random.dirichlet([2] * 4), strict=True)
                ],
                columns=["fishery", "period", "age", "stock", "share", "se"],
            ),
        }
        found = []
        for order in (1, -1):
            for name, table in tables.items():
                wh.load(table[::order].assign(year=2020), name, name=name)
            found.append(
                wh.sql("SELECT fish, se FROM catch_by_stratum ORDER BY fishery, period, age, stock").to_frame()
            )
        assert found[0].to_numpy() == approx(found[1].to_numpy())
        sql = (
            "SELECT sum(fish) FROM catch_by_stratum WHERE stock NOTNULL GROUP BY fishery, "
            "period ORDER BY fishery DESC, period"
        )
        assert [fish for (fish,) in wh.rows(sql)] == approx(catch["catch"].tolist())
        assert wh.one("SELECT sum(fish) FROM catch_by_stock_age") == approx(catch["catch"].sum())

    check()


def test_stock_shares_by_age_are_not_taken_for_ages(wh):
    shares = "fishery,year,stock,age,proportion\nNet,2021,A,1.3,0.6\nNet,2021,B,1.3,0.4"
    assert [offer.options["format"] for offer in wh.offers(shares)] == ["age-share", "stock-share"]
    assert "may-be-stock-shares" in wh.put(shares, format="age-share").codes


@pytest.mark.slow
def test_what_the_shares_leave_out_is_said(wh):
    wh.put("fishery,year,period,catch\nNet,2021,1,1000")
    wh.put("fishery,year,period,stock,share\nNet,2021,,A,0.4\nNet,2021,,B,0.6\nNet,2021,Wk 1,A,1")
    wh.put("stock,year,escapement\nA,2021,100\nA,2022,100\nFork,2021,50")
    wh.put("stock,year,age\nFork,2021,1.3")
    wh.put("stock,nation\nA,Canada")
    wh.assume(("pooled_into", "B", {"stock": "Fork"}))
    said = {each["code"]: each["finding"] for each in wh.findings("composition")}
    assert "Wk 1" in said["shares-match-no-period"] and "pooled-run-without-spawners" in said
    assert wh.rows("SELECT run FROM annual_run WHERE stock = 'A' ORDER BY year") == [(500,), (None,)]
    nations = "SELECT stocks, fish FROM catch_total WHERE of_stocks = 'nation' AND of_fisheries = 'all' ORDER BY 1"
    assert wh.rows(nations) == [("Canada", 400), ("no nation", 600)]
    wh.assume(("missing_catch", "zero"))
    assert wh.rows("SELECT run FROM annual_run WHERE stock = 'A' ORDER BY year") == [(500,), (100,)]
