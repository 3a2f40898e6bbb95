// The address's fragment picks the page, and its query holds the item's inputs.
import "./catalogue.js";
import "./item.js";
import { $, $$ } from "./shared.js";

function showPage() {
  const page = location.hash === "#catalogue" ? "catalogue" : "item";
  for (const main of $$("main")) main.hidden = main.id !== `${page}-page`;
  for (const link of $$("nav a")) {
    if (link.hash === `#${page}`) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
  $("#item-page").dispatchEvent(new Event("shown"));
}

addEventListener("popstate", showPage);
showPage();
