"""The commands and their flags."""

import argparse
import difflib
import re
import sys
from collections.abc import Callable, Container, Iterable
from importlib import import_module
from typing import Any, NoReturn

import lotwise
from lotwise.columns import DECISIONS, GROUPS
from lotwise.commands import COMMANDS
from lotwise.commands.shared.command import Command, Flag
from lotwise.intake.kinds import kind_named, table_kinds
from lotwise.intake.parse.dates import DATE_ORDERS
from lotwise.model.policies import NAMES
from lotwise.views.blocks import plain
from lotwise.views.reference import describe

SUMMARIES = COMMANDS | {"serve": "the web page", "completion": "a script that completes flags"}
_MODULES = {"serve": "lotwise.web.server", "completion": "lotwise.cli.completion"}
_STATUS = (
    "Exit status: 0 all done, 1 some items were refused, 2 the call or file was not understood."
)

_PLANNING = (
    Flag("policy", ", ".join(NAMES), metavar="NAME"),
    Flag("together", "serve all buyers of an item on the same days", action="store_true"),
    Flag("fractional", "lots need not be whole", action="store_true"),
    Flag("shipping_paid_by", "vendor unless given", choices=["vendor", "buyer"]),
    Flag("as_published", "the paper's printed formula", action="store_true"),
    *(Flag(name, column.help, metavar="N") for name, column in DECISIONS.items()),
    Flag("fill_rate", "find the safety stock that meets this share of demand at once", metavar="F"),
    Flag("max_load", "keep each machine within this share of its hours, as in 90%%", metavar="L"),
    Flag("seed", "of the random numbers; 0 unless given", type=int, metavar="N"),
)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(
            **options, allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter
        )

    def error(self, message: str) -> NoReturn:
        sentence = plain(message) if message.endswith("?") else f"{plain(message)}."
        self.exit(2, f"Error: {sentence} See `{self.prog} --help`.\n")


def parse(words: list[str]) -> argparse.Namespace:
    """The parsed command line. A mistake ends the program with a message."""
    parser, commands = parsers(words[:1])  # Loading the other commands would only slow the start.
    if words and not words[0].startswith("-") and words[0] not in commands:
        parser.error(f"{words[0]!r} is not a command{_suggestion(words[0], commands)}")
    arguments, unknown = parser.parse_known_args(_join_negatives(words))
    parser = commands.get(arguments.command, parser)
    for flag in (word.partition("=")[0] for word in unknown if word.startswith("--")):
        # argparse has no public list of a parser's flags.
        parser.error(f"there is no flag {flag}{_suggestion(flag, parser._option_string_actions)}")
    if unknown:
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    if not arguments.command:
        parser.print_help()
        sys.exit(2)
    return arguments


def parsers(loaded: Container[str]) -> tuple[_Parser, dict[str, _Parser]]:
    """The main parser and each command's, of which only the `loaded` ones have their flags."""
    examples = "examples:\n  lotwise demo\n  lotwise init *.csv\n  lotwise plan plant.toml"
    parser = _Parser(prog="lotwise", description=lotwise.__doc__, epilog=f"{examples}\n\n{_STATUS}")
    parser.add_argument("--version", action="version", version=f"lotwise {lotwise.__version__}")
    commands = parser.add_subparsers(dest="command", title="commands", metavar="COMMAND")
    for name, summary in SUMMARIES.items():
        subparser = commands.add_parser(name, help=summary, prog=f"lotwise {name}")
        if name in loaded:
            command = command_named(name)
            shown = "".join(f"\n  lotwise {name} {use}" for use in command.examples)
            subparser.usage = f"lotwise {name} {command.usage}[options]"
            subparser.description = f"{summary[0].upper()}{summary[1:]}.\n\nexamples:{shown}"
            _add_flags(command, subparser)
    return parser, commands.choices


def _suggestion(word: str, known: Iterable[str]) -> str:
    """A clause that offers the nearest known word, or "" if none is near."""
    words = {name.lstrip("-"): name for name in known}  # All flags are alike in their dashes.
    close = difflib.get_close_matches(word.lower().replace("_", "-").lstrip("-"), words, 1, 0.7)
    return f". Did you mean {words[close[0]]}?" if close else ""


def _join_negatives(words: list[str]) -> list[str]:
    """The words with each negative value joined to its flag.

    argparse takes -1e3 and -inf for flags. Joined, they get a proper message.
    """
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch("--[a-z-]+", joined[-1]) and re.match(r"-([\d.]|inf|nan)", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def command_named(name: str) -> Command:
    """The declaration of the command with this name."""
    module = import_module(_MODULES.get(name, f"lotwise.commands.{name}"))
    command: Command = module.COMMAND
    return command


def _add_flags(command: Command, parser: argparse.ArgumentParser) -> None:
    for flag in command.flags:
        parser.add_argument(*flag.words, **flag.how)
    if command.kind == "action":
        return
    _add_output(command, parser.add_argument_group("output").add_argument)
    if command.kind == "example":
        return
    count = "?" if command.usage.startswith("[") else None
    parser.add_argument("file", nargs=count, metavar="FILE", help=kind_named("items").help)
    planning = parser.add_argument_group("planning")
    for flag in _PLANNING:
        if flag.name not in command.without:
            planning.add_argument(*flag.words, **flag.how)
    _add_reading(parser.add_argument_group("reading").add_argument)
    _add_columns(parser)


def _add_output(command: Command, add: Callable[..., Any]) -> None:
    if command.kind == "page":
        add("--output", "-o", metavar="OUT.html", help="the file to write; else standard output")
        return
    add("--format", choices=["table", "json", "csv"], help="table unless given")
    add("--output", "-o", metavar="PATH", help="write a .csv, .json, .parquet or .xlsx file")
    add("--for-excel", action="store_true", default=None,
        help="CSV with a byte-order mark, and the input's separator and decimal mark")  # fmt: skip
    add("--chart", metavar="OUT", help="draw a .png, .svg or .html file")


def _add_reading(add: Callable[..., Any]) -> None:
    add("--item", action="append", metavar="NAME", help="pick an item; with no file, name it")
    add("--default", action="append", default=[], metavar="COLUMN=VALUE", help="fill empty cells")
    add("--map", action="append", default=[], metavar="HEADER=COLUMN",
        help='say which column a header means, with any unit ("Usage=demand per month"), '
             "or HEADER=ignore")  # fmt: skip
    add("--where", action="append", default=[], metavar="HEADER=VALUE",
        help="keep only these rows; repeat it for more values. Here and in --map, "
             "sales:HEADER is for that table alone")  # fmt: skip
    for kind in table_kinds("items", "catalogue")[1:]:  # The items themselves need no flag.
        flag = Flag.for_table(kind)
        add(*flag.words, **flag.how)
    add("--from", metavar="DATE", help="the first day of sales to count")
    add("--to", metavar="DATE", help="the last day of sales to count")
    add("--history-weights", choices=["runs", "units"], help="each run counts once unless given")
    add("--buyers-from-sales", action="store_true", help="each customer in the sales is a buyer")
    add("--dates", choices=DATE_ORDERS, help="what 03/04/26 means")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--decimal", choices=["point", "comma"], help="what 1.000 means")
    add("--encoding", metavar="NAME", help="such as cp1252")


def _add_columns(command: argparse.ArgumentParser) -> None:
    for title, columns in GROUPS.items():
        group = command.add_argument_group(f"{title.lower()} (these override the file)")
        for column in columns:
            if column.name not in ("item", "policy"):
                kind = "TEXT" if column.kind == "text" else "N"
                group.add_argument(
                    *Flag(column.name).words, metavar=kind, help=describe(column).replace("%", "%%")
                )
