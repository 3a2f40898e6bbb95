// The server's HTML and charts, in their places on the page.
import { $, element } from "./shared.js";
import { fitTables } from "./tables.js";

const vegaLoaded = new Promise((onload) => {
  document.head.append(element("script", { src: "/static/vega.js", onload }));
});
const latestSpecs = new WeakMap();
const finalizers = new WeakMap();
let queue = vegaLoaded;

/** Put an answer's parts in their places. The server has escaped all text in its HTML. */
export function show({ html = {}, charts = {} }) {
  for (const [name, markup] of Object.entries(html)) {
    const place = $(`[data-html="${name}"]`);
    place.innerHTML = markup;
    fitTables(place);
  }
  for (const [name, spec] of Object.entries(charts)) draw($(`[data-chart="${name}"]`), spec);
}

/** Put one sentence in the place of an answer's part. */
export function say(name, text, className = "") {
  $(`[data-html="${name}"]`).replaceChildren(element("p", { className }, text));
}

/** Charts are drawn one at a time, with a pause for typing, and only from their latest spec. */
function draw(figure, spec) {
  latestSpecs.set(figure, spec);
  if (!spec) return figure.replaceChildren();
  queue = queue.then(async () => {
    await new Promise((resume) => setTimeout(resume));
    if (latestSpecs.get(figure) !== spec) return;
    const room = figure.parentElement.clientWidth;
    if (room) spec.config.view.continuousWidth = Math.max(Math.min(room - 230, 760), 250);
    const holder = element("div");
    const { finalize } = await vegaEmbed(holder, spec, { actions: false, renderer: "svg", ast: true });
    if (latestSpecs.get(figure) !== spec) return finalize();
    finalizers.get(figure)?.();
    finalizers.set(figure, finalize);
    figure.replaceChildren(holder);
  }).catch(console.error);
}
