"""The commands and their flags."""

import argparse
import re
import sys
from collections.abc import Callable
from typing import Any, NoReturn

import lotwise
from lotwise.columns import DECISIONS, GROUPS
from lotwise.model.policies import NAMES
from lotwise.views.blocks import plain
from lotwise.views.reference import describe

_ONE_ITEM = (
    "--demand 3400 --production-rate 60000 --setup-cost 20000 \\\n"
    "      --holding-cost 20 --shipment-cost 4350"
)
_COMMANDS = {
    "demo": ("the paper's example, and the plan to use", [""]),
    "template": ("write a starter .csv or .xlsx", ["items.xlsx"]),
    "plan": (
        "the best lot and deliveries for each item",
        ["items.csv", "items.xlsx --policy best --output plan.xlsx", _ONE_ITEM],
    ),
    "schedule": (
        "the timetable of a plan",
        ["items.csv --item 000417 --start 2027-01-04 --cycles 3"],
    ),
    "explain": ("the algebra, with the item's numbers", ["items.csv --item 000417"]),
    "compare": ("every policy side by side", ["items.csv --item 000417 --chart policies.png"]),
    "sweep": (
        "plan again as an input varies, or rank the inputs",
        ["items.csv --item 000417", "items.csv --item 000417 --vary defect_max=0.02:0.4:20"],
    ),
    "simulate": (
        "play the plan against random defects and demand",
        ["items.csv --item 000417 --demand-sd 2000 --transit-days 3 --fill-rate 0.99"],
    ),
    "machine": (
        "fit items that share a machine into one schedule",
        ["press.csv --days-per-year 240 --hours-per-day 8"],
    ),
    "report": ("one HTML file to forward", ["items.csv --output report.html"]),
    "serve": ("the web page", ["--port 8765"]),
}
_STATUS = (
    "Exit status: 0 all done, 1 some items were refused, 2 the call or file was not understood."
)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(
            **options, allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter
        )

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"Error: {plain(message)}. See `{self.prog} --help`.\n")


def parse(words: list[str]) -> argparse.Namespace:
    examples = "examples:\n  lotwise demo\n  lotwise template items.csv\n  lotwise plan items.csv"
    parser = _Parser(prog="lotwise", description=lotwise.__doc__, epilog=f"{examples}\n\n{_STATUS}")
    parser.add_argument("--version", action="version", version=f"lotwise {lotwise.__version__}")
    commands = parser.add_subparsers(dest="command", title="commands", metavar="COMMAND")
    for name, (summary, uses) in _COMMANDS.items():
        shown = "".join(f"\n  lotwise {name} {use}" for use in uses)
        argument = {"demo": "", "serve": "", "template": "OUT ", "machine": "FILE "}.get(
            name, "[FILE] "
        )
        command = commands.add_parser(
            name, help=summary, usage=f"lotwise {name} {argument}[options]", prog=f"lotwise {name}",
            description=f"{summary[0].upper()}{summary[1:]}.\n\nexamples:{shown}",
        )  # fmt: skip
        if name in words:  # The others' flags would only slow the start.
            _add_flags(name, command)
    arguments = parser.parse_args(_join_negatives(words))
    if not arguments.command:
        parser.print_help()
        sys.exit(2)
    return arguments


def _join_negatives(words: list[str]) -> list[str]:
    """argparse takes -1e3 and -inf for flags. Joined to theirs, they get a proper message."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch("--[a-z-]+", joined[-1]) and re.match(r"-([\d.]|inf|nan)", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _add_flags(name: str, command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    if name == "template":
        add("output", metavar="OUT", help="a new .csv or .xlsx file")
    elif name == "serve":
        add(
            "--port",
            type=int,
            default=8765,
            metavar="N",
            help="8765 unless given; 0 picks a free one",
        )
        add("--host", default="127.0.0.1", help="127.0.0.1 unless given; the page has no login")
    else:
        _add_own(name, add)
        _add_output(name, command.add_argument_group("output").add_argument)
        if name != "demo":
            add(
                "file",
                nargs=None if name == "machine" else "?",
                metavar="FILE",
                help="a table of items, or - for standard input; with none, the flags describe one",
            )
            _add_planning(name, command.add_argument_group("planning").add_argument)
            _add_reading(command.add_argument_group("reading").add_argument)
            _add_columns(command)


def _add_own(name: str, add: Callable[..., Any]) -> None:
    if name in ("schedule", "machine"):
        add("--start", metavar="DATE", help="the date of day 0, as YYYY-MM-DD")
    if name == "schedule":
        add("--at-defect-rate", metavar="X", help="the run's defect rate; the mean unless given")
        add("--cycles", type=int, default=1, metavar="N", help="how many cycles to list")
    elif name == "simulate":
        add("--cycles", type=int, metavar="N", help="how many cycles to play; 10,000 unless given")
    elif name == "sweep":
        add(
            "--vary",
            action="append",
            default=[],
            metavar="COLUMN=FROM:TO:POINTS",
            help="an input and its range; twice for a grid; with none, the inputs are ranked",
        )
    elif name == "machine":
        add("--method", choices=["power-of-two", "common-cycle"], default="power-of-two")
        add("--rework-offline", action="store_true", help="rework leaves the machine free")
        add("--timetable", action="store_true", help="write a row for each run, not for each item")


def _add_output(name: str, add: Callable[..., Any]) -> None:
    if name == "report":
        add("--output", "-o", metavar="OUT.html", help="the file to write; else standard output")
        return
    add("--format", choices=["table", "json", "csv"], help="table unless given")
    add("--output", "-o", metavar="PATH", help="write a .csv, .json, .parquet or .xlsx file")
    add("--chart", metavar="OUT", help="draw a .png, .svg or .html file")


def _add_planning(name: str, add: Callable[..., Any]) -> None:
    add("--policy", metavar="NAME", help=", ".join(NAMES))
    add("--fractional", action="store_true", help="lots need not be whole")
    add("--shipping-paid-by", choices=["vendor", "buyer"], help="vendor unless given")
    if name != "machine":
        add("--as-published", action="store_true", help="the paper's printed formula")
        for column in DECISIONS.values():
            add(column.flag, metavar="N", help=column.help)
    if name not in ("machine", "compare", "sweep"):
        add(
            "--fill-rate",
            metavar="F",
            help="find the safety stock that meets this share of demand at once",
        )
        add("--seed", type=int, metavar="N", help="of the random numbers; 0 unless given")


def _add_reading(add: Callable[..., Any]) -> None:
    add("--item", action="append", metavar="NAME", help="pick an item; with no file, name it")
    add("--default", action="append", default=[], metavar="COLUMN=VALUE", help="fill empty cells")
    add("--map", action="append", default=[], metavar="HEADER=COLUMN",
        help="say which column a header means, or HEADER=ignore")  # fmt: skip
    add(
        "--history",
        metavar="FILE",
        help="past runs: item, and produced with defective, or defect_rate",
    )
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--decimal", choices=["point", "comma"], help="what 1.000 means")
    add("--encoding", metavar="NAME", help="such as cp1252")


def _add_columns(command: argparse.ArgumentParser) -> None:
    for title, columns in GROUPS.items():
        group = command.add_argument_group(f"{title.lower()} (these override the file)")
        for column in columns:
            if column.name not in ("item", "policy"):
                kind = "TEXT" if column.kind == "text" else "N"
                group.add_argument(column.flag, metavar=kind, help=describe(column))
