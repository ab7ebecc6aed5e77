"""Study folders: a study file and data files that are the whole recipe of an analysis."""
