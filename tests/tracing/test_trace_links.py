"""The links of the traces against the views themselves: every formula gives its figure, and no source row is missed."""

import random
import re
from contextlib import ExitStack, contextmanager
from functools import cache

import pytest
from helpers import EXAMPLES

from salmon_wh.tracing import columns, declared, formulas, lineage, relations
from salmon_wh.tracing.following import Follower
from salmon_wh.tracing.nodes import Kind, beneath
from salmon_wh.tracing.walk import Walk
from salmon_wh.warehouse import catalog, files
from salmon_wh.warehouse.install import assumption_kinds
from salmon_wh.warehouse.models import NO_CHANGES, SCHEMA, refreshing

STUDIES = ("odd cases", pytest.param("every method", marks=pytest.mark.slow))

# The figures that the design's public views are read for.
PUBLIC = {
    "escapement": "spawners",
    "stock_composition": "proportion",
    "catch_by_stock": "fish",
    "annual_run": "run",
    "return_by_age": "fish",
    "brood_table": "recruits",
    "ricker_fit": "s_msy",
}
STORED_METHODS = "'run reconstruction', 'darroch', 'smoothed recapture'"  # Analyses name these.


def every_part():
    return {
        name: own for view in (*catalog.tables(), *catalog.models()) for name, own in declared.parts_of(view).items()
    }


def is_passed_on(case):
    return case.when.startswith("typeof(")


def linked_columns():
    return [
        (name, column)
        for name, own in every_part().items()
        if (known := catalog.built_in(name))
        for column in own.columns
        if column in known.comments and not is_passed_on(own.columns[column][0])
    ]


def read(con, cells):
    """Each cell's value, by its view, column and key."""
    values = {}
    for view in dict.fromkeys(view for view, _ in cells):
        wanted = [column for name, column in cells if name == view]
        key = ", ".join(catalog.built_in(view).key)
        sql = f"SELECT ({key})::VARCHAR, {', '.join(wanted)} FROM {relations.qualified(view)}"
        for row in con.execute(sql).fetchall():
            values |= {(view, column, row[0]): value for column, value in zip(wanted, row[1:], strict=True)}
    return values


class Recording(Follower):
    """It notes the links that it has followed."""

    def __init__(self, copies):
        super().__init__(copies, None)
        self.followed = set()

    def follow(self, relation, link, rows):
        self.followed.add((relation.name, link))
        return super().follow(relation, link, rows)


class Study:
    """A warehouse, with the trace of every cell of every column that has links."""

    def __init__(self, copies):
        self.con, self.copies, self.nodes = copies.con, copies, {}
        walk = Walk(copies)
        self.follower = walk.follower = Recording(copies)
        for view, column in linked_columns():
            if keys := self.keys(view):
                self.nodes |= {
                    (view, column, keys[node.row]): node for node in walk.start(copies[view], column, "true")
                }
        walk.finish(list(self.nodes.values()))
        self.rows = [
            (table, *row)
            for table in filter(copies.may_have_rows, catalog.loaded_tables())
            if table == "assumption" or self.figures(table)
            for row in self.con.execute(f"SELECT DISTINCT load_id, sheet, line FROM {table} ORDER BY ALL").fetchall()
        ]

    @cache  # noqa: B019
    def keys(self, view):
        """The key of each of its rows, by number."""
        if not self.copies.may_have_rows(view):
            return {}
        key = ", ".join(catalog.built_in(view).key)
        return dict(
            self.con.execute(f"SELECT {relations.ROW}, ({key})::VARCHAR FROM {self.copies[view].sql}").fetchall()
        )

    def figures(self, table):
        return [name for name, kind in self.copies[table].types.items() if kind == "DOUBLE"]

    def behind(self, cells):
        nodes = beneath(self.nodes[cell] for cell in cells)
        return {
            (node.relation, node.place.load_id, node.place.sheet, node.place.line) for node, _ in nodes if node.place
        }

    @contextmanager
    def changed(self, rows):
        """Every figure in these lines is cut by up to a tenth, and these assumptions are withdrawn."""
        self.con.execute("BEGIN")
        for table in dict.fromkeys(row[0] for row in rows):
            places = [f"{load_id}|{sheet or ''}|{line}" for name, load_id, sheet, line in rows if name == table]
            where = "WHERE concat(load_id, '|', sheet, '|', line) IN (SELECT unnest(?))"
            cuts = (f"{name} = {name} * (0.9 + hash(rowid, '{name}') % 97 / 1000)" for name in self.figures(table))
            change = "DELETE FROM assumption" if table == "assumption" else f"UPDATE {table} SET {', '.join(cuts)}"
            self.con.execute(f"{change} {where}", [places])
        try:
            refreshing.refresh(self.con)
            yield
        finally:
            self.con.execute("ROLLBACK")

    def moved(self, rows, cells):
        """The cells whose number becomes another, or unknown, when these rows change."""
        with self.changed(rows):
            after = read(self.con, list(dict.fromkeys(cell[:2] for cell in cells)))
        known = [cell for cell in cells if self.nodes[cell].number is not None and cell in after]
        return [cell for cell in known if after[cell] != pytest.approx(self.nodes[cell].number, rel=1e-9)]


@pytest.fixture(scope="module", params=STUDIES)
def study(request, warehouse_of):
    with ExitStack() as stack:
        con = stack.enter_context(files.connect(warehouse_of(request.param)))
        stack.enter_context(refreshing.unguarded(con))
        yield Study(stack.enter_context(relations.copying(con)))


@pytest.mark.parametrize(
    "study", [*STUDIES, *(pytest.param(name, marks=pytest.mark.slow) for name in EXAMPLES[1:])], indirect=True
)
def test_every_cell_is_traced_to_its_end_and_every_formula_gives_its_figure(study):
    nodes = [node for node, _ in beneath(study.nodes.values())]
    assert sum(node.operation is not None for node in nodes) > 1000
    faulty = [node for node in nodes if node.is_broken or (node.kind == Kind.untraced and node.view != "result")]
    assert {node.warning for node in faulty} == set()


@pytest.mark.slow
def test_a_column_that_is_only_passed_on_needs_no_note(study):
    copies, walk, nodes = study.copies, Walk(study.copies), []
    for view, column, case in every_case():
        if is_passed_on(case) and copies.may_have_rows(view) and copies[view].types[column] == "DOUBLE":
            some = walk.start(copies[view], column, f"{column} IS NOT NULL AND {relations.ROW} % 3 = 1")
            walk.expand(copies[view], column, some)
            nodes += some
    assert len(nodes) > 20
    assert [node.warning for node in nodes if [child.value for _, child in node.children] != [node.value]] == []


def test_a_figure_stays_as_it_is_when_every_line_outside_its_trace_changes(study):
    chance = random.Random(1)
    known = sorted(cell for cell, node in study.nodes.items() if node.number)
    for views in (list(PUBLIC)[:4], ["return_by_age", "brood_table"]):
        choices = [[cell for cell in known if cell[:2] == (view, PUBLIC[view])] for view in views]
        cells = [chance.choice(own) for own in choices if own]
        inside = study.behind(cells)
        outside = [row for row in study.rows if row not in inside]
        assert outside
        assert study.moved(outside, cells) == []


@pytest.mark.slow
def test_each_figure_that_moves_with_some_lines_has_one_of_them_in_its_trace(study):
    chance = random.Random(1)
    cells = [cell for cell in study.nodes if not cell[0].startswith("result")]
    count = 0
    for size in (15, len(study.rows) // 5):
        rows = chance.sample(study.rows, size)
        moved = study.moved(rows, cells)
        count += len(moved)
        assert missed(study, set(rows), moved) == []
    assert count > 100


@pytest.mark.slow
def test_a_stored_result_stays_fresh_when_every_line_outside_its_trace_changes(study):
    """The figures that the analysis itself stored of its inputs are compared with today's."""
    latest = study.con.execute("SELECT max(result_id) FROM result GROUP BY analysis ORDER BY 1").fetchall()
    cells = [cell for cell, node in study.nodes.items() if cell[0] == "result" and (node.key["result_id"],) in latest]
    if not (cells := [cell for cell in cells if study.nodes[cell].kind == Kind.computed]):
        pytest.skip("The study has no stored fit or composition")
    before = stale_results(study.con)
    for cell in cells:
        inside, result_id = study.behind([cell]), study.nodes[cell].key["result_id"]
        with study.changed([row for row in study.rows if row not in inside]):
            assert (result_id in stale_results(study.con)) == (result_id in before)
    with study.changed(study.rows):
        assert stale_results(study.con) > before


def stale_results(con):
    """As another client works them out."""
    con.execute(f"RESET VARIABLE {NO_CHANGES}")
    sql = f"SELECT result_id FROM {SCHEMA}.changed_brood UNION SELECT result_id FROM {SCHEMA}.changed_item"
    stale = {result_id for (result_id,) in con.execute(sql).fetchall()}
    con.execute(f"SET VARIABLE {NO_CHANGES} = '{SCHEMA}.no_changes'")
    return stale


def missed(study, rows, cells):
    known = {}

    def reaches(node):
        if node not in known:
            place = node.place and (node.relation, node.place.load_id, node.place.sheet, node.place.line)
            known[node] = place in rows or any(reaches(child) for _, child in node.children)
        return known[node]

    return [cell for cell in cells if not reaches(study.nodes[cell])]


def every_case():
    for name, own in every_part().items():
        for column, cases in own.columns.items():
            yield from ((name, column, case) for case in cases)


@pytest.mark.parametrize("study", STUDIES[:1], indirect=True)
def test_every_link_binds_and_every_formula_has_its_roles(study):
    """DuckDB binds the notes that the study gave no cause to follow. Another test checks `columns.of` against it."""
    kinds = {kind["name"] for kind in assumption_kinds()}
    tests, unfollowed = {}, set()
    for name, column, case in every_case():
        if is_passed_on(case):
            (link,) = case.links
            assert {link.column, *dict(link.matches)} <= columns.of(link.relation).keys()
            assert {column, *dict(link.matches).values()} <= columns.of(name).keys()
            continue
        assert column in study.copies[name].types
        assert formulas.roles(case.formula) | {case.has} - {None} <= {link.role for link in case.links}
        tests.setdefault(name, set()).update([case.when], (link.when for link in case.links))
        for link in case.links:
            assert link.relation or (link.column in study.copies[name].types and link.where == "true")
            assert link.relation != "assumption" or link.column in kinds
            if link.relation and (name, link) not in study.follower.followed:
                unfollowed.add(study.follower.query(study.copies[name], link, []))
    for sql in (
        *unfollowed,
        *(f"SELECT [{', '.join(tests[name])}] FROM {study.copies[name].sql} AS this" for name in tests),
    ):
        assert study.con.sql(sql).columns


def test_a_note_tests_whole_values_that_the_sql_can_give():
    checked = 0
    for name, _, case in every_case():
        view = name.partition("/")[0]
        for test in (case.when, *(each for link in case.links for each in (link.when, link.where))):
            assert " LIKE " not in test
            for values in re.findall(r"\b(?:left_out|method) (?:=|<>|IN|NOT IN) \(?('[^']*'(?:, '[^']*')*)", test):
                sql = "".join(catalog.relation(each).text for each in (view, *catalog.beneath(view)))
                assert [each for each in re.findall("'[^']*'", values) if each not in sql + STORED_METHODS] == [], name
                checked += 1
    assert checked > 50


def test_the_lineage_of_a_column_holds_the_tables_columns_that_its_formulas_reach(study):
    """Two accounts of the same views: one read from their SQL, and one declared."""
    for view, column in PUBLIC.items():
        level = {node for cell, node in study.nodes.items() if cell[:2] == (view, column)}
        reached = set()
        while level:
            reached |= level
            terms = (each for node in level for role, each in node.children if role in formulas.roles(node.operation))
            level = set(terms) - reached
        used = {(node.view, node.column) for node in reached if node.kind == Kind.source}
        used |= {("assumption", node.key["name"]) for node in reached if node.kind == Kind.assumption}
        assert used <= {row[3:5] for row in lineage.compute(view, column, None, {}).to_rows()}
