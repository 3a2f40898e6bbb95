"""`lotwise completion`: a script with which a shell completes commands, flags and files."""

import shtab

from lotwise.cli.arguments import SUMMARIES, parsers
from lotwise.commands.shared.command import Command, Flag

_OF_FILES = ("FILE", "PATH", "OUT")  # In the name that the help gives a value.


def _print_script(shell: str) -> None:
    parser, commands = parsers(SUMMARIES)
    for action in (action for command in commands.values() for action in command._actions):
        if any(word in str(action.metavar) for word in _OF_FILES):
            vars(action)["complete"] = shtab.FILE
    print(shtab.complete(parser, shell))


COMMAND = Command(
    "completion",
    _print_script,
    ["bash > ~/.local/share/bash-completion/completions/lotwise"],
    [Flag("shell", "the shell that the script is for", "shell", choices=shtab.SUPPORTED_SHELLS)],
    kind="action",
    usage="SHELL ",
)
