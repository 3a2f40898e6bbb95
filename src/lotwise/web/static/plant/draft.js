// A plant's files and settings. The tab keeps them, and the server answers with a view of them.
import { $, ask, pause } from "../shared.js";

const PAUSE = 350; // Milliseconds. The arrow keys change a select at each step.
const empty = () => ({ files: {}, parts: [], settings: { map: {}, defaults: {} }, guessed: [], refused: {} });
const nothing = () => ({
  tables: [], notes: [], wanted: [], strays: [], stray_filters: [],
  questions: [], asked: [], missing: [], errors: {}, readings: {},
});
const listeners = [];
const restartListeners = [];
let work = Promise.resolve();
let edits = 0;

export let draft = { ...empty(), ...JSON.parse(sessionStorage.getItem("draft")) };
export let view = nothing();
export let isBusy = false;

/** The listener is called when there is a new view, or another step is shown. */
export const listen = (listener) => listeners.push(listener);
export const tell = () => listeners.forEach((listener) => listener());
/** The listener is called when another plant is begun, of which nothing old may be left. */
export const onRestart = (listener) => restartListeners.push(listener);

export function fail(error) {
  $("#failure").textContent = error?.message ?? "";
  if (error) scrollTo(0, 0);
}

function setBusy(state) {
  isBusy = $("#catalogue-page").ariaBusy = state;
  $("#busy").textContent = state && draft.parts.length ? "Planning…" : state ? "Reading…" : "";
}

/** Waits until the view answers the last edit. */
export async function settled() {
  for (let last; last !== work;) await (last = work);
}

/** A file that has no table left in the draft is forgotten. */
function tidied(changed) {
  const isListed = ([name]) => changed.parts.some(({ source }) => source === name || source.startsWith(`${name}#`));
  changed.files = Object.fromEntries(Object.entries(changed.files).filter(isListed));
  changed.settings = { map: {}, defaults: {}, ...changed.settings };
  return changed;
}

/** Change the draft, and plan it. Edits are made in order, and only the last one's view is shown. */
export function edit(change, wait = PAUSE) {
  const mine = ++edits;
  setBusy(true);
  fail();
  const waited = pause(wait);
  work = work.then(async () => {
    try {
      draft = tidied((await change(draft)) ?? draft);
      sessionStorage.setItem("draft", JSON.stringify(draft));
    } catch (error) {
      fail(error);
    }
    if (mine === edits) await waited;
    if (mine !== edits) return;
    const next = await ask("plant", JSON.stringify({ draft }))
      .catch((error) => ({ ...nothing(), tables: view.tables, questions: [error.message] }));
    if (mine !== edits) return;
    view = next;
    setBusy(false);
    tell();
  }).catch(console.error);
  return work;
}

/** Make a request of the current plan. If the server has let that go, it is planned again first. */
export async function ofPlan(request, route, body) {
  const attempt = async () => {
    await settled();
    if (!view.key) throw new Error("There is no plan: see the message at the top.");
    return request(`catalogue/${view.key}/${route}`, body);
  };
  return attempt().catch((error) => {
    if (error.status !== 404) throw error;
    edit(() => {}, 0);
    return attempt();
  });
}

function restarted() {
  for (const listener of restartListeners) listener();
  return empty();
}

export const startAgain = () => edit(restarted, 0);

/** Upload each file. One that cannot be taken is listed with its reason, and costs no other. */
async function upload(files) {
  const added = new Map();
  const refused = new Map();
  for (const file of files) {
    try {
      if (files.some((other) => other !== file && other.name === file.name)) throw new Error("Two files have this name: rename one.");
      added.set(file.name, (await ask("plant/files", file)).key);
    } catch (error) {
      refused.set(file.name, error.message);
    }
  }
  return { added: Object.fromEntries(added), refused: Object.fromEntries(refused) };
}

/** The sample's figures must not slip into a real plant's plan, so other files replace it whole. */
export function addFiles(files, isSample = false) {
  scrollTo(0, 0);
  return edit(async () => {
    const { added, refused } = await upload(await files);
    const before = isSample || draft.isSample ? restarted() : draft;
    const sent = { draft: { ...before, refused: { ...before.refused, ...refused } }, added, keeps_refused: true };
    return { ...await ask("plant/add", JSON.stringify(sent)), isSample };
  }, 0);
}
