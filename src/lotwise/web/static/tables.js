// A table that is too wide for its place shows each row as a card, so that no column is out of sight.
import { $$ } from "./shared.js";

const NARROW = matchMedia("(max-width: 60rem)");
const widths = new WeakMap();

function fit(holder) {
  holder.classList.remove("stacked");
  if (!NARROW.matches || holder.scrollWidth <= holder.clientWidth + 1) return;
  const labels = $$("thead th:not([hidden])", holder).map((header) => header.textContent);
  for (const row of $$("tbody tr, tfoot tr", holder)) {
    [...row.cells].forEach((cell, place) => {
      cell.dataset.label = labels[place] ?? "";
      cell.classList.toggle("long", cell.textContent.length > 24);
    });
  }
  holder.classList.add("stacked");
}

// A table that was hidden has no width until it is shown.
const resized = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (!target.isConnected) resized.unobserve(target);
    else if (widths.get(target) !== target.offsetWidth) requestAnimationFrame(() => fit(target));
    widths.set(target, target.offsetWidth);
  }
});

/** Keep the tables within `parent` readable at any width. Call it when their rows have changed. */
export function fitTables(parent) {
  for (const holder of $$(".grid", parent)) {
    fit(holder);
    resized.observe(holder);
  }
}
