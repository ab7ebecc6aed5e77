"""Carry one staged sheet into the tables: type it, screen it, and run its import script."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import duckdb

from salmon_wh.errors import Choice, Fault
from salmon_wh.ingest.options import YEAR_TO_GIVE
from salmon_wh.ingest.reading import Reading
from salmon_wh.ingest.records import describing, screening, source, summaries, totals
from salmon_wh.ingest.records import fields as field_reader
from salmon_wh.ingest.records.fields import Field
from salmon_wh.ingest.records.script_runner import ScriptRunner
from salmon_wh.ingest.records.source import Lookups, as_list, as_table
from salmon_wh.ingest.scripts import Column
from salmon_wh.ingest.tables import proposals
from salmon_wh.ingest.tables.detection import Plan
from salmon_wh.ingest.tables.doubts import amounts, passed_over
from salmon_wh.ingest.values.cells import Bad, tidy
from salmon_wh.warehouse.quoting import literal
from salmon_wh.warehouse.rows import insert, query, scalar


def _offered(remedy: str) -> tuple[Choice, ...]:
    """A script's remedy that ends in one of these options is offered as a command."""
    if not (found := re.search(r"--(ignore|missing)=(.+)$", remedy)):
        return ()
    flag, value = found.groups()
    return (Choice(f"{value} {'is not needed' if flag == 'ignore' else 'means no data'}.", {flag: [value]}),)


@dataclass
class SheetLoad:
    con: duckdb.DuckDBPyConnection
    plan: Plan
    staged: str  # The table of its cells. Tables and views whose names start with this are dropped afterwards.
    faults: list[Fault]
    doubts: list[Fault] = field(default_factory=list)  # Faults of the whole sheet, which --keep-good does not pass.
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    explanations: dict[int, str] = field(default_factory=dict)  # Why a line may end up with no stored row.
    is_cut_short: bool = False
    _fields: list[Field] = field(default_factory=list)

    @property
    def _aside(self) -> str:
        return f"{self.staged}_aside"

    @property
    def _script(self) -> ScriptRunner:
        return ScriptRunner(self.con, self.plan.layout.script)

    def set_aside(self, reasons: Iterable[tuple[int, str | None]], *, is_fault: bool = False) -> None:
        if by_line := dict(reasons):
            self._set_aside(f"FROM {as_table(list(by_line.items()), line='INTEGER', reason='VARCHAR')}", is_fault)

    def _set_aside(self, lines_and_reasons: str, is_fault: bool = False) -> None:
        self.con.execute(
            f"""INSERT INTO {self._aside} SELECT line, min(reason), {is_fault} FROM (\n{lines_and_reasons}\n)
            ANTI JOIN {self._aside} USING (line) GROUP BY line"""
        )

    def refuse(self, faults: list[Fault]) -> None:
        """Record faults, and keep their rows out of the tables."""
        self.faults += faults
        reasons: dict[int, list[str]] = {}
        for fault in faults:
            what = (f"{fault.column}: " if fault.column else "") + (f"'{fault.value}' " if fault.value else "")
            reasons.setdefault(fault.line or 0, []).append(what + fault.problem)
        self.set_aside(((line, "; ".join(each)) for line, each in reasons.items()), is_fault=True)

    def _kept(self) -> str:
        """The staged cells that are not set aside so far."""
        cells = f"{self.staged}_cells"
        return f"(FROM {cells} ANTI JOIN {self._aside} USING (line))" if self._has_aside() else cells

    def _has_aside(self) -> bool:
        return bool(scalar(self.con, f"SELECT count(*) FROM {self._aside}"))

    def prepare(self, lookups: Lookups, file_name: str, load_id: int) -> None:
        """Read the cells, and make the views `source` and `cell` over the rows that are fit to load."""
        con, plan = self.con, self.plan
        con.execute(f"CREATE TEMP TABLE {self._aside} (line INTEGER, reason VARCHAR, is_fault BOOLEAN)")
        self._fields = field_reader.gather(plan, file_name)
        self._fill_down()
        slipped, self.faults = self.faults, []
        self.refuse(slipped)
        self._filter()
        field_reader.interpret(self._fields, self._distinct_texts(self._fields), plan)
        judged = summaries.judge(con, self._kept(), self._fields, plan)
        screened = screening.screen(con, self._kept(), self._fields, plan, judged.kinds)
        self.keep_totals(totals.compare(con, self._kept(), screened, lookups, judged), load_id)
        self.doubts += judged.faults
        for line, note in screened.notes.items() if not plan.options.units and plan.layout.units is None else ():
            self.doubts += amounts.about_units(plan.layout, [note], plan.sheet.name, line)
        self.set_aside(screened.reasons.items())
        self.refuse(screened.faults)
        self.is_cut_short = screened.is_cut_short

        typed = source.columns(self._fields, plan, lookups)
        wide = f"{self.staged}_wide"
        self.faults += source.store_wide_cells(con, self._kept(), wide, self._fields, plan, lookups)
        self._check_dates(typed)
        if plan.options.repeats == "drop":
            cells = ", ".join(f"c{place}" for place in range(plan.layout.width) if plan.layout.header.label(place))
            self._set_aside(
                f"""SELECT line, 'repeats line ' || min(line) OVER same // {plan.sheet.stride} AS reason
                FROM {self._kept()}
                WINDOW same AS (PARTITION BY {cells}) QUALIFY line > min(line) OVER same"""
            )
        labels = (plan.layout.header.label(place) for place in passed_over.unread_figures(plan.layout))
        given = {each.column.name: each.label for each in self._fields}
        self._script.begin(given, next(filter(None, labels), None), plan.sheet.shape)

        steps = source.wrapping(self._fields) + self._script.subqueries("Prepare") + source.differencing(plan)

        def create_views() -> None:
            aside = self._aside if self._has_aside() else None
            with self._script.errors():
                source.create_views(con, f"{self.staged}_cells", typed, wide, aside, steps)

        create_views()
        self._apply_script_rules(create_views)
        self.notes += describing.notes(plan, self._fields)
        self.warnings += plan.sheet.warnings

    def keep_totals(self, found: list[totals.PrintedTotal], load_id: int) -> None:
        stride = self.plan.sheet.stride
        for total in found:
            row = [total.heading, total.printed, total.summed, total.parts, load_id, self.plan.sheet.name]
            self.con.execute("INSERT INTO printed_total VALUES (?, ?, ?, ?, ?, ?, ?)", [*row, total.line // stride])
        self.warnings += [
            f"Line {total.line // stride} is set aside as a total, but its {total.printed:,.10g} under "
            f"'{total.heading}' is not the {total.summed:,.10g} of its parts. Only the parts are loaded."
            for total in found
            if total.differs
        ][:5]

    def _fill_down(self) -> None:
        places = {self.plan.layout.find(name) for name in self.plan.options.fill_down}
        places |= {each.place for each in self._fields if each.column.fill_down}
        others = [f"c{place}" for place in range(self.plan.layout.width) if place not in places]
        filled = [
            f"""CASE WHEN trim(concat({", ".join([f"c{place}", *others])})) <> ''
            THEN last_value(nullif(trim(c{place}), '') IGNORE NULLS) OVER (ORDER BY line) END AS c{place}"""
            for place in places
            if place is not None
        ]
        if self.plan.options.blanks == "zero" and not self.plan.sheet.shape:
            figures = (
                place
                for place in passed_over.fish_places(self.plan.layout)
                if place != self.plan.layout.places.get("se")
            )
            rest = f"len(list_filter([{', '.join(others)}], lambda cell: trim(cell) <> '')) > 1"
            filled += [
                f"coalesce(nullif(trim(c{at}), ''), if({rest}, '0', NULL)) AS c{at}"
                for at in figures
                if at not in places
            ]
        replaced = f" REPLACE ({', '.join(filled)})" if filled else ""
        self.con.execute(f"CREATE TEMP VIEW {self.staged}_cells AS SELECT *{replaced} FROM {self.staged}")

    def _distinct_texts(self, fields: list[Field]) -> list[list[str]]:
        read = [each for each in fields if each.column.type != "text"]
        lists = ", ".join(f"list(DISTINCT {each.sql})" for each in read)
        found = iter(self.con.execute(f"SELECT {lists} FROM {self._kept()}").fetchall()[0] if read else ())
        return [
            [] if each.column.type == "text" else sorted({text or "" for text in next(found) or ()}) for each in fields
        ]

    def _filter(self) -> None:
        for test, wanted in self.plan.options.where.items():
            name = test.rstrip("!")
            place = self.plan.layout.find(name)
            each = next(
                (each for each in self._fields if each.column.name == name and each.column.type != "text"), None
            )
            if each is None and place is None:
                continue
            each = each or Field(Column("where"), name, f"c{place}", place)
            texts = self._distinct_texts([each])[0]
            choices = {tidy(choice) for choice in (wanted, *wanted.split("|"))} - {""}
            meanings = field_reader.read_column(
                each, {*filter(None, map(each.clean, texts)), *choices}, self.plan.options, "point"
            )
            same = {str(text if isinstance(meanings[text], Bad) else meanings[text]).lower() for text in choices}
            if not choices:
                same = {""}
            kept = [
                text for text in texts if same & {each.clean(text).lower(), str(meanings.get(each.clean(text))).lower()}
            ]
            self._set_aside(
                f"""SELECT line, {literal(f"left out by --where {test}={wanted}")} AS reason FROM {self._kept()}
                WHERE coalesce({each.sql}, '') {"NOT" * (name == test)}
                    IN (SELECT unnest({as_list(kept, "VARCHAR")}))"""
            )

    def _check_dates(self, typed: dict[str, str]) -> None:
        """A date must be whole, and lie in its row's year or in the winter half-year beside it."""
        has_year = any(each.column.name == "year" for each in self._fields)
        for each in self._fields:
            days = {text: day for text, day in each.meanings.items() if each.column.type == "date" and day}
            if not days or (not has_year and all(isinstance(day, Bad) or day.year for day in days.values())):
                continue
            missing = [text for text, day in each.meanings.items() if day is None]
            wrong = self.con.execute(
                f"""SELECT line, written, date, year FROM (
                    SELECT line, {each.sql} AS written, {typed[each.column.name]} AS date, {typed["year"]} AS year
                    FROM {self._kept()})
                WHERE CASE WHEN date IS NULL THEN NOT list_contains({as_list(missing, "VARCHAR")}, written)
                    ELSE date NOT BETWEEN make_date(year - 1, 7, 1) AND make_date(year + 1, 6, 30)
                        AND {not each.column.may_be_in_any_year} END
                ORDER BY line"""
            ).fetchall()
            faults, years = [], tuple(proposals.years(self.plan.layout, self.plan.sheet, self.plan.setting))
            to_give = {"set": {"year": YEAR_TO_GIVE}}
            for line, written, date, year in wrong:
                problem, remedy = f"is not a day of the year {year}", "Correct the date or the year."
                choices: tuple[Choice, ...] = ()
                if date is None and year is None:
                    choices = years or (Choice(f"Put its year in place of {YEAR_TO_GIVE}.", to_give),)
                    problem, remedy = ("has no year", "Add a year column, or give the year with --set year=2024.")
                faults.append(Fault(problem, remedy, self.plan.sheet.name, line, each.label, written, choices))
            self.refuse(faults)

    def _apply_script_rules(self, refresh_views: Callable[[], None]) -> None:
        script, labels = self._script, {each.column.name: each.label for each in self._fields}
        with script.errors():
            for sql in script.subqueries("Set aside"):
                self._set_aside(f"SELECT line, reason FROM {sql}")
        refresh_views()
        sheet = self.plan.sheet.name
        found = script.rows(
            "Refuse", "line, name, value::VARCHAR, coalesce(problem, 'is refused'), coalesce(remedy, '')"
        )
        self.refuse(
            [
                Fault(problem, remedy, sheet, line, labels.get(name, name), value, _offered(remedy))
                for line, name, value, problem, remedy in found
            ]
        )
        refresh_views()
        self.explanations |= dict(script.rows("Explain", "line, reason"))
        self.warnings += [warning for (warning,) in script.rows("Warn", "warning")]

    def insert(self, load_id: int) -> None:
        self._script.insert(load_id, self.plan.sheet.name)

    def account(self, load_id: int) -> tuple[int, int]:
        """Keep every row that is not in a table in set_aside_row. Gives the rows read, and those set aside."""
        con, sheet = self.con, literal(self.plan.sheet.name)
        tables = list(dict(self.plan.layout.script.inserts))
        own = f"load_id = {load_id} AND sheet IS NOT DISTINCT FROM {sheet}"
        if self._has_aside():
            for table in tables:
                con.execute(f"DELETE FROM main.{table} WHERE {own} AND line IN (SELECT line FROM {self._aside})")
        stored = " UNION ALL ".join(f"SELECT line FROM main.{table} WHERE {own}" for table in tables)
        # Most scripts store each line once, which two sums show much faster than a join.
        tally = "SELECT (count(*), sum(hash(line))) FROM"
        if not scalar(con, f"SELECT ({tally} ({stored})) = ({tally} {self._kept()})"):
            unstored = con.execute(f"SELECT line FROM {self._kept()} ANTI JOIN ({stored}) USING (line)").fetchall()
            self.set_aside((line, self.explanations.get(line, "holds no figure to load")) for (line,) in unstored)
        if self.plan.sheet.shape:
            return self._account_by_line(load_id, tables, own)
        if self._has_aside():
            cells = ", ".join(f"coalesce(c{place}, '')" for place in range(self.plan.layout.width))
            con.execute(
                f"""INSERT INTO set_aside_row SELECT reason, is_fault, [{cells}], {load_id}, {sheet}, line
                FROM {self._aside} JOIN {self.staged} USING (line) WHERE reason IS NOT NULL ORDER BY line"""
            )
        blank, aside = con.execute(f"SELECT count(*) - count(reason), count(reason) FROM {self._aside}").fetchall()[0]
        return scalar(con, f"SELECT count(*) FROM {self.staged}") - blank, aside

    def _account_by_line(self, load_id: int, tables: list[str], own: str) -> tuple[int, int]:
        """Give a reshaped sheet's rows the file's lines. One is set aside if all its parts are, or any is faulty."""
        con, sheet = self.con, self.plan.sheet
        assert sheet.shape
        for table in tables:
            con.execute(f"UPDATE main.{table} SET line = line // {sheet.stride} WHERE {own}")
        lines = query(
            con,
            f"""SELECT line // {sheet.stride}, arg_max(reason, (is_fault, -line)), bool_or(is_fault),
                bool_or(is_fault) OR count(is_fault) = count(*)
            FROM {self.staged} LEFT JOIN {self._aside} USING (line) GROUP BY 1 ORDER BY 1""",
        ).rows
        wanted = {line for line, *_, is_aside in lines if is_aside}
        cells = {line: own for line, own in sheet.shape.source.rows() if line in wanted} if wanted else {}
        aside = [
            (reason, is_fault, cells[line], load_id, sheet.name, line)
            for line, reason, is_fault, is_aside in lines
            if is_aside and reason
        ]
        insert(con, "set_aside_row", aside)
        return sum(not row[3] for row in lines) + len(aside), len(aside)

    def reading(self, set_aside: list[dict[str, Any]]) -> Reading:
        return describing.reading(self.plan, self._fields, set_aside)
