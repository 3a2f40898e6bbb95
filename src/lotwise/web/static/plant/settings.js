// Step 2: what is missing, the figures that no file has, and the controls of all other settings.
import { aboutPolicy, controlsIn, countSet, fill, isSet, remark, unfold } from "../fields.js";
import { $, $$, element, mirror, offer } from "../shared.js";
import { draft, edit, listen, view } from "./draft.js";

const columns = new Map($$("#add-figure option").map((option) => [option.value, option]));
const controls = $$(".settings").flatMap(controlsIn);
const SCOPES = [["defaults", "in empty cells"], ["", "for every item"]];
let blank = []; // Figures that were added, and have no value yet.

/** The settings themselves hold what is for every item. */
const holder = (scope) => scope ? draft.settings.defaults : draft.settings;

function set(scope, name, value, pause = 0) {
  return edit(() => {
    if (value) holder(scope)[name] = value;
    else delete holder(scope)[name];
  }, pause);
}

function field(label, unit, control, help) {
  return element("label", { className: "field" }, element("div", {}, label, " ", element("span", {}, unit)), control,
    element("div", {}, element("p", { className: "error" }), element("p", { className: "reading" }), element("small", {}, help)));
}

/** What is being typed is left alone. */
function follow(control, value) {
  if (!control.isTyping) fill(control, value);
}

function makeMissing({ name, label, unit, where }) {
  const input = element("input", { onchange: () => set("defaults", name, input.value.trim()) });
  input.onkeydown = ({ key }) => { // A box goes once it is filled, so Enter moves on.
    const all = [...$$("#missing input"), $("#status")];
    if (key === "Enter" && input.value) setTimeout(() => all[all.indexOf(input) + 1].focus());
  };
  return field(label, unit, input, where);
}

function makeFigure({ name }) {
  const { text, dataset } = columns.get(name);
  const control = element(name.endsWith("policy") ? "select" : "input");
  if (control.options) offer(control, [["", "choose…"], ...$$("#policies option").map(({ value }) => [value, value])]);
  const scope = element("select", { ariaLabel: `Where ${text} applies` });
  const remove = element("button", { className: "quiet", ariaLabel: `Remove ${text}` }, "Remove");
  const row = element("div", { className: "figure" }, field(text, dataset.unit, control, dataset.help), scope, remove);
  const store = (value) => edit(() => {
    delete holder(row.scope)[name];
    row.scope = scope.value;
    if (value) holder(row.scope)[name] = value;
    blank = blank.filter((each) => each !== name);
  });
  control.onchange = () => store(control.value.trim());
  scope.onchange = () => control.value && store(control.value.trim());
  remove.onclick = () => {
    $("#add-figure select").focus();
    store("");
  };
  return row;
}

function updateFigure(row, { name, scope }) {
  const [control, select] = $$("input, select", row);
  const key = scope ? `${scope}.${name}` : name;
  const isTwice = name in draft.settings && name in draft.settings.defaults;
  if (name in holder(scope) || !select.offered) offer(select, SCOPES, scope);
  select.disabled = isTwice;
  row.scope = scope;
  follow(control, holder(scope)[name]);
  remark(control, view.errors[key], view.readings[key]);
  if (control.options) $("small", row).textContent = aboutPolicy(control.value);
}

function showFigures() {
  const figures = [...columns.keys()].flatMap((name) => {
    const scopes = SCOPES.map(([scope]) => scope).filter((scope) => name in holder(scope));
    return (scopes.length || !blank.includes(name) ? scopes : ["defaults"]).map((scope) => ({ name, scope }));
  });
  mirror($("#given"), figures, ({ name }) => name, makeFigure, updateFigure);
}

listen(() => {
  $("#missing").hidden = !view.missing.length;
  mirror($("#missing .fields"), view.missing, ({ name }) => name, makeMissing,
    (box, { unit }) => { $("span", box).textContent = unit; });
  showFigures();
  for (const control of controls) {
    follow(control, draft.settings[control.name]);
    remark(control, view.errors[control.name], view.readings[control.name]);
    if (view.asked.includes(control.name)) unfold(control);
  }
  countSet($("[data-step=settings]"));
});

for (const type of ["input", "change"]) {
  $("#catalogue-page").addEventListener(type, ({ target }) => { target.isTyping = type === "input"; }, true);
}

for (const control of controls) {
  control.onchange = () => {
    const text = control.value.trim();
    const value = control.type === "checkbox" || (control.rows ? text.split(/\s*\n\s*/) : text);
    set("", control.name, isSet(control) && value, control.options ? undefined : 0);
  };
}

$("#add-figure").onsubmit = (event) => {
  event.preventDefault();
  const name = $("select", event.target).value;
  blank.push(name);
  showFigures();
  $("input, select", [...$("#given").children].find((row) => row.key === name)).focus();
};
