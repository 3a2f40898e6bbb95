"""What the model asks of the items."""

from typing import Protocol

from lotwise.model.arrays import Floats, Mask
from lotwise.model.defects import Moments


class Inputs(Protocol):
    """The items as the model sees them.

    `items["demand"]` is a column in lotwise's units, NaN where there is no such input.
    """

    @property
    def size(self) -> int: ...

    def __getitem__(self, name: str) -> Floats: ...

    def has(self, name: str) -> Mask: ...

    def defects(self) -> Moments: ...
