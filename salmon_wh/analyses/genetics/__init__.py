"""Stock composition from genotypes, and tests of a baseline."""
