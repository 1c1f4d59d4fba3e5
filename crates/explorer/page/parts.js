// What every tab has in common.

import { Select } from "./controls.js";
import { html } from "./lib.js";
import { pathOf, plainly } from "./schema.js";
import { state, update } from "./state.js";

/** An answer, with a word on how final it is. @type {<T>(props: { id: string, reply: Reply<T>, children: (answer: T) => View }) => View} */
export const Answer = ({ id, reply: { answer, refusal, stage }, children }) => {
  const isRefused = refusal && stage === "done";
  // The plan's own fault is told once, above the tabs.
  const why = isRefused && (state.glance.refusal ? "This needs a plan without mistakes." : plainly(refusal.message, pathOf(refusal.key ?? "").slice(0, -1)));
  return html`<div id=${id} class=${`answer ${stage}`} aria-busy=${stage !== "done"}>
    ${stage !== "done" && html`<p class="stage">${answer ? "Refining…" : "Working it out…"}</p>`}
    ${why ? html`<p class="warning">${why}</p>` : answer && children(answer)}
  </div>`;
};

/** @type {(props: { notes: string[] }) => View} */
export const Notes = ({ notes }) => notes.map((note) => html`<p class="warning">${plainly(note)}</p>`);

export const Risk = () => html`<label class="inline">The risk that you accept
  <${Select} id="risk" value=${state.risk} onChoose=${(/** @type {number} */ risk) => update({ risk })}
    options=${[100, 50, 20, 10, 5].map((odds) => [1 / odds, `1 in ${odds}`])} /></label>`;

/** A chance as a length. @type {(props: { share: number, most: number }) => View} */
export const Bar = ({ share, most }) => html`<span class="bar"><i style=${{ width: `${(100 * share) / (most || 1)}%` }} /></span>`;
