"""Standard output for results, and standard error for notes and progress."""

import io
import os
import shutil
import sys
import time
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

from lotwise.cli.terms import COMMAND_LINE
from lotwise.notices import Notice
from lotwise.views import terminal
from lotwise.views.blocks import Block, plain
from lotwise.views.reading import reading_view

_PATIENCE = 0.5  # Seconds of work before progress is shown.


def width() -> int:
    """The width to write to, from 40 to 120 columns."""
    return min(max(shutil.get_terminal_size().columns, 40), 120)


def prepare_streams() -> None:
    """Make the standard streams safe to use, also one that was closed before the start.

    Notes for a closed standard error are dropped. A result for a closed standard output must not
    be, so its stand-in cannot be written to.
    """
    sys.stderr = sys.stderr or os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
    sys.stdout = sys.stdout or os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def discard(stream: TextIO) -> None:
    """Send the rest of a stream that has failed nowhere, so that no later flush fails again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _note(text: str) -> None:
    """Print on standard error. If nobody reads that any more, the work still goes on."""
    try:
        print(text, file=sys.stderr)
    except OSError:
        discard(sys.stderr)


def show(blocks: Iterable[Block]) -> None:
    """Print a view on standard output."""
    bold = sys.stdout.isatty() and "NO_COLOR" not in os.environ
    if text := terminal.render(blocks, width(), bold):
        print(terminal.printable(text))


def tell(notes: Iterable[str]) -> None:
    """Print notes on standard error, wrapped for a terminal and on one line each for a log."""
    for note in notes:
        _note(terminal.wrap(note, width(), later="  ") if sys.stderr.isatty() else plain(note))


def notify(notices: Iterable[Notice]) -> None:
    """Print notices on standard error."""
    tell(notice.worded(COMMAND_LINE) for notice in notices)


def show_reading(notices: Sequence[Notice], items_file: str = "") -> None:
    """Print the table of what was read and assumed on standard error."""
    room = min(width(), 80)
    if text := terminal.render(reading_view(notices, COMMAND_LINE, items_file, room), room):
        _note(f"{text}\n")


class Meter:
    """A progress bar that appears on long work at a terminal, and leaves no trace."""

    def __init__(self) -> None:
        self._since = time.monotonic()
        self._bar: Any = None
        self._task = ""

    def __call__(self, task: str, done: int, total: int) -> None:
        if self._bar is None:
            if not sys.stderr.isatty() or time.monotonic() - self._since < _PATIENCE:
                return
            from rich.console import Console
            from rich.progress import Progress

            self._bar = Progress(
                console=Console(stderr=True), transient=True, redirect_stdout=False
            )
            self._bar.start()
        if task != self._task:
            for old in self._bar.task_ids:
                self._bar.remove_task(old)
            self._task = task
            self._bar.add_task(task, total=total or None)
        self._bar.update(self._bar.task_ids[0], completed=done)

    def stop(self) -> None:
        if self._bar is not None:
            self._bar.stop()
        self._bar, self._task = None, ""
