"""The Python API."""

from salmon_wh.api.warehouse import Warehouse, connect

__all__ = ["Warehouse", "connect"]
