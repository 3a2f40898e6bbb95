// Which rows of a table to keep: a box to tick for each value of a column.
import { $, $$, element, entryOf, mirror } from "../shared.js";
import { edit } from "./draft.js";

/** Keep the rows with these values. With none given, all rows are read again. */
export function keep(key, values) {
  edit(({ settings }) => {
    const others = Object.entries(settings.where ?? {}).filter(([other]) => other !== key);
    settings.where = Object.fromEntries(values ? [...others, [key, values]] : others);
  });
}

export function makeFilter(row) {
  const reset = element("button", { className: "quiet small" }, "Read all rows");
  const filter = element("details", { className: "rows" }, element("summary"), element("div"), reset);
  const boxes = () => $$("input", filter);
  filter.onchange = ({ target }) => {
    const ticked = boxes().filter((box) => box.checked);
    if (ticked.length) keep(entryOf(row).filter_key, ticked.map((box) => box.value));
    else target.checked = true; // A table with no rows is one to remove.
  };
  reset.onclick = () => {
    $("summary", filter).focus();
    keep(entryOf(row).filter_key);
  };
  return filter;
}

function makeBox({ value }) {
  return element("label", {}, element("input", { type: "checkbox", value }), element("span"));
}

export function updateFilter(filter, { text, values, is_filtered, is_asked }) {
  const kept = values.filter(({ is_kept }) => is_kept).length;
  filter.hidden = !values.length;
  filter.open ||= is_asked;
  filter.classList.toggle("asked", is_asked);
  $("summary", filter).textContent = is_filtered ? `${kept} of ${values.length} values` : is_asked ? "Choose" : "All";
  $("summary", filter).ariaLabel = `Rows by ${text}: ${$("summary", filter).textContent}`;
  $("button", filter).hidden = !is_filtered;
  mirror($("div", filter), values, ({ value }) => value, makeBox, (label, value) => {
    $("input", label).checked = value.is_kept && !is_asked;
    $("span", label).textContent = value.label;
  });
}
