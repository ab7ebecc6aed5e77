"""Run a file's small cases in one warehouse, each as stocks of its own, so that they share their loads and refreshes.

Such a test says `yield` between what it puts in and what it reads. All the cases run as far as their next `yield`,
and what they have put in is then loaded together. A case's stocks and fisheries carry its number in the warehouse,
and it sees no others. What it assumes of every stock is assumed of each of its own.
"""

import inspect
import io
import re
from collections import defaultdict
from itertools import zip_longest
from textwrap import dedent
from typing import NamedTuple

import pandas as pd
from helpers import Bench, assumption_records

from salmon_wh.warehouse import catalog, install

NAMES = ("stock", "fishery")
VALUE_TYPES = {kind["name"]: kind["value_type"] for kind in install.assumption_kinds()}


def side_by_side(steps):
    """Make a test of a generator, whose first argument is its Case."""

    def test(outcome, **_):
        if outcome:
            raise outcome

    first, *others = inspect.signature(steps).parameters.values()
    test.__signature__ = inspect.Signature([first.replace(name="outcome"), *others])
    test.__name__, test.steps = steps.__name__, steps
    return test


class Load(NamedTuple):
    case: "Case"
    table: pd.DataFrame
    is_csv: bool
    file: str | None  # Tables that name different files are not loaded together.
    options: dict


class Case:
    """The part of a warehouse that one test sees. It has the methods of a Bench that such tests use."""

    rows, one, codes = Bench.rows, Bench.one, Bench.codes

    def __init__(self, warehouse, number):
        self.warehouse, self._ending = warehouse, f" {number}"
        self.formats = []  # As which its tables were loaded.
        self._stocks, self._loads, self._assumptions = set(), [], []

    def named(self, name):
        """A stock or fishery, as the warehouse has it."""
        return name + self._ending if isinstance(name, str) and name else name

    def _add(self, table, options, *, is_csv=False, file=None):
        table = table.assign(**{column: table[column].map(self.named) for column in NAMES if column in table})
        self._stocks |= {stock for stock in table.get("stock", ()) if isinstance(stock, str) and stock}
        self._loads.append(Load(self, table, is_csv, file, options))

    def put(self, content, file=None, **options):
        table = pd.read_csv(io.StringIO(dedent(content)), dtype=str, keep_default_na=False)
        self._add(table, options, is_csv=True, file=file)

    def load(self, table, format=None, **options):
        self._add(table, {"format": format, **options})

    def assume(self, *rows, **shared):
        records = assumption_records(rows, shared)
        for record in records:
            record |= {column: self.named(record.get(column)) for column in NAMES}
            if VALUE_TYPES[record["name"]] in (*NAMES, "new stock"):
                record["value"] = self.named(record["value"])
            if VALUE_TYPES[record["name"]] == "new stock":
                self._stocks.add(record["value"])
        assert self._stocks, "An assumption of no stock would reach the other cases."
        of_each = [
            record | {"stock": stock}
            for record in records
            for stock in ([record["stock"]] if record["stock"] else sorted(self._stocks))
        ]
        self._assumptions.append(of_each)

    def _own_rows(self, read):
        schema, view = read[1] or "", read[2]
        columns = [column for column in NAMES if column in catalog.relation(view).comments]
        plain = ", ".join(f"regexp_replace({column}, '{self._ending}$', '') AS {column}" for column in columns)
        is_own = " OR ".join(f"suffix({column}, '{self._ending}')" for column in columns)
        return f"FROM (SELECT * REPLACE ({plain}) FROM {schema}{view} WHERE {is_own})"

    def sql(self, query):
        assert not self._loads and not self._assumptions, "Say `yield` first."
        return self.warehouse.sql(re.sub(r"FROM (by_scenario\.)?(\w+)", self._own_rows, query))

    def findings(self, audit):
        """All but those that are about another case."""
        assert not self._loads and not self._assumptions, "Say `yield` first."
        of_another = re.compile(rf"(?!{self._ending}$) \d+$")
        return [each for each in self.warehouse.findings(audit) if not of_another.search(each["subject"] or "")]


def _load_together(warehouse, cases):
    """Each case's loads keep their order. Those with the same columns and options become one."""
    for turn in zip_longest(*(case._loads for case in cases)):
        alike = defaultdict(list)
        for load in filter(None, turn):
            alike[tuple(load.table), load.is_csv, load.file, repr(load.options)].append(load)
        for loads in alike.values():
            table, first = pd.concat(load.table for load in loads), loads[0]
            source = warehouse.write(table.to_csv(index=False), first.file) if first.is_csv else table
            report = warehouse.load(source, **first.options)
            for load in loads:
                load.case.formats.append(report.format)
    for turn in zip_longest(*(case._assumptions for case in cases), fillvalue=()):
        warehouse.load(pd.DataFrame([record for records in turn for record in records], dtype=object), "assumption")
    for case in cases:
        case._loads, case._assumptions = [], []


def failures(warehouse, tests):
    """Run pytest's items, and give the error of each that fails."""
    cases = {test: Case(warehouse, number) for number, test in enumerate(tests, 1)}
    running = {
        test: test.function.steps(case, **(test.callspec.params if hasattr(test, "callspec") else {}))
        for test, case in cases.items()
    }
    errors = {}
    while running:
        for test, steps in list(running.items()):
            try:
                next(steps)
            except StopIteration:
                del running[test]
            except Exception as error:
                errors[test] = error
                del running[test]
        _load_together(warehouse, [cases[test] for test in running])
    return errors
