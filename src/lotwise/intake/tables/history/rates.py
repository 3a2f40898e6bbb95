"""Past runs, as each item's list of defect rates."""

from typing import Any

import numpy as np
import polars as pl

from lotwise.intake.assemble.keys import match
from lotwise.intake.counting.judging import judge
from lotwise.intake.counting.rules import MADE
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table, Texts
from lotwise.intake.tables.history.findings import with_current_lots, with_scrap_shares
from lotwise.intake.tables.history.runs import require_run_columns, runs_of
from lotwise.intake.trace import Trace
from lotwise.notices import Notice, format_fact, warning
from lotwise.plant.distributions import WEIGHED_BY, histories

FEW_RUNS = 20  # The next run is the worst yet with a chance of 1 in n + 1: 5% here.
_DIFFER_MUCH = 1.5  # The ratio of the two means.
_MOST_WRITTEN = 1000  # Beyond that, weighed runs with the same rate stand once, to fit a cell.
_SHOWN = 30  # Runs in a trace.


def with_history(items: Table, table: Table, settings: Settings) -> Table:
    """The items with defect_history from their runs. An item with a bad run is refused."""
    weights = settings.history_weights
    require_run_columns(table, weights)
    sizes = (table.numbers[name] for name in ("produced", "good", "ordered") if name in table)
    judged = judge(table, next(sizes, np.ones(table.size)), MADE)
    matches = match(items, table)
    lines = matches.rows()
    lines = lines.filter(judged.count[lines["line"].to_numpy()])
    runs, about_runs = runs_of(lines, table, by_units=weights == "units")
    good = runs.filter("is_valid")
    rate, produced = pl.col("rate"), pl.col("produced")
    by_item = good.group_by("row").agg(
        runs=pl.len(), by_runs=rate.mean(), by_units=(rate * produced).sum() / produced.sum()
    ).sort("row")  # fmt: skip
    notices = [*matches.notices, *judged.notices, *about_runs, *_doubts(items, by_item, weights)]
    if (runs["lines"] > 1).any():
        text = "{lines:,} rows make {count:# run|# runs}, whose defects were added up."
        notices.append(Notice("runs", text, lines=runs["lines"].sum(), count=len(runs)))
    if matches.shared.size:
        text = "the runs of {items} name no plant, so all rows of that item have them."
        names = list(dict.fromkeys(items.codes_of(matches.shared)))
        notices.append(warning("shared-runs", text, items=names))

    if good.height:
        items = _with_runs(items, good, weights == "units")
        items = with_current_lots(with_scrap_shares(items, good, table), good, table, settings)
    bad = runs.filter(~pl.col("is_valid")).unique("row", keep="first")
    items = items.with_texts(defect_history=items.text("defect_history"))
    faults = [_fault(table, run) for run in bad.iter_rows(named=True)]
    items = items.with_faults("defect_history", bad["row"].to_numpy(), faults)
    items = items.with_trace(
        "defect_history", lambda row: _trace(table, good.filter(row=row), weights)
    )
    return items.with_notices(*(notice.found_in(table.place) for notice in notices))


def _with_runs(items: Table, runs: pl.DataFrame, by_units: bool) -> Table:
    """The items with their runs as a distribution, and as text for the result."""
    word = pl.col("rate").cast(pl.String)
    runs = runs.select("row", "rate", "produced")
    if by_units:
        many = pl.len().over("row") > _MOST_WRITTEN
        merged = runs.filter(many).group_by("row", "rate", maintain_order=True).sum()
        runs = pl.concat([runs.filter(~many), merged])
        whole = (runs["produced"] == runs["produced"].floor()).all()
        word += WEIGHED_BY + pl.col("produced").cast(
            pl.Int64 if whole else pl.Float64, strict=False
        ).cast(pl.String)
    runs = runs[np.argsort(runs["row"].to_numpy(), kind="stable")].with_columns(text=word)
    rows, starts = np.unique(runs["row"].to_numpy(), return_index=True)
    weights = runs["produced"].to_numpy() if by_units else None
    distributions = histories(runs["rate"].to_numpy(), weights, starts)
    by_item = runs.set_sorted("row").group_by("row", maintain_order=True)
    texts = by_item.agg("text")["text"].list.join(" ")
    cells = items.text("defect_history").series.clone().scatter(rows, texts)
    return items.with_texts(defect_history=Texts.of(cells, repeats=False)).with_distributions(
        rows, distributions
    )


def _doubts(items: Table, by_item: pl.DataFrame, weights: str | None) -> list[Notice]:
    """Warnings for few runs, and for a mean that depends much on how runs are weighed."""
    by_item = by_item.with_columns(item=items.texts["item"].series.gather(by_item["row"]))
    notices = []
    if (few := by_item.filter(pl.col("runs") < FEW_RUNS)).height:
        text = (
            "few runs for {items}. With under {value}, the worst defect rate is likely "
            "understated, and so is the opening stock."
        )
        named = few.select(pl.format("{} ({} runs)", "item", "runs")).to_series().to_list()
        notices.append(warning("few-runs", text, items=named, value=FEW_RUNS))
    means = pl.col("by_runs"), pl.col("by_units")
    apart = by_item.drop_nans().filter(
        pl.max_horizontal(means) > _DIFFER_MUCH * pl.min_horizontal(means)
    )
    if apart.height:
        worst = apart.sort((means[0] - means[1]).abs(), descending=True).row(0, named=True)
        text = (
            "The mean defect rate of {count:# item|# items} depends much on how runs are "
            "weighed. For {item} it is {by_runs:.2%} by runs and {by_units:.2%} by units."
        )
        remedy = (
            "" if weights == "units" else "Costs follow the units: give {@history_weights:units}."
        )
        say = warning if remedy else Notice
        notices.append(say("two-means", text, remedy, count=apart.height, **worst))
    return notices


def _fault(table: Table, run: dict[str, Any]) -> Notice:
    """The reason for refusing an item that has this bad run."""
    given = {
        "produced": run["produced"],
        "defective": run["defective"],
        "defect_rate": run["stated"],
    }
    shown = " and ".join(f"{name} {value:g}" for name, value in given.items() if value is not None)
    unread = table.faults_in(run["line"])
    why = f"it has {shown or 'no numbers'}, which is no run with a defect rate from 0 to 1."
    number = table.rows[run["line"]]
    return Notice(
        "unreadable", "The run in row {row} of {table} cannot be used: {why}",
        "Correct the run, or delete it.",
        column="defect_history", value=f"see row {number} of {table.place}", row=number,
        table=table.place, why=unread or why,
    )  # fmt: skip


def _trace(table: Table, runs: pl.DataFrame, weights: str | None) -> Trace | None:
    """An item's runs and their mean, for `explain`."""
    if runs.is_empty():
        return None
    rate, produced = (runs[name].to_numpy() for name in ("rate", "produced"))
    mean = f"each counting once: {rate.sum():.7g} / {len(rate):,} = {rate.mean():.7g}"
    if weights == "units":
        mean = (
            f"by their units: {rate @ produced:,.10g} / {produced.sum():,.10g} = "
            f"{rate @ produced / produced.sum():.7g}"
        )
    text = (
        f"{table.place} has {format_fact(len(rate), '# run|# runs')} from {rate.min():.7g} to "
        f"{rate.max():.7g}. Their mean, {mean}."
    )
    if len(rate) > _SHOWN:
        runs = runs.top_k(_SHOWN, by="rate").sort("line")
        text += f" The worst {_SHOWN} are shown."
    rows = []
    for line, lines, *numbers in runs["line", "lines", "produced", "defective", "rate"].rows():
        label = f"{table.rows[line]} and {lines - 1} more" if lines > 1 else str(table.rows[line])
        rows.append([label, *("" if number is None else number for number in numbers)])
    return Trace(text, ["Row", "Produced", "Defective", "Rate"], rows, is_worked_out=True)
