"""Run a command, and turn whatever goes wrong into a message and an exit status."""

import atexit
import gc
import io
import json
import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from lotwise.cli import console
from lotwise.cli.terms import COMMAND_LINE
from lotwise.errors import LotwiseError, RefusedError

DONE, REFUSED, NOT_UNDERSTOOD, INTERRUPTED, PIPE_CLOSED = 0, 1, 2, 130, 0


def main(words: Sequence[str] | None = None) -> int:
    if words is None:
        # Loading libraries is most of a short command's time. These shorten it, and the exit.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    meter = console.Meter()
    try:
        try:
            refused = _run(list(sys.argv[1:] if words is None else words), meter)
        finally:
            meter.stop()
            sys.stdout.flush()
    except LotwiseError as error:
        console.tell([f"Error: {error.worded(COMMAND_LINE)}"])
        return REFUSED if isinstance(error, RefusedError) else NOT_UNDERSTOOD
    except KeyboardInterrupt:
        console.tell(["Stopped."])
        return INTERRUPTED
    except MemoryError:
        console.tell(["Error: out of memory. Split the file, or close other programs."])
        return NOT_UNDERSTOOD
    except OSError as error:
        # Python flushes once more as it exits, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError) or "Broken pipe" in str(error):
            return PIPE_CLOSED
        console.tell([f"Error: cannot write the result: {error.strerror or error}."])
        return NOT_UNDERSTOOD
    return REFUSED if refused else DONE


def _run(words: list[str], meter: console.Meter) -> bool:
    """Returns whether any item was refused. Each command loads only what it needs."""
    import lotwise
    from lotwise.cli.arguments import parse

    arguments = parse(words)
    if arguments.command == "template":
        lotwise.template(arguments.output)
        console.tell([f"Wrote {arguments.output}. Fill it in, and run `lotwise plan` on it."])
    elif arguments.command == "serve":
        lotwise.serve(port=arguments.port, host=arguments.host)
    elif arguments.command == "plan" and _is_quick(arguments):
        return _plan_from_flags(arguments)
    else:
        from lotwise.cli.output import run

        return run(arguments, meter)
    return False


def _is_quick(arguments: Namespace) -> bool:
    needs_tables = (arguments.file, arguments.history, arguments.output, arguments.chart)
    return all(each is None for each in needs_tables) and arguments.format != "csv"


def _plan_from_flags(arguments: Namespace) -> bool:
    """One item, without the table library, which takes longer to load than the rest to run."""
    from lotwise.api.deciding import decide_one
    from lotwise.api.plan import record
    from lotwise.cli.keywords import keywords
    from lotwise.intake.catalogue import catalogue_of
    from lotwise.intake.settings import Settings
    from lotwise.intake.table import Table
    from lotwise.views.plan import plan_view

    settings = Settings.of(keywords(arguments), front=COMMAND_LINE)
    catalogue = catalogue_of(
        Table.of_one({"item": arguments.item[0]} if arguments.item else {}), settings
    )
    case = decide_one(catalogue)
    result, cells = record(case), catalogue.table.cells(0)
    said = [each.worded(COMMAND_LINE) for each in catalogue.notices]
    console.tell([*said, *[result["message"]] * (not case.ok)])
    if arguments.format == "json":
        result |= {name: value for name, value in cells.items() if name not in result}
        print(f"[\n{json.dumps(result, separators=(',', ':'))}\n]")
    elif case.ok:
        console.show(plan_view(case))
    return not case.ok
