-- Whether a stock takes part in a hierarchical fit: it needs five broods, whose spawners vary.
CREATE MACRO is_poolable(broods, spawners_sd) AS
broods >= 5 AND spawners_sd > 1e-9
