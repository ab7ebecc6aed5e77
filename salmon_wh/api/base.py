"""What each group of the warehouse's methods may rely on."""

from pathlib import Path
from typing import TYPE_CHECKING, cast

from salmon_wh.warehouse.session import Session

if TYPE_CHECKING:
    from salmon_wh.api.warehouse import Warehouse


class Methods:
    path: Path
    _session: Session

    @property
    def _whole(self) -> "Warehouse":
        """For a call to another group's method."""
        return cast("Warehouse", self)
