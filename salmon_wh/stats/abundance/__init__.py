"""The size of a run that nobody counts whole: from indices, or from marks in strata."""
