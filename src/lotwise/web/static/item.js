// One item: the plan follows the form, and the address holds the form.
import { aboutPolicy, controlsIn, countSet, fill, labelOf, remark, unfold } from "./fields.js";
import { $, $$, ask, download, element, pause, saves, turns, visit } from "./shared.js";
import { say, show } from "./show.js";

const form = $("#inputs");
const controls = controlsIn(form);
const control = (name) => controls.find((other) => other.name === name);
const nextTurn = turns();
const BEFORE_CHARTS = 250; // Milliseconds without an edit.
const BEFORE_A_SEARCH = 400; // The same for a fill rate, whose search is slow.
const NAMES = ["item", "description", "plant"];
let todaysPolicy = ""; // The one under which the plan on the screen has costed today's lot.

const fields = () => Object.fromEntries([...new FormData(form)].filter(([, value]) => value !== ""));

/** The fields that the plan depends on. Only a table of buyers can refer to the item's names. */
function inputs() {
  const given = Object.entries(fields());
  return JSON.stringify(Object.fromEntries(given.filter(([name]) => control("buyers").value || !NAMES.includes(name))));
}

/** Fill the form from the address. What a link leaves out is empty. */
export function showItem() {
  const query = new URLSearchParams(location.search);
  if (controls.some(({ name }) => query.has(name))) for (const each of controls) fill(each, query.get(each.name));
  else form.reset();
  todaysPolicy = "";
  showTitle();
  update();
}

function showTitle() {
  const [code, description, plant] = NAMES.map((name) => control(name).value.trim());
  $("#item-name").textContent = [code, description, plant && `plant ${plant}`].filter(Boolean).join(" · ");
  $("#back").hidden = !history.state?.isFromPlant;
  countSet(form);
}

function focusOn(target) {
  unfold(target);
  target.focus();
}

function moveButton(from, to) {
  const onclick = () => {
    [to.value, from.value] = [from.value, ""];
    focusOn(to);
    edited();
  };
  return element("button", { type: "button", className: "quiet small", onclick }, `Move it to “${labelOf(to)}”`);
}

/** One fault is given in full. Several are named, since each stands beside its field. */
function problemText(errors) {
  const marked = Object.keys(errors).map(control).filter(Boolean);
  if (marked.length < 2) return [Object.values(errors).join(" ")];
  const links = marked.map((target) => element("button", { className: "link", onclick: () => focusOn(target) }, labelOf(target)));
  return ["Mend these: ", ...links.flatMap((link) => [link, ", "]).slice(0, -1), `. ${errors[""] ?? ""}`];
}

function showErrors({ errors, readings = {}, moves = {} }) {
  for (const each of controls) {
    const reading = readings[each.name] ?? "";
    remark(each, errors[each.name], reading);
    if (/^Not used|thousand/.test(reading)) unfold(each);
    if (moves[each.name]) $(".error", each.closest(".field")).append(" ", moveButton(each, control(moves[each.name])));
  }
  const isFaulty = Object.keys(errors).length > 0;
  $("#problem").replaceChildren(element("strong", {}, "No plan. "), ...problemText(errors));
  $("#problem").hidden = !isFaulty;
  // An old plan must not be taken for the answer to the new inputs.
  $("#figures").hidden = $("#results").hidden = $("#item-report").disabled = isFaulty;
}

function showPlan(answer) {
  const figures = { ...answer.figures, days: answer.days };
  for (const place of $$("[data-figure]")) place.textContent = figures[place.dataset.figure];
  $("#day-name").textContent = `${answer.day_name}s between runs`;
  todaysPolicy = answer.todays_policy;
  show({ html: { ...answer.html, simulation: "" }, charts: { simulation: null } });
  $("#figures").ariaBusy = false;
}

/** The plan stands even if what follows it cannot be had. */
function showNoDetails(error) {
  for (const name of ["timetable", "compare", "inputs", "algebra"]) show({ html: { [name]: "" } });
  for (const { dataset } of $$("#results [data-chart]")) show({ charts: { [dataset.chart]: null } });
  say("timetable", error.message, "problem");
}

async function update() {
  const isLatest = nextTurn();
  const sent = inputs();
  $("#policy-help").textContent = aboutPolicy($("#policy").value);
  $("#figures").ariaBusy = $("#results").ariaBusy = true;
  if (control("fill_rate").value) await pause(BEFORE_A_SEARCH);
  if (!isLatest()) return;
  const answer = await ask("plan", sent).catch((error) => ({ errors: { "": error.message } }));
  if (!isLatest()) return;
  showErrors(answer);
  if (!answer.figures) return;
  showPlan(answer);
  await pause(BEFORE_CHARTS);
  if (!isLatest()) return;
  await ask("details", sent).then((details) => isLatest() && show(details), (error) => isLatest() && showNoDetails(error));
  if (isLatest()) $("#results").ariaBusy = false;
}

function edited(changesThePlan = true) {
  history.replaceState(history.state, "", `?${new URLSearchParams(fields())}`);
  showTitle();
  if (changesThePlan) update();
}

/** Unless it is named, today's policy is the planned one. It must not change with a new choice. */
function keepTodaysPolicy() {
  const today = control("current_policy");
  if (today.value || !todaysPolicy || [todaysPolicy, control("policy").value].includes("continuous")) return;
  today.value = todaysPolicy;
  unfold(today);
}

form.onsubmit = (event) => event.preventDefault();
form.oninput = ({ target: { name } }) => {
  if (name === "policy") keepTodaysPolicy();
  edited(!NAMES.includes(name) || Boolean(control("buyers").value));
};

$("#clear").onclick = () => {
  history.pushState(null, ""); // So that Back undoes it.
  for (const each of controls) fill(each, "");
  todaysPolicy = "";
  edited();
  controls[0].focus();
};

$("#back").onclick = (event) => {
  event.preventDefault();
  const { scrolled } = history.state;
  visit(event.currentTarget.href);
  scrollTo(0, scrolled);
};

$("#add-dates").onclick = () => focusOn(control("start"));

saves($("#item-report"), () => download("report", JSON.stringify(fields())));

$("#simulate").onclick = async () => {
  const sent = inputs();
  show({ charts: { simulation: null } });
  say("simulation", "Playing the plan…");
  try {
    const answer = await ask("simulate", sent);
    if (sent === inputs()) show(answer);
  } catch (error) {
    if (sent === inputs()) say("simulation", error.message, "problem");
  }
};
