"""How the command line calls options and commands."""

from lotwise.notices import Front


class _Flags(Front):
    """The command line's terms: an option is a flag."""

    def option(self, name: str, value: str) -> str:
        flag = "--default" if name == "defaults" else "--" + name.replace("_", "-")
        if not value:
            return flag
        return f'{flag} "{value}"' if name == "map" or " " in value else f"{flag} {value}"

    def command(self, name: str) -> str:
        return f"`lotwise {name}`"


COMMAND_LINE = _Flags()
