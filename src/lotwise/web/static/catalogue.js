// A catalogue: the file is sent again whenever the way of reading it changes.
import { $, $$, ask, element, fetched, show, turns } from "./shared.js";

const [nextUpload, nextRows, nextMachine, nextOrders] = [turns(), turns(), turns(), turns()];
const choices = $$("#add-default option").slice(1);
let file, key, hasSavings;
let mapping = new Map();
let view = {};

function fail(error) {
  $("#upload-problem").textContent = error ?? "";
  $("#upload-problem").hidden = !error;
}

function choose(chosen) {
  if (!chosen) return;
  [file, mapping] = [chosen, new Map()];
  $("#settings").reset();
  $("#defaults").replaceChildren();
  $("#reading-details").open = true;
  $("#search").value = "";
  upload();
}

async function upload() {
  const isLatest = nextUpload();
  const settings = JSON.stringify({
    ...Object.fromEntries(new FormData($("#settings"))),
    map: Object.fromEntries(mapping),
    defaults: Object.fromEntries($$("#defaults input").map((input) => [input.dataset.column, input.value])),
  });
  $("#busy").textContent = `Planning ${file.name}…`;
  const [buyers, join] = ["#buyers-file", "#join-file"].map((input) => $(input).files[0] ?? new Blob());
  const query = new URLSearchParams({ name: file.name, settings, buyers_size: buyers.size, join_size: join.size });
  const answer = await ask(`catalogue?${query}`, new Blob([file, buyers, join]))
    .catch((error) => ({ error: error.message, columns: [], missing: [] }));
  if (!isLatest()) return;
  $("#busy").textContent = "";
  fail(answer.error);
  showColumns(answer.columns);
  answer.missing.forEach(addDefault);
  $("#notes").replaceChildren(
    ...(answer.notes ?? []).map((note) => element("li", { className: note.startsWith("Warning") ? "warning" : "" }, note)),
  );
  $("#reading").hidden = false;
  $("#planned").hidden = !answer.key;
  if (!answer.key) return;
  ({ key, has_savings: hasSavings } = answer);
  $("#headline").textContent = answer.headline;
  $("#machines").hidden = !answer.machines.length;
  $("#machine-name").replaceChildren(...answer.machines.map((name) => new Option(name, name)));
  show(answer);
  clearOrders("");
  showRows({ sort: hasSavings ? "saving" : "", descending: hasSavings });
  if (answer.machines.length) showMachine();
}

function showColumns(columns) {
  const focused = document.activeElement.ariaLabel;
  $("#columns").replaceChildren(...columns.map(({ header, column, unit, sample }) => {
    const select = element("select", { ariaLabel: `Read ${header} as` },
      new Option("(passed through)", "ignore"), new Option("Item", "item"),
      ...choices.map((choice) => new Option(choice.text, choice.value)));
    select.value = column || "ignore";
    select.onchange = () => mapping.set(header, select.value);
    return element("tr", {}, ...[header, sample, select, unit].map((cell) => element("td", {}, cell)));
  }));
  $$("#columns select").find((select) => select.ariaLabel === focused)?.focus();
}

function addDefault(column) {
  const choice = choices.find((each) => each.value === column);
  if (!choice || $(`#defaults [data-column="${column}"]`)) return;
  const input = element("input");
  input.dataset.column = column;
  $("#defaults").append(element("label", { className: "field" }, choice.text, element("span", {}, choice.dataset.unit), input));
  return input;
}

async function showRows(change) {
  const isLatest = nextRows();
  view = { ...view, page: 0, search: $("#search").value, ...change };
  const answer = await ask(`catalogue/${key}/rows?${new URLSearchParams(view)}`).catch((error) => fail(error.message));
  if (!answer || !isLatest()) return;
  const headers = $$("#table th");
  for (const header of headers) {
    header.hidden = header.dataset.field === "saving" && !hasSavings;
    header.ariaSort = header.dataset.field !== view.sort ? null : view.descending ? "descending" : "ascending";
  }
  $("#table tbody").replaceChildren(...answer.rows.map((row) => {
    const href = `/?${new URLSearchParams(row.fields)}#item`;
    const link = element("a", { href, onclick: openItem }, row.item);
    return element("tr", { className: row.refused ? "refused" : "" }, ...headers.map(({ dataset, className, hidden }) =>
      element("td", { className, hidden }, dataset.field === "item" ? link : row[dataset.field])));
  }));
  const last = answer.first + answer.rows.length;
  $("#place").textContent = answer.total ? `${answer.first + 1} to ${last} of ${answer.total.toLocaleString("en")}` : "No item matches.";
  $("#previous").disabled = !answer.first;
  $("#next").disabled = last >= answer.total;
}

/** Without loading the page anew, so that the catalogue is still there afterwards. */
function openItem(event) {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  history.pushState(null, "", event.currentTarget.href);
  dispatchEvent(new Event("popstate"));
  scrollTo(0, 0);
}

async function showMachine() {
  const isLatest = nextMachine();
  const query = new URLSearchParams({ name: $("#machine-name").value, rework_offline: $("#rework-offline").checked });
  show({ html: { machine: "<p>Fitting the items…</p>" }, charts: { machine: null } });
  try {
    const answer = await ask(`catalogue/${key}/machine?${query}`);
    if (isLatest()) show(answer);
  } catch (error) {
    if (isLatest()) $('[data-html="machine"]').textContent = error.message;
  }
}

/** Old orders must not be taken for the answer to a new file or form. */
function clearOrders(text) {
  show({ html: { orders: "" }, charts: { orders: null } });
  $('[data-html="orders-lead"]').replaceChildren(element("p", {}, text));
  $("#orders-workbook").hidden = true;
  return nextOrders();
}

async function showOrders(event) {
  event.preventDefault();
  const isLatest = clearOrders("Planning the orders…");
  const query = new URLSearchParams([...new FormData(event.target)].filter(([, value]) => value));
  try {
    const answer = await ask(`catalogue/${key}/orders?${query}`, $("#forecast-file").files[0] ?? "");
    if (!isLatest()) return;
    show(answer);
    $("#orders-workbook").hidden = false;
  } catch (error) {
    if (isLatest()) clearOrders(error.message);
  }
}

async function download({ currentTarget: button }) {
  button.disabled = true;
  try {
    const response = await fetched(`catalogue/${key}/${button.id}`);
    const name = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
    const href = URL.createObjectURL(await response.blob());
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    fail(error.message);
    scrollTo(0, 0);
  }
  button.disabled = false;
}

$("#file").onchange = (event) => choose(event.target.files[0]);
for (const type of ["dragover", "dragleave", "drop"]) {
  $("#catalogue-page").addEventListener(type, (event) => {
    event.preventDefault();
    $("#drop").classList.toggle("over", type === "dragover");
    if (type !== "drop") return;
    $("#file").files = event.dataTransfer.files;
    choose(event.dataTransfer.files[0]);
  });
}
$("#settings").onsubmit = (event) => event.preventDefault();
$("#settings").onchange = ({ target }) => {
  if (target.id !== "add-default") return upload();
  addDefault(target.value)?.focus();
  target.value = "";
};
$("#search").oninput = () => showRows({});
for (const header of $$("#table th")) {
  const sort = header.dataset.field;
  header.firstElementChild.onclick = () => showRows({ sort, descending: view.sort === sort && !view.descending });
}
$("#previous").onclick = () => showRows({ page: view.page - 1 });
$("#next").onclick = () => showRows({ page: view.page + 1 });
$("#machine-name").onchange = $("#rework-offline").onchange = showMachine;
$("#orders").onsubmit = showOrders;
$("#orders-workbook").onclick = $("#workbook").onclick = $("#report").onclick = download;
