"""Carry out a command on a table, and send its results where they were asked for."""

import io
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import polars as pl

from lotwise.api.frames import starting_at
from lotwise.api.job import Job
from lotwise.api.plan import record
from lotwise.cli import console
from lotwise.cli.commands import COMMANDS, Outcome
from lotwise.cli.keywords import keywords, ranges, stream_or_path
from lotwise.cli.terms import COMMAND_LINE
from lotwise.errors import InputError
from lotwise.files.write import format_of, write
from lotwise.files.write.target import check_target, replacing
from lotwise.intake.settings import Settings
from lotwise.views.blocks import plain
from lotwise.views.charts import export
from lotwise.views.charts.costs import paper_chart
from lotwise.views.demo import demo_cases, demo_view, example

_REFUSALS_SHOWN = 20


def run(arguments: Namespace, meter: console.Meter) -> bool:
    """Returns whether any item was refused."""
    _check_targets(arguments)
    if arguments.command == "demo":
        rows = [record(case) | {"item": name} for name, case in demo_cases().items()]
        frame = pl.DataFrame(rows).drop("shares", strict=False)
        outcome = Outcome(
            frame, pl.Series(dtype=pl.String), demo_view, lambda: paper_chart(example())
        )
        return _deliver(outcome, arguments, meter, [], [])
    source: Any = stream_or_path(arguments.file)
    if source is None:
        source = [{"item": arguments.item[0] if arguments.item else "1"}]
    job = Job(
        source,
        Settings.of(starting_at(ranges(arguments), keywords(arguments)), meter, COMMAND_LINE),
    )
    if arguments.command == "report":
        return _report(job, arguments, meter)
    outcome = COMMANDS[arguments.command](job, arguments)
    return _deliver(outcome, arguments, meter, job.notes, job.assumptions)


def _check_targets(arguments: Namespace) -> None:
    """Before any work is done."""
    flags = vars(arguments)
    for name, kinds in (("chart", export.KINDS), ("output", ("html", "htm"))):
        if flags.get(name) is None:
            continue
        path = Path(flags[name])
        if name == "output" and arguments.command != "report":
            format_of(path, arguments.format)
        elif path.suffix.lower().lstrip(".") not in kinds:
            raise InputError(
                f"--{name} {path} has no known suffix: end it in .{', .'.join(kinds)}."
            )
        inputs = [flags.get("file"), flags.get("history")]
        check_target(path, ["/dev/stdin" if each == "-" else each for each in inputs])


def _deliver(
    outcome: Outcome,
    arguments: Namespace,
    meter: console.Meter,
    notes: list[str],
    assumptions: Sequence[str],
) -> bool:
    nothing_done = (
        outcome.frame.is_empty()
        or (outcome.frame.get_column("status", default=pl.Series([""])) == "error").all()
    )
    picture = outcome.picture() if arguments.chart and not nothing_done else None
    meter.stop()
    console.tell(notes)
    if arguments.output:
        path = Path(arguments.output)
        with replacing(path) as stream:
            write(outcome.frame, format_of(path, arguments.format), stream, assumptions, meter)
        meter.stop()
        console.tell([f"Wrote {outcome.frame.height:,} row(s) to {path}."])
    if picture:
        path = Path(arguments.chart)
        drawn = export.export(picture, path.suffix.lower().lstrip("."))
        with replacing(path) as stream:
            stream.write(drawn)
        console.tell([f"Drew {path}."])
    if not arguments.output:
        _print(outcome, arguments.format or "table")
    return _tell_refusals(outcome.refusals)


def _print(outcome: Outcome, kind: str) -> None:
    if kind == "table":
        console.show(outcome.view())
    elif sys.stdout.isatty():
        # A file keeps control codes as they are. A terminal must not get them.
        buffer = io.BytesIO()
        write(outcome.frame, kind, buffer)
        print("\n".join(map(plain, buffer.getvalue().decode().splitlines())))
    else:
        write(outcome.frame, kind, sys.stdout.buffer)
    sys.stdout.flush()


def _tell_refusals(refusals: pl.Series) -> bool:
    more = len(refusals) - _REFUSALS_SHOWN
    rest = f"{more:,} more were refused. With --output or --format, each has its reason."
    console.tell([*refusals.head(_REFUSALS_SHOWN), *[rest] * (more > 0)])
    return len(refusals) > 0


def _report(job: Job, arguments: Namespace, meter: console.Meter) -> bool:
    from lotwise.api.report import report_page

    page = report_page(job).encode()
    meter.stop()
    console.tell(job.notes)
    if arguments.output:
        with replacing(Path(arguments.output)) as stream:
            stream.write(page)
        console.tell([f"Wrote {arguments.output}."])
    else:
        sys.stdout.buffer.write(page)
    return _tell_refusals(job.frame.filter(status="error")["message"])
