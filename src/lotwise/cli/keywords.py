"""Flags as the library's keywords."""

import sys
from argparse import Namespace
from typing import Any

from lotwise.commands.shared.command import Command
from lotwise.errors import InputError
from lotwise.intake.settings import KEYWORDS


def keywords(arguments: Namespace, command: Command) -> dict[str, Any]:
    """Those that were given. With no file, --item names the one item and picks none."""
    names = {*KEYWORDS, *(flag.name for flag in command.flags)}
    flags = vars(arguments)
    found = {name: flags[name] for name in flags if name in names and flags[name] is not False}
    if "file" not in flags:
        return found
    found["defaults"] = dict(_pair("--default", text) for text in arguments.default)
    found["map"] = dict(_pair("--map", text) for text in arguments.map)
    found |= {name: stream_or_path(flags[name]) for name in ("history", "sales", "buyers")}
    found["join"] = arguments.join and [stream_or_path(name) for name in arguments.join]
    if arguments.file is None:
        del found["item"]
    return found


def stream_or_path(name: str | None) -> Any:
    return sys.stdin.buffer if name == "-" else name


def _pair(flag: str, text: str) -> tuple[str, str]:
    name, sign, value = text.rpartition("=") if flag == "--map" else text.partition("=")
    if not (sign and name.strip()):
        shape = "HEADER=column" if flag == "--map" else "COLUMN=VALUE"
        raise InputError(f"{flag} is {text!r}: write it as {shape}.")
    return name.strip(), value.strip()
