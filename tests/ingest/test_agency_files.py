"""Real agency files, which the project does not hold, against their check figures and against pandas."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

A = {"set": {"stock": "A"}}
ESTIMATE = "SELECT sum(fish) FROM reported_estimate WHERE quantity = '{}'".format


@pytest.mark.parametrize(
    ("file", "options", "format", "rows", "query", "figure"),
    [
        ("adfg_asl_yukon_eagle_chinook.csv", {}, "adfg-asl", 2799, "SELECT sum(length_mm) FROM age_sample", 2182508),
        ("adfg_deshka_2023_asl.csv", A, "age-sample", 368, "SELECT sum(length_mm) FROM age_sample", 234888),
        ("adfg_deshka_2023_weir.csv", A, "daily-count", 86, "SELECT spawners FROM escapement", 3741),
        (
            "adfg_fishcounts_kenai_sockeye_2023.json",
            {},
            "adfg-fish-counts",
            60,
            "SELECT spawners FROM escapement",
            2351020,
        ),
        ("adfg_weir_chilkoot_daily.csv", {}, "adfg-weir", 6512, "SELECT sum(fish) FROM daily_count", 1823615),
        (
            "adfg_tower_salcha_chinook_2024.csv",
            {"set": {"stock": "A", "year": 2024}},
            "adfg-tower",
            180,
            "SELECT sum(fish), count(fish) FROM period_count",
            (163, 439),
        ),
        ("adfg_escapement_surveys_coho.csv", {}, "adfg-survey", 2699, "SELECT sum(fish) FROM survey", 1755243),
        (
            "adfg_oceanak_harvest_treepoint_coho.csv",
            {},
            "adfg-oceanak",
            303,
            "SELECT sum(fish) FROM catch WHERE species = 'coho'",
            1012872,
        ),
        ("nuseds_fraser_coho_2023_2024.csv", {}, "nuseds", 173, "SELECT sum(spawners) FROM escapement", 181642.5185),
        (
            "dart_adult_daily_lower_granite.csv",
            {},
            "dart",
            608,
            "SELECT sum(fish * (species = 'chinook' AND maturity = 'adult')::INT), sum(fish * (species = "
            "'steelhead')::INT) FROM daily_count",
            (244112, 530582),
        ),
        (
            "dfo_scale_ages_atnarko_sockeye.csv",
            {},
            "dfo-scale-ages",
            456,
            "SELECT count(age), count_if(age = '1.2'), count(ocean_age) FROM age_sample",
            (358, 238, 380),
        ),
        (
            "adfg_brood_table_kenai_sockeye.csv",
            A,
            "brood-table",
            51,
            "SELECT sum(spawners), (SELECT sum(fish) FROM return_by_age WHERE age = '1.3') FROM brood_table",
            (45850678, 102412451),
        ),
        ("adfg_brood_tables_westward.csv", {}, "brood-table", 427, ESTIMATE("spawners"), 100406504),
        (
            "adfg_brood_tables_westward.xlsx",
            {},
            "brood-table",
            516,
            "SELECT (SELECT count(*) FROM stock), spawners FROM brood_table WHERE stock = 'Upper "
            "Stn Late' AND brood_year = 1970",
            (10, 36833),
        ),
        (
            "adfg_brood_table_goodnews.csv",
            A,
            "brood-table",
            42,
            "SELECT spawners, recruits FROM brood_table WHERE brood_year = 1981",
            (46441, 71551),
        ),
        (
            "alagnak_brood_table.csv",
            A,
            "brood-table",
            71,
            "SELECT spawners, recruits FROM brood_table WHERE brood_year = 1978",
            (584970, 2175584.17),
        ),
        (
            "chilkoot_sockeye_sr.csv",
            A,
            "spawner-recruit",
            35,
            "SELECT ln_alpha, beta * 1e6, sigma FROM ricker_fit",
            (1.333565, 8.968664, 0.878765),
        ),
        (
            "speel_sockeye_statespace.csv",
            A,
            "spawner-harvest",
            37,
            "SELECT run, (SELECT count(*) FROM age_composition WHERE year = 1983) FROM annual_run WHERE year = 2019",
            (7968.450924, 0),
        ),
        (
            "adfg_run_table_european_ages.csv",
            A,
            "run-table",
            44,
            "SELECT sum(fish) FROM return_by_age WHERE year = 1976",
            206672,
        ),
        (
            "bristol_bay_escapement.csv",
            {},
            "district-escapement",
            647,
            "SELECT spawners FROM escapement WHERE stock = 'Alagnak' AND year = 1978",
            584970,
        ),
        (
            "atnarko_chinook_forecastr.csv",
            {},
            "forecastr",
            122,
            "SELECT age_3, age_4, age_5 FROM brood_table WHERE brood_year = 1987",
            (1013, 3476, 16074),
        ),
        (
            "seak_pink_forecast_inputs.csv",
            {},
            "covariate",
            29,
            "SELECT value FROM covariate WHERE name = 'CPUE' AND year = 2026",
            1.29,
        ),
    ],
)
def test_each_file_is_detected_and_meets_its_check_figures(wh, samples, file, options, format, rows, query, figure):
    report = wh.load(samples / file, **options)
    assert (report.format, report.rows_loaded) == (format, rows)
    assert wh.one(query) == approx(figure, rel=1e-6)


def test_npafc_catches_add_up_to_each_countrys_printed_figure(wh, samples):
    path = samples / "npafc_catch_1925_2023.csv"
    assert wh.load(path).rows_read == 994
    table = pd.read_csv(path, skiprows=1, dtype=str)
    assert table.stack().str.startswith("<").sum() == 246
    table = table[
        (table["Reporting Area"] == "Whole country")
        & (table.Species != "Total")
        & table["Data Type"].str.startswith("Number")
    ]
    found = {row[:3]: row[3] for row in wh.sql("SELECT fishery, species, year, fish FROM fishery_catch")}
    cells = table.melt(["Country", "Catch Type", "Species"], list(table.columns[6:])).dropna().to_numpy()
    for country, kind, species, year, value in cells:
        fish = found[f"{country} {kind.lower()}", species.lower().replace("cherry", "masu"), int(year)]
        assert fish == (None if value[0] == "<" else approx(1000 * float(value), abs=1)), (country, kind, species, year)
    assert len(cells) > 2000


def test_the_westward_workbook_is_the_same_brood_table_as_the_csv(wh, samples):
    wh.load(samples / "adfg_brood_tables_westward.csv")
    wh.load(samples / "adfg_brood_tables_westward.xlsx")
    query = "SELECT age_4, age_5, age_6 FROM brood_table WHERE brood_year = 1990 AND stock = '{}'".format
    assert wh.one(query("Frazer")) == approx(wh.one(query("Frazer Lake")), abs=2)


def test_the_alagnak_return_table_gives_its_published_brood_table(wh, samples):
    wh.load(samples / "alagnak_return_table.csv", **A)
    published = pd.read_csv(samples / "alagnak_brood_table.csv", index_col=0, dtype=str).rename(index=int).astype(float)
    cells = published.iloc[:, :18].stack().dropna().to_dict()
    assert len(cells) == 1134
    assert {(year, age): fish for year, age, fish in wh.sql("SELECT brood_year, age, fish FROM return_by_age")} == cells
    recruits = dict(wh.rows("SELECT brood_year, recruits FROM brood_table"))
    assert {year: recruits[year] for year in published.Recruits.dropna().index} == approx(
        published.Recruits.dropna().to_dict()
    )


def test_bristol_bay_gives_a_brood_table_for_ugashik(wh, samples):
    wh.load(samples / "bristol_bay_catch.csv", set={"stock": "{fishery}"})
    for name in ("escapement", "age_comp"):
        wh.load(samples / f"bristol_bay_{name}.csv")
    ages = (
        pd.read_csv(samples / "bristol_bay_age_comp.csv")
        .query("district == 321")
        .set_index(["catch.esc", "year"])
        .filter(regex="^X")
    )
    shares = ages.div(ages.sum(axis=1), axis=0)
    totals = {
        part: pd.read_csv(samples / f"bristol_bay_{name}.csv").query("DistrictID == 321").set_index("Year").SumOfTotal
        for part, name in (("catch", "catch"), ("esc", "escapement"))
    }
    found = dict(wh.rows("SELECT brood_year, recruits FROM brood_table WHERE stock = 'Ugashik' AND is_complete"))
    assert len(found) > 45
    for brood in range(1985, 2010):
        years = {age: brood + int(age[1]) + int(age[2]) + 1 for age in shares}
        assert found[brood] == approx(
            sum(totals[part][year] * shares.loc[(part, year), age] for part in totals for age, year in years.items())
        )


def test_the_audits_find_eagles_fourfold_fish_and_dropping_repeats_mends_them(wh, samples):
    wh.load(samples / "adfg_asl_yukon_eagle_chinook.csv")
    (finding,) = wh.findings("duplicate_fish")
    assert finding["year"] == 2007
    assert (
        finding["code"] == "duplicate-sampled-fish" and "424" in finding["finding"] and "4 times" in finding["finding"]
    )
    assert wh.load(samples / "adfg_asl_yukon_eagle_chinook.csv", repeats="drop").rows_set_aside == 1272
    assert not wh.findings("duplicate_fish")


def test_the_audits_find_chilkoots_1981_disagreement(wh, samples):
    wh.load(samples / "adfg_weir_chilkoot_daily.csv", where={"species": "sockeye"}, **A)
    wh.load(samples / "chilkoot_sockeye_sr.csv", **A)
    finding, unfinished = wh.findings("daily_total")
    assert (finding["year"], unfinished["year"]) == (1981, 1998)  # The daily file stops in July 1998.
    assert "84,407" in finding["finding"] and "84,047" in finding["finding"]
    assert "chilkoot_sockeye_sr.csv, line 7" in finding["sources"]


def test_chilkoot_totals_with_missed_days_interpolated(wh, samples):
    wh.load(samples / "adfg_weir_chilkoot_daily.csv", where={"species": "sockeye"}, **A)
    wh.assume(("missed_days", "interpolate"))
    counts = (
        pd.read_csv(samples / "adfg_weir_chilkoot_daily.csv", parse_dates=["date"])
        .query("species == 'Sockeye'")
        .dropna(subset="count")
    )
    expected = {
        year: rows.groupby("date")["count"].sum().asfreq("D").interpolate().sum()
        for year, rows in counts.groupby("year")
    }
    assert dict(wh.rows("SELECT year, spawners FROM escapement")) == approx(expected)
    assert (
        wh.one("SELECT count(se) FROM escapement")
        == wh.one("SELECT count_if(share_interpolated > 0) FROM counter_total")
        > 0
    )


def test_salcha_tower_by_shift_means(wh, samples):
    path = samples / "adfg_tower_salcha_chinook_2024.csv"
    wh.load(path, set={"stock": "Salcha", "year": 2024})
    wh.assume(("missed_days", "interpolate"))
    table = pd.read_csv(path, na_values=" ")
    shifts = 24 * table.iloc[:, 2:].mean(axis=1)
    daily = 3 * shifts.groupby(pd.to_datetime(table.Day + "-2024")).mean()
    fish, se = wh.one("SELECT spawners, se FROM escapement")
    assert fish == approx(daily.interpolate(limit_area="inside").sum())
    assert 0.03 < se / fish < 0.3
    # Only four whole days have fish, which is too few for a daily pattern.
    assert wh.one("SELECT limits_warning FROM escapement").startswith("On 2 day(s) with fish, a whole tower shift")


def test_coho_peak_counts_and_areas_under_the_curve(wh, samples):
    path = samples / "adfg_escapement_surveys_coho.csv"
    wh.load(path)
    wh.assume(("escapement_method", "peak count"), ("stream_life", 14))
    table = pd.read_csv(path, encoding="cp1252").rename(columns={"Live Count": "live"})
    table["stock"] = table["Stream Name"].str.split().str.join(" ") + " " + table["Stream Number"] + " Coho"
    table["day"] = pd.to_datetime(table["Day (mm/dd)"] + "-" + table.Year.astype(str)).dt.day_of_year
    is_partial = (table["Usage Code"] == 1) | (
        (table["Usage Code"] == 0) & table["Area Surveyed"].str.contains("Partial|Intertidal")
    )
    seasons = table[~is_partial & ~(table["Fish Presence"].str.endswith("in Live") & (table.live == 0))].groupby(
        ["stock", "Year"]
    )
    assert {
        (stock, year): fish for stock, year, fish in wh.sql("SELECT stock, year, spawners FROM escapement")
    } == seasons.live.max().to_dict()
    curves = {key: rows.groupby("day").live.mean() for key, rows in seasons if rows.day.nunique() > 2}
    expected = {
        key: np.trapezoid(curve, curve.index) / 14 + (curve.iloc[0] + curve.iloc[-1]) / 2
        for key, curve in curves.items()
    }
    assert {
        (stock, year): fish
        for stock, year, fish in wh.sql("SELECT stock, year, fish FROM area_under_curve WHERE fish >= 0")
    } == approx(expected)


def test_deshka_ages_weighted_by_weir_passage(wh, samples):
    for name in ("asl", "weir"):
        wh.load(samples / f"adfg_deshka_2023_{name}.csv", **A)
    wh.assume(("age_strata", "given days"), ("stratum_starts", "20-Jun"), ("stratum_starts", "28-Jun"))
    fish, weir = (pd.read_csv(samples / f"adfg_deshka_2023_{name}.csv", dtype={"age": str}) for name in ("asl", "weir"))
    for table in (fish, weir):
        table["stratum"] = np.searchsorted(["2023-06-20", "2023-06-28"], table.date.to_list(), side="right")
    counts, sizes = pd.crosstab(fish.stratum, fish.age), weir.groupby("stratum").passage.sum()
    n, weights = counts.sum(axis=1), sizes / sizes.sum()
    shares = counts.div(n, axis=0)
    found = wh.sql("FROM age_composition ORDER BY age")
    assert found.column("proportion") == approx(list(weights @ shares))
    assert found.column("se") == approx(
        list(np.sqrt((weights**2 * (1 - n / sizes) / (n - 1)) @ (shares * (1 - shares))))
    )
    assert wh.one("SELECT sum(unaged) FROM sample_summary") == fish.age.isna().sum()


def test_rmis_files_give_contributions_by_tag_code_and_fishery(wh, samples):
    files = ["rmis_releases_matching_1973.csv", "rmis_recoveries_chinook_1973.csv", "rmis_catch_sample_nmfs.txt"]
    reports = [wh.load(samples / name) for name in files]
    assert [(each.format, each.rows_loaded) for each in reports] == [
        ("rmis-release", 74),
        ("rmis-recovery", 1946),
        ("rmis-catch-sample", 384),
    ]
    assert wh.one("SELECT sum(tagged) FROM cwt_release") == 2939496
    assert wh.one("SELECT sum(caught), sum(sampled) FROM cwt_sample") == (7019919, 1418350)
    assert wh.one("SELECT sum(estimated_number) FROM cwt_recovery") == approx(5735.69)
    assert wh.one("SELECT sum(recoveries), sum(tagged_fish) FROM contribution") == approx((1649, 4540.45))
    releases = pd.read_csv(samples / files[0], dtype={"tag_code_or_release_id": str}).set_index(
        "tag_code_or_release_id"
    )
    fractions = releases.cwt_1st_mark_count / releases.filter(like="mark_count").sum(axis=1)
    tags = pd.read_csv(samples / files[1], dtype={"tag_code": str}).query("tag_status == 1")
    expected = (tags.estimated_number / tags.tag_code.map(fractions)).groupby([tags.tag_code, tags.fishery]).sum()
    found = wh.rows("SELECT tag_code, fishery, fish FROM contribution")
    assert {(code, int(fishery.split()[-1])): fish for code, fishery, fish in found} == approx(expected.to_dict())
