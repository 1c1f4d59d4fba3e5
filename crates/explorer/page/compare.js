// Named scenarios, side by side.

import { focusOn } from "./controls.js";
import { useAnswer } from "./engine.js";
import { html } from "./lib.js";
import { Answer, Bar } from "./parts.js";
import { leaves } from "./plan.js";
import { fullLabelOf, keyOf, pathOf, plainly, schemaAt, written } from "./schema.js";
import { asked, commit, state, update } from "./state.js";

const MOST_SCENARIOS = 12;

/** @type {(name: string, choice: Choice) => void} */
export const keepScenario = (name, { plan, rule, mix }) => {
  const { scenarios } = state.work;
  if (scenarios.length >= MOST_SCENARIOS) return update({ notice: `You can keep ${MOST_SCENARIOS} scenarios. Remove one first.` });
  commit({ scenarios: [...scenarios, { name, plan, rule, mix }] });
  update({ notice: `“${name}” is kept under Compare.` });
};

/** Each input by its key, as a label and a value. @type {(choice: Choice) => Map<string, string[]>} */
const inputsOf = ({ plan, rule, mix }) =>
  new Map([
    ...leaves(plan).map(([path, value]) => /** @type {[string, string[]]} */ ([keyOf(path), [fullLabelOf(path), written(path, value)]])),
    ["rule", ["Rule followed", String(rule + 1)]],
    ["mix", ["Mix held", state.glance.answer?.mixes.length === 1 ? "" : (mix ?? "")]],
  ]);

/** @type {(props: { scenario: Choice }) => View} */
const Differences = ({ scenario }) => {
  const [now, own] = [inputsOf(state.work), inputsOf(scenario)];
  const value = (/** @type {typeof now} */ inputs, /** @type {string} */ key) => {
    const [path, usual] = [pathOf(key), schemaAt(pathOf(key)).default];
    return inputs.get(key)?.[1] ?? (usual === undefined || key === "wealth" ? "not set" : written(path, usual));
  };
  const keys = [...new Map([...own, ...now])].filter(([key]) => value(now, key) !== value(own, key));
  if (!keys.length) return html`<p class="note">The same as your plan now.</p>`;
  return html`<ul class="differences">${keys.map(([key, [label]]) =>
    html`<li>${label}: <b>${value(own, key)}</b> <span>(now ${value(now, key)})</span></li>`)}</ul>`;
};

/** @type {(props: { id: string, reply: Reply<Glance> }) => View} */
const Figures = ({ id, reply }) => reply.refusal ? html`<p class="warning">${plainly(reply.refusal.message)}</p>`
  : html`<${Answer} id=${id} reply=${reply}>${(/** @type {Glance} */ own) => html`
    <p>Runs short in <b>${own.risk}</b></p><${Bar} share=${own.failure_rate} most=${1} />
    ${own.bequest && html`<p>Typically leaves <b>${own.bequest}</b></p>`}
    ${own.leanest && html`<p>In a bad case, a year’s spending falls to <b>${own.leanest}</b>, before any drop for a survivor</p>`}`}<//>`;

/** @type {(props: { scenario: Scenario, place: number }) => View} */
const Card = ({ scenario: { name, ...choice }, place }) => {
  const remove = () => {
    commit({ scenarios: state.work.scenarios.toSpliced(place, 1) });
    focusOn("scenario-name");
  };
  const open = () => {
    commit(choice);
    update({ notice: `Your plan is now “${name}”. Undo brings back the last one.` });
  };
  return html`<article><h3>${name}</h3>
    <${Figures} id=${`scenario-${place + 1}`} reply=${useAnswer("page/glance", asked(choice))} />
    <${Differences} scenario=${choice} />
    <footer><button class="link" aria-label=${`Make ${name} my plan`} onClick=${open}>Make this my plan</button>
      <button class="link" aria-label=${`Remove ${name}`} onClick=${remove}>Remove</button></footer>
  </article>`;
};

export const Compare = () => {
  const { scenarios } = state.work;
  const keep = (/** @type {Json} */ event) => {
    event.preventDefault();
    keepScenario(event.target.elements[0].value.trim() || `Scenario ${scenarios.length + 1}`, state.work);
    event.target.reset();
  };
  return html`<header><h2>Compare scenarios</h2></header>
    <p class="note">Keep your plan under a name, change anything, and see the two side by side. Scenarios stay in this browser.</p>
    <form class="offer" onSubmit=${keep}>
      <label class="inline">Name <input id="scenario-name" type="text" maxlength="80" /></label><button class="main">Keep this plan</button>
    </form>
    <div class="cards">
      <article><h3>Your plan now</h3><${Figures} id="scenario-now" reply=${state.glance} /></article>
      ${scenarios.map((scenario, place) => html`<${Card} scenario=${scenario} place=${place} />`)}
    </div>`;
};
