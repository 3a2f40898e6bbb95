"""The orders that were found, with the catalogue that names their items."""

from dataclasses import dataclass

from lotwise.intake.catalogue import Catalogue
from lotwise.ordering.result import Result


@dataclass(frozen=True)
class NamedResult(Result):
    """A result for the whole `catalogue`, from which its words and tables take the names."""

    catalogue: Catalogue
