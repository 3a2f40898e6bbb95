// Step 1: each table's part, and what its headers are read as.
import { $, $$, element, entryOf, mirror, offer } from "../shared.js";
import { draft, edit, listen, view } from "./draft.js";
import { keep, makeFilter, updateFilter } from "./rows.js";

const isSame = (part, other) => part.source === other.source && part.role === other.role;
const tableOf = (part) => view.tables.find((table) => isSame(table, part));

/** Say what a header means. With no target, it is read by its own words again. */
function map(key, target) {
  edit(({ settings, guessed }) => {
    if (target) Object.defineProperty(settings.map, key, { value: target, enumerable: true, writable: true, configurable: true });
    else delete settings.map[key];
    draft.guessed = guessed.filter((header) => header !== key);
  });
}

/** A table that is no longer used takes its own entries of the map and the filters with it. */
function forgetHeaders(part) {
  const others = draft.parts.filter((other) => other !== part).flatMap((other) => tableOf(other)?.headers ?? []);
  for (const { key, filter_key } of tableOf(part)?.headers ?? []) {
    if (!others.some((header) => header.key === key)) delete draft.settings.map[key];
    if (!others.some((header) => header.filter_key === filter_key)) delete draft.settings.where?.[filter_key];
  }
}

/** Edit the part that a card shows, unless an earlier edit has taken it away. */
function editPart(card, change, wait) {
  const shown = entryOf(card);
  edit(({ parts }) => {
    const part = parts.includes(shown) ? shown : parts.find((other) => isSame(other, shown));
    if (part) change(part);
  }, wait);
}

function makeCard() {
  const card = $("#table-card").content.firstElementChild.cloneNode(true);
  $("select", card).onchange = ({ target: { value } }) => editPart(card, (part) => {
    if (!value) forgetHeaders(part);
    Object.assign(part, { role: value, is_guess: false, instead_of: "", rival: "", suggested: "", doubt: "" });
  });
  $("[data-do=copy]", card).onclick = () => editPart(card, (part) => {
    draft.parts.splice(draft.parts.indexOf(part) + 1, 0, { source: part.source, role: "" });
  }, 0);
  $("[data-do=remove]", card).onclick = () => {
    $("#file").focus({ preventScroll: true });
    editPart(card, (part) => {
      forgetHeaders(part);
      draft.parts = draft.parts.filter((other) => other !== part);
    }, 0);
  };
  return card;
}

function updateCard(card, part) {
  const table = tableOf(part) ?? { headers: [] };
  card.ariaLabel = $("h2", card).textContent = part.source;
  $("select", card).value = part.role;
  $("[data-do=copy]", card).hidden = !part.role;
  $(".problem", card).textContent = table.is_wanted ? "This file is not here yet: drop it in." : table.fault ?? "";
  $(".grid", card).hidden = !table.headers.length;
  mirror($("tbody", card), table.headers, ({ text }) => text, makeRow, (row, header) => updateRow(row, header, table));
}

function makeRow({ text }) {
  const [column, unit] = [`Read ${text} as`, `Unit of ${text}`].map((ariaLabel) => element("select", { ariaLabel }));
  const button = element("button", { className: "quiet small" });
  const row = element("tr", {}, element("th", { scope: "row" }, text),
    ...["", column, unit, button].map((cell) => element("td", {}, cell)));
  row.append(element("td", {}, makeFilter(row)));
  const chosen = () => `${column.value} ${unit.value}`.trim();
  column.onchange = () => {
    offer(unit, [["", "…"]]); // The old column's units no longer fit.
    map(entryOf(row).key, column.value);
  };
  unit.onchange = () => map(entryOf(row).key, chosen());
  button.onclick = () => {
    column.focus();
    map(entryOf(row).key, entryOf(row).state === "guess" && chosen());
  };
  return row;
}

function updateRow(row, header, table) {
  const [column, unit] = $$("select", row);
  row.className = header.column === "ignore" ? "unread" : header.state;
  row.cells[1].textContent = header.samples.join(" · ");
  offer(column, table.columns, header.column);
  offer(unit, header.units, header.unit);
  unit.hidden = !header.units.length;
  updateFilter($("details", row), header);
  $("button", row).hidden = !header.state;
  $("button", row).textContent = header.state === "guess" ? "Confirm our guess" : "Undo";
}

listen(() => {
  mirror($("#tables"), draft.parts, ({ source }) => source, makeCard, updateCard);
  const strays = [
    ...view.strays.map((key) => ({ label: `Forget “${key}”`, onclick: () => map(key) })),
    ...view.stray_filters.map((key) => ({ label: `Forget the filter on “${key}”`, onclick: () => keep(key) })),
  ];
  $("#strays").hidden = !strays.length;
  mirror($("#strays .row"), strays, ({ label }) => label, ({ label, onclick }) =>
    element("button", { className: "quiet", onclick }, label));
});
