// A plant's files and settings. The tab keeps them, and the server answers with a view of them.
import { $, ask } from "../shared.js";

const PAUSE = 350; // Milliseconds. The arrow keys change a select at each step.
const empty = () => ({ files: {}, parts: [], settings: { map: {}, defaults: {} }, guessed: [] });
const nothing = () => ({
  tables: [], wanted: [], strays: [], questions: [], asked: [], missing: [], errors: {}, readings: {},
});
const listeners = [];
let work = Promise.resolve();
let edits = 0;

export let draft = JSON.parse(sessionStorage.getItem("draft")) ?? empty();
export let view = nothing();
export let isBusy = false;

/** The listener is called when there is a new view, or another step is shown. */
export const listen = (listener) => listeners.push(listener);
export const tell = () => listeners.forEach((listener) => listener());
export const fail = (error) => { $("#failure").textContent = error?.message ?? ""; };

function setBusy(state) {
  isBusy = $("#catalogue-page").ariaBusy = state;
  $("#busy").textContent = state && draft.parts.length ? "Planning…" : state ? "Reading…" : "";
}

/** Waits until the view answers the last edit. */
export async function settled() {
  for (let last; last !== work;) await (last = work);
}

/** Change the draft, and plan it. Edits are made in order, and only the last one's view is shown. */
export function edit(change, pause = PAUSE) {
  const mine = ++edits;
  setBusy(true);
  fail();
  const waited = new Promise((resume) => setTimeout(resume, pause));
  work = work.then(async () => {
    try {
      draft = (await change(draft)) ?? draft;
      draft.settings = { map: {}, defaults: {}, ...draft.settings };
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

export const startAgain = () => edit(empty, 0);

/** The sample's figures must not slip into a real plant's plan, so other files replace it whole. */
export function addFiles(files, isSample = false) {
  return edit(async () => {
    const added = {};
    for (const file of await files) {
      if (Object.hasOwn(added, file.name)) throw new Error(`Two files are called ${file.name}: rename one.`);
      added[file.name] = (await ask("plant/files", file).catch((error) => {
        throw new Error(`${file.name}: ${error.message}`);
      })).key;
    }
    const before = isSample || draft.isSample ? empty() : draft;
    return { ...await ask("plant/add", JSON.stringify({ draft: before, added })), isSample };
  }, 0);
}
