"""How the page calls options and commands: by the labels of its controls."""

from lotwise.notices import Front

_LABELS = {
    "decimal": "Decimal mark",
    "days_per_year": "Working days per year",
    "hours_per_day": "Working hours per day",
    "as_published": "Show the paper's figures",
    "fill_rate": "Fill rate to reach",
    "rework_offline": "Rework has its own station",
    "defaults": "Fill in what is missing",
    "together": "Serve all buyers on the same days",
    "seconds": "Time limit",
    "periods": "Number of periods",
    "start": "First day",
    "map": "Read as",
}


class _Labels(Front):
    def option(self, name: str, value: str) -> str:
        label = _LABELS.get(name, name.replace("_", " ").capitalize())
        if name == "map" and value:
            header, _, column = value.rpartition("=")
            return f"“{label}” {column} for “{header}”"
        return f"“{label}”" + f" {value}" * (bool(value) and name != "defaults")

    def command(self, name: str) -> str:
        return "the schedule under “Machines”" if name == "machine" else f"`lotwise {name}`"


PAGE = _Labels()
