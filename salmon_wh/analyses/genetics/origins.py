"""The fish of a stored genetic composition: the likeliest origin of each, or one fish against every collection."""

import json

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.composition.composition import Subject
from salmon_wh.analyses.genetics import compose_genetics, genotyped
from salmon_wh.analyses.genetics.declaration import GeneticOptions
from salmon_wh.errors import SalmonError
from salmon_wh.stats.estimate import known
from salmon_wh.warehouse.rows import Rows, query

_COLUMNS = ["fishery", "period", "specimen", "stock", "collection", "chance", "log_likelihood", "z"]


def of_each(con: DuckDBPyConnection, result_id: int) -> Rows:
    sql = "FROM result_composition JOIN result_fish_origin USING (result_id) WHERE result_id = ?"
    return query(con, f"SELECT * EXCLUDE (result_id) {sql} ORDER BY ALL", [result_id])


def of_one(con: DuckDBPyConnection, result_id: int, specimen: str) -> Rows:
    """The likeliest collection first. It is worked out again, from the stored draws."""
    sql = "SELECT scenario, options FROM result WHERE result_id = $1 AND analysis = 'compose genetics' AND $1 NOT IN "
    if not (stored := query(con, f"{sql} (SELECT result_id FROM result_status WHERE is_stale)", [result_id]).rows):
        raise SalmonError.of("specimen-needs-current-result", result_id=result_id)
    given = json.loads(stored[0][1])
    subject = Subject(stored[0][0], given.pop("species", None), given.pop("year"))
    options = GeneticOptions.parse(**given)
    data = genotyped.read(con, subject.species, [subject.year], options)
    fish, calls, baseline, logs, _, whole, _ = compose_genetics.fit(con, data, subject, options)
    posterior, every, rows = np.vstack([each.probabilities for each in whole]), np.arange(len(data.collections)), []
    for at in (at for at, each in enumerate(fish) if each.specimen.lower() == specimen.lower()):
        z, where = baseline.z_scores(calls[[at] * len(every)], every, logs[at]), (*fish[at][1:3], fish[at].specimen)
        for collection in np.lexsort((-logs[at], -posterior[at])):
            figures = (known(each[collection]) for each in (posterior[at], logs[at], z))
            rows.append((*where, data.groups[data.group_of[collection]], data.collections[collection], *figures))
    if not rows:
        raise SalmonError.of("no-such-specimen", result_id=result_id, specimen=specimen)
    return Rows(_COLUMNS, rows)
