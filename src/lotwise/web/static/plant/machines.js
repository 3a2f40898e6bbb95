// Step 4: the machines' loads, and one machine's schedule.
import { $, ask, download, offer, pause, saves, turns } from "../shared.js";
import { say, show } from "../show.js";
import { listen, ofPlan, onRestart, view } from "./draft.js";

const select = $("#machine-name");
const saver = $("#save-timetable");
const query = () => new URLSearchParams({ name: select.value });
const nextTurn = turns();
let shownKey;

listen(() => {
  const { answer, key } = view;
  if (!answer || key === shownKey || $("[data-step=machines]").hidden) return;
  shownKey = key;
  $("#verdict").textContent = answer.verdict;
  show({ html: { loads: answer.html.loads } });
  offer(select, answer.machines.map((name) => [name, name]));
  select.parentElement.hidden = !answer.machines.length;
  showSchedule();
});

onRestart(() => select.replaceChildren());

async function showSchedule() {
  const isLatest = nextTurn();
  saver.hidden = true;
  show({ charts: { machine: null } });
  if (!select.value) return say("machine", "A schedule needs each item's machine: choose its column under “Files”.");
  say("machine", "Fitting the items…");
  await pause(300); // The arrow keys pass other machines.
  if (!isLatest()) return;
  try {
    const answer = await ofPlan(ask, `machine?${query()}`);
    if (!isLatest()) return;
    show(answer);
    saver.hidden = !answer.charts.machine;
  } catch (error) {
    if (isLatest()) say("machine", error.message, "problem");
  }
}

select.onchange = showSchedule;
saves(saver, () => ofPlan(download, `machine-workbook?${query()}`));
