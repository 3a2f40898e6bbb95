"""Codes such as DE and DE-BY, and their public holidays. The holidays package is slow to load."""

import datetime
import re

from lotwise.errors import InputError, input_error
from lotwise.notices import Notice, warning
from lotwise.plant.calendar import DaysOff

_SHORT_CODE = re.compile("[A-Za-z]{2,3}(-[A-Za-z0-9]{1,3})?")


def is_region(text: str) -> bool:
    """Whether a text is the code of a country or a region, rather than a file or a date.

    A long one such as DE-Augsburg could be a file's name too, so it counts only if it exists.
    """
    if _SHORT_CODE.fullmatch(text := text.strip()):
        return True
    country, _, region = text.upper().partition("-")
    return bool(_SHORT_CODE.fullmatch(country)) and region in (_regions_of(country) or {})


def public_holidays(code: str) -> tuple[DaysOff, list[Notice]]:
    """A function from years to a region's holidays, and a warning if the code is too wide."""
    import holidays

    country, _, region = code.strip().upper().partition("-")
    if (regions := _regions_of(country)) is None:
        remedy = "give an ISO code such as DE or DE-BY, or a file of dates"
        raise _unknown(f"the country {country!r}", remedy)
    if region and region not in regions:
        remedy = f"choose from {', '.join(regions.values())}" if regions else "leave it out"
        raise _unknown(f"the region {region!r} of {country}", remedy)

    def days_in(place: str | None, years: range | int) -> list[datetime.date]:
        return list(holidays.country_holidays(country, place, years))

    notices, year = [], datetime.date.today().year
    if regions and not region:
        shared = set(days_in(None, year))
        if all(set(days_in(place, year)) - shared for place in regions.values()):
            text = "{@holidays} is {value}, but each of its regions has more holidays than that."
            codes = [f"{country}-{place}" for place in regions.values()]
            remedy = "Name the plant's region: {items}."
            notices.append(warning("holidays", text, remedy, value=country, items=codes))
    return lambda years: days_in(regions.get(region), years), notices


def _regions_of(country: str) -> dict[str, str] | None:
    """A country's regions by their codes in capitals, or None if there is no such country."""
    import holidays

    # Any name in the package would be taken for a country, such as MON for Monday.
    calendar = getattr(holidays, country, None)
    if not hasattr(calendar, "subdivisions"):
        return None
    return {code.upper(): code for code in holidays.country_holidays(country).subdivisions}


def _unknown(place: str, remedy: str) -> InputError:
    text = "{@holidays} has {value}:"
    return input_error("unreadable", text, f"{remedy}.", column="holidays", value=place)
