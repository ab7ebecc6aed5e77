-- NaN and infinity, which no load lets in but which SQL can.
-- Codes: figure-not-finite
WITH figure AS (
    SELECT stock AS subject, year, load_id, sheet, line FROM reported_estimate WHERE NOT isfinite(fish) OR NOT isfinite(se)
    UNION ALL
    SELECT fishery, year, load_id, sheet, line FROM catch WHERE NOT isfinite(fish) OR NOT isfinite(se)
    UNION ALL
    SELECT stock, year, load_id, sheet, line FROM removal WHERE NOT isfinite(fish)
    UNION ALL
    SELECT stock, year, load_id, sheet, line FROM daily_count WHERE NOT isfinite(fish) OR NOT isfinite(se)
    UNION ALL
    SELECT stock, year, load_id, sheet, line FROM cumulative_count WHERE NOT isfinite(fish_to_date)
    UNION ALL
    SELECT stock, year, load_id, sheet, line FROM period_count WHERE NOT isfinite(fish) OR NOT isfinite(minutes)
    UNION ALL
    SELECT stock, year, load_id, sheet, line FROM survey
    WHERE NOT isfinite(list_sum([fish, dead_fish, tidal_fish, mouth_fish, other_fish, counter_fish]))
    UNION ALL
    SELECT stock, year, load_id, sheet, line FROM mark_recapture WHERE NOT isfinite(marked + caught + recaptured)
    UNION ALL
    SELECT stock, year, load_id, sheet, line FROM capture_history WHERE NOT isfinite(fish)
    UNION ALL
    SELECT stock, year, load_id, sheet, line FROM run_index WHERE NOT isfinite(value) OR NOT isfinite(se)
    UNION ALL
    SELECT stock, year, load_id, sheet, line FROM reported_return WHERE NOT isfinite(fish)
    UNION ALL
    SELECT coalesce(fishery, stock), year, load_id, sheet, line FROM age_sample
    WHERE NOT isfinite(fish) OR NOT isfinite(length_mm)
    UNION ALL
    SELECT coalesce(fishery, stock), year, load_id, sheet, line FROM reported_age_share
    WHERE NOT isfinite(proportion) OR NOT isfinite(sample_size)
    UNION ALL
    SELECT fishery, year, load_id, sheet, line FROM cwt_recovery WHERE NOT isfinite(estimated_number)
    UNION ALL
    SELECT stock, brood_year, load_id, sheet, line FROM reported_mortality
    WHERE NOT isfinite(list_sum([landed_rate, incidental_rate, mortality_rate]))
    UNION ALL
    SELECT stock, year, load_id, sheet, line FROM area_escapement WHERE NOT isfinite(spawners)
    UNION ALL
    SELECT fishery, year, load_id, sheet, line FROM reported_stock_share
    WHERE NOT isfinite(proportion) OR NOT isfinite(se)
    UNION ALL
    SELECT fishery, year, load_id, sheet, line FROM tag_release WHERE NOT isfinite(fish)
    UNION ALL
    SELECT fishery, year, load_id, sheet, line FROM tag_recovery WHERE NOT isfinite(fish) OR NOT isfinite(travel_days)
    UNION ALL
    SELECT stock, year, load_id, sheet, line FROM tag_sample WHERE NOT isfinite(caught + examined + tags_found)
    UNION ALL
    SELECT coalesce(stock, fishery), year, load_id, sheet, line FROM scale_circulus WHERE NOT isfinite(distance)
    UNION ALL
    SELECT coalesce(stock, fishery), year, load_id, sheet, line FROM measured_character WHERE NOT isfinite(value)
    UNION ALL
    SELECT name, year, load_id, sheet, line FROM covariate WHERE NOT isfinite(value)
)

SELECT 'error' AS severity, subject, year, 'figure-not-finite' AS code, sources_of(load_id, sheet, line) AS sources
FROM figure
GROUP BY subject, year
