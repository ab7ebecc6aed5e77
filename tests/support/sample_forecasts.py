"""Hindcast the real stocks of SALMON_WH_SAMPLES. Run as a script, it prints the table in docs/forecasts.md."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

import salmon_wh

FILES = {
    "adfg_brood_tables_westward.csv": None,
    "adfg_brood_table_kenai_sockeye.csv": "Kenai",
    "adfg_brood_table_goodnews.csv": "Goodnews",
    "alagnak_brood_table.csv": "Alagnak",
    "atnarko_chinook_forecastr.csv": None,
    "adfg_run_table_european_ages.csv": "Run table",
    "speel_sockeye_statespace.csv": "Speel",
}
MODELS = ["ensemble", "sibling", "mean", "sibling-varying"]


def load(wh, folder):
    for file, stock in FILES.items():
        wh.load(folder / file, set={"stock": stock} if stock else None)


def forecasts(wh):
    """Each stock's forecast for the year after its last return at age 5."""
    sql = "SELECT stock, max(year) + 1 FROM return_group WHERE age_group = 'age_5' AND fish > 0 GROUP BY 1 ORDER BY 1"
    return {stock: wh.forecast(stock, year) for stock, year in wh.sql(sql)}


def summary(found):
    """Means over the stocks, in percent."""
    rows = []
    for each in found.values():
        totals = each.hindcasts.to_frame().query("age == 'total'").dropna(subset="actual")
        totals = totals[totals["model"].isin(MODELS)].groupby("year").filter(lambda own: len(own) == len(MODELS))
        for model, own in totals.groupby("model"):
            error = (own["estimate"] - own["actual"]).abs()
            held = own["actual"].between(own["lower"], own["upper"]).mean()
            rows.append((model, (error / own["actual"]).mean(), error.mean() / own["actual"].mean(), held))
    return 100 * pd.DataFrame(rows, columns=["model", "mape", "mae", "held"]).groupby("model").mean().loc[MODELS]


def table_rows(table):
    return [
        f"| `{model}` | {' | '.join(f'{each:.0f}%' for each in np.ravel(own))} |" for model, own in table.iterrows()
    ]


if __name__ == "__main__":
    warehouse = salmon_wh.connect(":memory:")
    load(warehouse, Path(os.environ["SALMON_WH_SAMPLES"]))
    print("\n".join(table_rows(summary(forecasts(warehouse)))))
