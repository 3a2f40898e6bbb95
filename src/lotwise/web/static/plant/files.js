// Step 1: each table's part, and what its headers are read as.
import { $, $$, element, mirror, offer } from "../shared.js";
import { draft, edit, listen, view } from "./draft.js";

const tableOf = (part) => view.tables.find(({ source, role }) => source === part.source && role === part.role);

/** Say what a header means. With no target, it is read by its own words again. */
function map(key, target) {
  edit(({ settings, guessed }) => {
    if (target) Object.defineProperty(settings.map, key, { value: target, enumerable: true, writable: true, configurable: true });
    else delete settings.map[key];
    draft.guessed = guessed.filter((each) => each !== key);
  });
}

/** A table that is no longer used takes its own entries of the map with it. */
function forgetHeaders(part) {
  const others = draft.parts.filter((each) => each !== part).flatMap((each) => tableOf(each)?.headers ?? []);
  for (const { key } of tableOf(part)?.headers ?? []) {
    if (!others.some((each) => each.key === key)) delete draft.settings.map[key];
  }
}

function makeCard() {
  const card = $("#table-card").content.firstElementChild.cloneNode(true);
  $("select", card).onchange = ({ target: { value } }) => edit(() => {
    if (!value) forgetHeaders(card.part);
    Object.assign(card.part, { role: value, is_guess: false });
  });
  $("[data-do=copy]", card).onclick = () => edit(({ parts }) => {
    parts.splice(parts.indexOf(card.part) + 1, 0, { source: card.part.source, role: "" });
  }, 0);
  $("[data-do=remove]", card).onclick = () => {
    $("#file").focus();
    edit(() => {
      forgetHeaders(card.part);
      draft.parts = draft.parts.filter((each) => each !== card.part);
      const isUsed = ([name]) => draft.parts.some(({ source }) => source === name || source.startsWith(`${name}#`));
      draft.files = Object.fromEntries(Object.entries(draft.files).filter(isUsed));
    }, 0);
  };
  return card;
}

function updateCard(card, part) {
  const table = tableOf(part) ?? { headers: [] };
  card.part = part;
  card.ariaLabel = $("h2", card).textContent = part.source;
  $("select", card).value = part.role;
  $(".problem", card).textContent = table.is_wanted ? "This file is not here yet: drop it in." : table.fault ?? "";
  $(".grid", card).hidden = !table.headers.length;
  mirror($("tbody", card), table.headers, ({ text }) => text, makeRow, (row, header) => updateRow(row, header, table));
}

function makeRow({ text }) {
  const [column, unit] = [`Read ${text} as`, `Unit of ${text}`].map((ariaLabel) => element("select", { ariaLabel }));
  const button = element("button", { className: "quiet" });
  const row = element("tr", {}, element("th", { scope: "row" }, text),
    ...["", column, unit, button].map((cell) => element("td", {}, cell)));
  const chosen = () => `${column.value} ${unit.value}`.trim();
  column.onchange = () => {
    offer(unit, [["", "…"]]); // The old column's units no longer fit.
    map(row.header.key, column.value);
  };
  unit.onchange = () => map(row.header.key, chosen());
  button.onclick = () => {
    column.focus();
    map(row.header.key, row.header.state === "guess" && chosen());
  };
  return row;
}

function updateRow(row, header, table) {
  const [column, unit] = $$("select", row);
  row.header = header;
  row.className = header.column === "ignore" ? "unread" : header.state;
  row.cells[1].textContent = header.samples.join(" · ");
  offer(column, table.columns, header.column);
  offer(unit, header.units, header.unit);
  unit.hidden = !header.units.length;
  $("button", row).hidden = !header.state;
  $("button", row).textContent = header.state === "guess" ? "Confirm our guess" : "Undo";
}

listen(() => {
  mirror($("#tables"), draft.parts, ({ source }) => source, makeCard, updateCard);
  $("#strays").hidden = !view.strays.length;
  mirror($("#strays .row"), view.strays, String, (key) =>
    element("button", { className: "quiet", onclick: () => map(key) }, `Forget “${key}”`));
});
