"""A data warehouse for Pacific salmon stock assessment. Start with `connect`."""

import sys

from salmon_wh import moved
from salmon_wh.api import Warehouse, connect
from salmon_wh.errors import CannotEstimate, LoadRefused, SalmonError, WarehouseError
from salmon_wh.study.examples import demo
from salmon_wh.study.folder import build, new
from salmon_wh.version import __version__

sys.meta_path.append(moved.Finder())

__all__ = [
    "CannotEstimate",
    "LoadRefused",
    "SalmonError",
    "Warehouse",
    "WarehouseError",
    "__version__",
    "build",
    "connect",
    "demo",
    "new",
]
