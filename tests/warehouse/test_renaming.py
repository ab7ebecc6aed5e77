"""Two spellings become one name in every view, and the tables keep what was reported."""

import clients
import duckdb
import pytest
from helpers import Bench, run

from salmon_wh import SalmonError

SPAWNERS = "SELECT stock, year, spawners FROM escapement ORDER BY ALL"
JOINED = [("Big Creek", 2010, 5), ("Big Creek", 2011, 7)]


@pytest.fixture
def two(wh):
    wh.put("stock,year,escapement\nBig Cr.,2010,5", "old.csv")
    assert "wh.rename(kind='stock', old='Big Cr.', new='Big Creek')" in str(
        wh.put("stock,year,escapement\nBig Creek,2011,7")
    )
    return wh


def test_the_views_join_them_and_undo_parts_them(two):
    before = two.rows(SPAWNERS)
    done = two.rename("stock", "big cr.", "BIG CREEK")
    assert two.rows(SPAWNERS) == JOINED and not two.rows("FROM similar_name")
    assert two.one("SELECT count(DISTINCT stock) FROM reported_estimate") == 2
    assert "old.csv, line 2" in str(two.trace("escapement", {"stock": "Big Creek", "year": 2010}))
    two.undo(done.load_id)
    assert two.rows(SPAWNERS) == before


def test_a_later_file_may_use_either_name(two):
    two.rename("stock", "Big Cr.", "Big Creek")
    two.put("stock,year,escapement\nBig Cr.,2012,9")
    assert two.rows(SPAWNERS) == [*JOINED, ("Big Creek", 2012, 9)]


def test_names_can_be_changed_again_and_changed_back(two):
    two.rename("stock", "Big Cr.", "Big Creek")
    for old, new in (("Big Creek", "O'Neil"), ("O'Neil", "Big Cr.")):
        two.rename("stock", old, new)
        assert two.rows(SPAWNERS) == [(new, *row[1:]) for row in JOINED]


@pytest.mark.parametrize(
    ("text", "kind", "words"),
    [
        ("fishery,year,period,catch\nA,2010,,5\nB,2010,1,5", "fishery", "may be the same fish"),
        ("stock,year,escapement\nA,2010,5\nB,2010,6", "stock", "may be the same fish"),
        ("stock,species,year,escapement\nA,pink,2010,5\nB,coho,2011,6", "stock", "both coho and pink"),
        ("stock,year,escapement\nB,2010,5", "stock", "no stock named 'A'"),
    ],
)
def test_what_cannot_be_one_is_refused(wh, text, kind, words):
    wh.put(text)
    with pytest.raises(SalmonError, match=words):
        wh.rename(kind, "A", "B")
    assert len(wh.loads()) == 1


def test_the_same_catch_under_the_old_name_is_not_added(wh):
    wh.put("fishery,year,catch\nGN,2009,4\nGillnet,2010,5")
    wh.rename("fishery", "GN", "Gillnet")
    assert "may be the same fish" in wh.refused("fishery,year,catch\nGN,2010,5")


def test_a_bare_clients_renaming_is_guarded_and_the_script_applies_it(two):
    two.close()
    with duckdb.connect(two.path) as con:
        con.execute("INSERT INTO renaming VALUES ('stock', 'Big Cr.', 'Big Creek', 1, NULL, 1)")
        with pytest.raises(duckdb.Error, match="the table renaming has changed"):
            con.execute(SPAWNERS).fetchall()
        con.execute(con.execute("FROM refresh_script").fetchone()[0])
        assert con.execute(SPAWNERS).fetchall() == JOINED


@pytest.mark.slow
def test_a_renamed_study_gives_the_same_figures(moses, tmp_path):
    broods = "SELECT * EXCLUDE (stock) FROM brood_table WHERE stock = '{}'"
    before = clients.bag(moses.rows(broods.format("Kwiniuk")))
    goal = moses.goal("Kwiniuk", propagate=True, draws=100)
    moses.close()
    run("rename", "stock", "Kwiniuk", "Zed River", "--db", moses.path)
    with Bench(moses.path) as wh:
        for fishery in wh.sql("FROM fishery").column("fishery"):
            wh.rename("fishery", fishery, f"{fishery} nets")
        assert clients.bag(wh.rows(broods.format("Zed River"))) == before
        stale = "SELECT list(result_id) FILTER (is_stale), count(*) FILTER (stock = 'Kwiniuk') FROM result_status"
        assert wh.one(stale) == ([goal.result_id], 0)  # Its notes alone name the inputs, by their old names.
        again = wh.goal("Zed River", propagate=True, draws=100)
        assert (again.lower, again.upper) == pytest.approx((goal.lower, goal.upper), rel=0.05)
        wh.report(page := tmp_path / "report.html", stock="Zed River")
    assert "Zed River" in (text := page.read_text("utf-8")) and text.count("S_MSY") + text.count("MSY") > 3
