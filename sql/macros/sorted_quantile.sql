-- A quantile of a sorted list, by linear interpolation. Unlike DuckDB's own, its share may differ from row to row.
CREATE MACRO sorted_quantile(sorted, share) AS
sorted[1 + floor((len(sorted) - 1) * share)::BIGINT] * (1 - ((len(sorted) - 1) * share) % 1)
+ sorted[1 + ceil((len(sorted) - 1) * share)::BIGINT] * (((len(sorted) - 1) * share) % 1)
