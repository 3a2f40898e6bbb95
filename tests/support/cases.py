"""A planned item as the package holds it inside, for tests of the parts."""

from lotwise.api.deciding import decide_one
from lotwise.intake.catalogue import catalogue_of
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table


def case_of(cells):
    return decide_one(catalogue_of(Table.of_one(cells), Settings.of({})))
