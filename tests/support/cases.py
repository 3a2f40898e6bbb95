"""A planned item as the package holds it inside, for tests of the parts."""

from lotwise.commands.shared.planned import only_case
from lotwise.intake.catalogue import catalogue_of
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table


def case_with(cells):
    return only_case(catalogue_of(Table.of_one(cells), Settings.of({})))
