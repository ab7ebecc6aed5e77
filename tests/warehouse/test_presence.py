"""A view that has rows is never said to be empty, and the views of methods with no data are."""

import duckdb
import pytest
from helpers import EXAMPLES

from salmon_wh.warehouse import catalog, presence
from salmon_wh.warehouse.models import SCHEMA, needs, refreshing

ALWAYS = [[]]
NEEDS = {
    "SELECT * FROM catch JOIN survey USING (year)": [["catch", "survey"]],
    "SELECT * FROM catch SEMI JOIN survey USING (year)": [["catch", "survey"]],
    "SELECT * FROM catch LEFT JOIN survey USING (year)": [["catch"]],
    "SELECT * FROM catch ANTI JOIN survey USING (year)": [["catch"]],
    "SELECT * FROM catch FULL JOIN survey USING (year)": [["catch"], ["survey"]],
    "SELECT * FROM catch FULL JOIN survey USING (year) JOIN goal USING (stock)": [
        ["catch", "goal"],
        ["goal", "survey"],
    ],
    "SELECT * FROM catch UNION ALL FROM survey": [["catch"], ["survey"]],
    "SELECT * FROM catch EXCEPT FROM survey": [["catch"]],
    "SELECT * FROM catch UNION ALL SELECT 1": ALWAYS,
    "WITH part AS (FROM catch) FROM (WITH part AS (FROM survey) FROM part)": [["survey"]],
    "SELECT year, sum(fish) FROM catch GROUP BY ALL": [["catch"]],
    "SELECT 'all', sum(fish) FROM catch GROUP BY ALL": ALWAYS,
    "SELECT strict_sum(fish) FROM catch": ALWAYS,
    "SELECT 1 FROM catch HAVING count(*) = 0": ALWAYS,
    "SELECT year, sum(fish) FROM catch GROUP BY ROLLUP (year)": ALWAYS,
    "SELECT sum(fish) FROM catch GROUP BY stock, CUBE (year)": [["catch"]],
    "SELECT sum(fish) FROM catch GROUP BY GROUPING SETS ((stock), (stock, year))": [["catch"]],
    "SELECT stock, sum(fish) FROM catch GROUP BY GROUPING SETS ((stock), ())": ALWAYS,
    "SELECT * FROM catch WHERE year IN (SELECT year FROM survey)": [["catch", "survey"]],
    "SELECT * FROM catch WHERE year NOT IN (SELECT year FROM survey)": [["catch"]],
    "SELECT * FROM catch WHERE NOT EXISTS (FROM survey)": [["catch"]],
    "SELECT * FROM catch WHERE fish > 0 OR EXISTS (FROM survey)": [["catch"]],
    "SELECT * FROM assumption WHERE name IN ('a', 'b')": [["assumed a", "assumption"], ["assumed b", "assumption"]],
    "SELECT * FROM assumption WHERE name <> 'a'": [["assumption"]],
    "SELECT * FROM name_record LEFT JOIN assumption USING (name) WHERE name = 'a'": [["name_record"]],
    "SELECT * FROM stock_rule WHERE rule['a'] IS NOT NULL": [["assumed a", "stock_rule"]],
    "SELECT * FROM stock_rule WHERE rule['a'] = 'yes'": [["assumed a", "stock_rule"]],
    "SELECT * FROM stock_rule WHERE rule['a'] IS NULL": [["stock_rule"]],
    "SELECT * FROM stock_rule WHERE rule['a'] IS DISTINCT FROM 'no'": [["stock_rule"]],
    "SELECT * FROM stock_rule WHERE coalesce(rule['a'], 'yes') = 'yes'": [["stock_rule"]],
    "SELECT * FROM catch LEFT JOIN stock_rule ON rule['a'] = 'yes'": [["catch"]],
}


@pytest.mark.parametrize("sql", NEEDS)
def test_what_a_query_needs(sql):
    assert needs.of(catalog.parsed(sql)) == NEEDS[sql]


def test_one_side_of_a_union_reads_the_parts_above_it():
    union = catalog.parsed("WITH caught AS (FROM catch) FROM survey UNION ALL FROM caught")
    assert [needs.of(side) for side in (union.left, union.right)] == [[["survey"]], [["catch"]]]


@pytest.mark.parametrize(
    "study", ["moses-point", *(pytest.param(name, marks=pytest.mark.slow) for name in (*EXAMPLES[1:], "odd cases"))]
)
def test_no_model_with_rows_is_said_to_be_empty(warehouse_of, study):
    """Each stored model is worked out afresh, since a refresh skips those that are said to be empty."""
    with duckdb.connect(warehouse_of(study), read_only=True) as con:
        present = presence.of(con)
        queries = {step.name: step.query for step in refreshing.steps_of(con)}
        empty = [name for name in catalog.models() if not present.is_fed(name)]
        assert len(empty) > 30
        for name in empty:
            assert not con.execute(queries.get(name) or f"FROM {SCHEMA}.{name}").fetchall(), name


def test_rows_that_are_not_yet_committed_are_seen(db):
    with duckdb.connect(db) as con:
        assert not presence.of(con).may_have_rows("rated_stock")
        con.execute(
            """BEGIN; INSERT INTO assumption BY NAME
            SELECT 'base' AS scenario, 'rates_from_stock' AS name, 'A' AS value, '' AS note, 1 AS load_id, 1 AS line"""
        )
        refreshing.refresh(con)
        present = presence.of(con)
        assert present.assumes("rates_from_stock") and not present.assumes("early_run")
        assert present.may_have_rows("rated_stock") and present.may_have_rows("a_view_of_the_users")
        assert not present.may_have_rows("escapement_from_catch")


def test_in_a_published_copy_each_view_is_judged_by_its_own_rows():
    with duckdb.connect() as con:
        con.execute(
            """CREATE SCHEMA by_scenario; CREATE TABLE catch (fish DOUBLE); CREATE TABLE escapement (fish DOUBLE);
            CREATE TABLE by_scenario.escapement AS SELECT 1 AS fish; CREATE TABLE run_fill (fish DOUBLE)"""
        )
        present = presence.of(con)
    assert [present.may_have_rows(name) for name in ("escapement", "run_fill", "fishery_catch")] == [True, False, True]
