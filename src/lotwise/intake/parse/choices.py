"""How ERPs say whether an item is made or bought, and which rule gives its lots."""

from lotwise.columns import BUY, FIXED, LOT_FOR_LOT, LOT_RULES, MAKE, PHANTOM, PROCUREMENTS
from lotwise.intake.parse.units import squash
from lotwise.notices import Notice

_RULES = {
    FIXED: "fixed fx foq fixedlot fixedlotsize fixedreorderqty fixedorderquantity",
    LOT_FOR_LOT: "lotforlot l4l lfl ex exact discrete order",
}
_WORDS = {
    "procurement": {
        MAKE: "make made m e 1 true yes manufacture manufactured produce produced production "
        "prodorder assembly inhouse eigenfertigung",
        BUY: "buy bought b p f 0 false no purchase purchased external transfer fremdbezug",
        PHANTOM: "phantom kit dummy",
        "": "x both",  # SAP leaves it open.
    },
    "lot_rule": _RULES,
    "current_lot_rule": _RULES,
}
CHOICES = {"procurement": PROCUREMENTS, "lot_rule": LOT_RULES, "current_lot_rule": LOT_RULES}


def choice_code(column: str, text: str) -> int | None:
    """The place of a cell among its column's CHOICES. It is -1 if left open, and None if unknown.

    >>> choice_code("procurement", "Prod. Order"), choice_code("lot_rule", "EX")
    (0, 1)
    """
    for choice, words in _WORDS[column].items():
        if squash(text) in words.split():
            return CHOICES[column].index(choice) if choice else -1
    return None


def unknown_choice(column: str, text: str) -> Notice:
    """The notice for a cell that is none of its column's choices."""
    return Notice(
        "unreadable", '{column} is "{value:.60}":', "choose from {choices}.", column=column,
        value=text, choices=", ".join(CHOICES[column]),
    )  # fmt: skip
