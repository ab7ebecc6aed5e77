"""What Windows says of a file that another program holds is never taken for damage."""

from pathlib import Path

import duckdb
import pytest

from salmon_wh.warehouse import files


@pytest.mark.parametrize(
    ("reason", "code"),
    [
        ("Sharing violation.", "warehouse-locked"),
        ("Le fichier est utilisé par un autre processus.", "warehouse-not-opened"),
    ],
)
def test_a_file_in_use_is_not_called_damaged(reason, code):
    assert files._explain(duckdb.IOException(f'Cannot open file "a.duckdb": {reason}'), Path("a.duckdb")).code == code
