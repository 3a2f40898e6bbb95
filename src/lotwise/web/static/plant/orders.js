// Step 5: the orders.
import { $, ask, element, show, turns } from "../shared.js";
import { listen, settled, view } from "./draft.js";

const saver = $("[data-download=orders-workbook]");
const nextTurn = turns();
let shownKey;

/** Old orders must not be taken for the answer to other files or settings. */
function clear(text) {
  show({ html: { orders: "" }, charts: { orders: null } });
  $('[data-html="orders-lead"]').replaceChildren(element("p", {}, text));
  saver.hidden = true;
  shownKey = view.key;
  return nextTurn();
}

listen(() => view.key === shownKey || clear(""));

$("#plan-orders").onclick = async () => {
  await settled();
  if (!view.key) return;
  const isLatest = clear("Planning the orders…");
  try {
    const answer = await ask(`catalogue/${view.key}/orders`, "");
    if (!isLatest()) return;
    show(answer);
    saver.hidden = false;
  } catch (error) {
    if (isLatest()) clear(error.message);
  }
};
