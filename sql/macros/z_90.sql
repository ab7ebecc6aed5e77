-- The standard errors on either side of an estimate that give 90% normal limits.
CREATE MACRO z_90() AS
1.6448536269514722::DOUBLE
