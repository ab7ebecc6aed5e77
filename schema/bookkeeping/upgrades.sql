-- What the user was told each time that a later release upgraded this file.
CREATE TABLE upgrade_note (
    upgraded_at TIMESTAMP NOT NULL,  -- When it was upgraded, in UTC.
    old_release VARCHAR,  -- The release of salmon-wh that the file was upgraded from.
    new_release VARCHAR NOT NULL,  -- The release that upgraded it.
    code VARCHAR NOT NULL,  -- Its name in the catalogue of findings.
    note VARCHAR NOT NULL  -- The remark, with any next step.
);

-- The escapements, catches, runs, recruits and S_MSY that an upgrade moved, as the later release works them out otherwise.
-- Key: upgraded_at, scenario, stock, quantity, year
CREATE TABLE upgrade_figure (
    upgraded_at TIMESTAMP NOT NULL,  -- When it was upgraded, in UTC.
    scenario VARCHAR NOT NULL,
    stock VARCHAR,
    quantity VARCHAR NOT NULL,  -- The view and its column, such as escapement.spawners.
    year INTEGER,  -- The year of the run, or for recruits the brood year; empty for S_MSY.
    old DOUBLE,  -- The figure before the upgrade; empty if there was none.
    new DOUBLE  -- The figure after it; empty if there was none.
);
