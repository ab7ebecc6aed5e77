"""The checks that a biometrician would make of a fit. Each gives notes, of which the warnings are its findings."""
