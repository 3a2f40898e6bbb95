export const $ = (selector) => document.querySelector(selector);
export const $$ = (selector) => [...document.querySelectorAll(selector)];

/** An element. Children that are strings become text, never markup. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export async function fetched(path, body) {
  let response;
  try {
    response = await fetch(`/api/page/${path}`, body === undefined ? {} : { method: "POST", body });
  } catch {
    throw new Error("lotwise does not answer. Is `lotwise serve` still running, and the file unchanged?");
  }
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({}));
  throw new Error(typeof answer.detail === "string" ? answer.detail : response.statusText);
}

export const ask = async (path, body) => (await fetched(path, body)).json();

/** Returns a function that starts a turn, and a turn can tell whether it is still the latest. */
export function turns() {
  let latest = 0;
  return () => {
    const mine = ++latest;
    return () => mine === latest;
  };
}

/** Put an answer's parts in their places. The server has escaped all text in its HTML. */
export function show({ html = {}, charts = {} }) {
  for (const [name, markup] of Object.entries(html)) $(`[data-html="${name}"]`).innerHTML = markup;
  for (const [name, spec] of Object.entries(charts)) draw($(`[data-chart="${name}"]`), spec);
}

const vegaLoaded = new Promise((onload) => {
  document.head.append(element("script", { src: "/static/vega.js", onload }));
});
let queue = vegaLoaded;

/** Charts are drawn one at a time, with a pause for typing, and only from their latest spec. */
function draw(figure, spec) {
  figure.spec = spec;
  if (!spec) return figure.replaceChildren();
  queue = queue.then(async () => {
    await new Promise((resume) => setTimeout(resume));
    if (figure.spec !== spec) return;
    const room = figure.parentElement.clientWidth;
    if (room) spec.config.view.continuousWidth = Math.max(Math.min(room - 230, 760), 250);
    const holder = element("div");
    const { finalize } = await vegaEmbed(holder, spec, { actions: false, renderer: "svg", ast: true });
    if (figure.spec !== spec) return finalize();
    figure.finalize?.();
    figure.finalize = finalize;
    figure.replaceChildren(holder);
  }).catch(console.error);
}
