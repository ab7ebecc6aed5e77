"""What is known to be doubtful in a stock's data: the audits' findings, and the errors of its spawners."""

import re
from collections.abc import Collection, Iterator

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses import check
from salmon_wh.commands import quoted
from salmon_wh.findings import Finding
from salmon_wh.phrases import plural
from salmon_wh.stats.estimate import Floats
from salmon_wh.warehouse.results import Note, finding

LARGE_CV = 0.2
_IN_FULL = 3
_OLDEST = 8
# These audits say what is missing, which a result has its own notes of; or are about other analyses.
_NOT_REPEATED = ("gap", "unknown_run", "empty_year", "unfinished", "composition", "tagging", "genotypes")
_OF_THE_FIT = re.compile(r"Only \d+ usable|Contrast in|The spawners or recruits are zero")
# Sound stocks have such broods too, so they are doubts only where S_MSY hangs on them.
_UNUSUAL = re.compile(r"Recruits per spawner are|(Spawners|Recruits) of .* the median")


def _listed(rows: list[check.Finding]) -> str:
    each = (f"({row.year}) {row.finding}" if row.year else row.finding for row in rows[:_IN_FULL])
    return " ".join(each) + f" There are {len(rows) - _IN_FULL} more." * (len(rows) > _IN_FULL)


def findings(
    con: DuckDBPyConnection, stock: str, scenario: str, years: Collection[int], hinges: Collection[int] | None
) -> Iterator[Finding]:
    """Those of the stock and the fisheries that catch it, in the years used and those in which their broods return.

    `hinges` are the broods on which S_MSY hangs; None for a goal that rests on the escapements alone.
    """
    of_broods = hinges is not None
    reach = {year + age for year in years for age in range(1 + _OLDEST * of_broods)}

    def applies(row: check.Finding) -> bool:
        if row.audit == "brood_flags":
            is_of_fit = of_broods and (row.year in years or row.finding.startswith("Recent"))
            is_of_counts = row.year in years and row.finding.startswith("Spawners")
            return (is_of_fit or is_of_counts) and not _OF_THE_FIT.match(row.finding)
        return row.year is None or row.year in reach

    own = [row for row in check.of_stock(con, stock, scenario, _NOT_REPEATED, with_fisheries=of_broods) if applies(row)]
    if doubts := [row for row in own if hinges is None or row.year in hinges or not _UNUSUAL.match(row.finding)]:
        yield finding(
            "data",
            f"The audits have {plural(len(doubts), 'finding')} on these data. {_listed(doubts)}",
            len(doubts),
            f"`salmon-wh check{f' --scenario {quoted(scenario)}' * (scenario != 'base')}` names the source lines.",
            is_serious=doubts[0].severity == "error",
        )
    if common := [row for row in own if row not in doubts]:
        yield Note(f"Unusual broods: {_listed(common)}")


def spawner_error(cvs: Floats) -> Iterator[Finding]:
    """For a model that takes the spawners as exact. `cvs` is NaN where none is known."""
    if (typical := float(np.sqrt(np.mean(np.nan_to_num(cvs) ** 2)))) >= LARGE_CV - 1e-9:
        yield finding(
            "spawner error",
            f"The spawners have a CV of {typical:.2f}, but the curve takes them as exact. That biases S_MSY, and its "
            "limits hold it less often than they state.",
            typical,
            "--model ricker-errors estimates the true spawners.",
            is_serious=typical >= 2 * LARGE_CV,
        )
