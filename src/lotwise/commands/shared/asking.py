"""Put a source and keywords to a command, for the library and the command line alike."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from lotwise.commands.shared.command import Answer, Command
from lotwise.intake.catalogue import Catalogue
from lotwise.intake.settings import Settings
from lotwise.notices import LIBRARY, Front, Notice
from lotwise.progress import Progress, silent
from lotwise.views.blocks import plain

FilePath = str | os.PathLike[str]


def ask(
    command: Command,
    source: Any,
    keywords: Mapping[str, Any],
    progress: Progress = silent,
    front: Front = LIBRARY,
) -> tuple[Catalogue, Answer]:
    """The answer's notices begin with those on how the source was read."""
    from lotwise.intake.sources import read_catalogue

    given = command.prepare({name: value for name, value in keywords.items() if value is not None})
    own = {flag.name: given.pop(flag.name) for flag in command.flags if flag.name in given}
    settings = Settings.of(given, progress, front)
    settings.forbid(command.name, *command.without)
    catalogue = read_catalogue(source, settings)
    answer = command.run(catalogue, **own)
    return catalogue, replace(answer, notices=[*catalogue.notices, *answer.notices])


def call(command: Command, source: Any, **keywords: Any) -> Answer:
    """A call from Python. Its notices go to the logger "lotwise"."""
    _, answer = ask(command, source, keywords)
    log(answer.notices)
    return answer


def log(notices: Iterable[Notice]) -> None:
    import logging

    for notice in notices:
        level = logging.WARNING if notice.is_warning else logging.INFO
        logging.getLogger("lotwise").log(level, "%s", plain(notice.worded(LIBRARY)))


def assumptions(catalogue: Catalogue, notices: Iterable[Notice]) -> list[str]:
    """What the call settled and what was noticed, for a workbook or a report."""
    front = catalogue.settings.options.front
    return [*catalogue.settings.assumptions(), *(each.worded(front) for each in notices)]
