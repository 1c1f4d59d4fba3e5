// The page as a whole: its bar, the headline, and the tabs.

import { Compare } from "./compare.js";
import { focusOn, looseKey } from "./controls.js";
import { askNow, useAnswer } from "./engine.js";
import { ChooseFile, copyLink, openFile, savePlan, saveReport, saveYears } from "./files.js";
import { Household } from "./form.js";
import { h, html, render, useEffect, useState } from "./lib.js";
import { remember, restore } from "./memory.js";
import { Overview } from "./overview.js";
import { drafted, slips } from "./plan.js";
import { Claim, Retire, Spend, WhatIf } from "./questions.js";
import { Research } from "./research.js";
import { fullLabelOf, keyOf, language, pathOf, plainly } from "./schema.js";
import { asked, commit, redo, state, undo, update } from "./state.js";

/** On a wide screen the household is always in view, and has no tab. */
const wide = matchMedia("(min-width: 900px)");
/** @type {[string, string, () => View][]} */
const TABS = [
  ["household", "Household", () => null],
  ["overview", "Overview", Overview],
  ["retire", "Retire", Retire],
  ["spend", "Spend", Spend],
  ["claim", "Claim", Claim],
  ["what-if", "What if", WhatIf],
  ["compare", "Compare", Compare],
  ["research", "Research", Research],
];

/** @type {(props: { id: string, name: string, children: View }) => View} */
const Dropdown = ({ id, name, children }) => {
  const close = (/** @type {Json} */ { currentTarget: menu, type, key, target, relatedTarget }) => {
    const isDone = key === "Escape" || (type === "click" && target.matches("button"));
    if (isDone) menu.firstChild.focus();
    if (isDone || (relatedTarget && !menu.contains(relatedTarget))) menu.open = false;
  };
  return html`<details id=${id} name="menu" class="menu" onClick=${close} onKeyDown=${close} onFocusOut=${close}><summary>${name}</summary><div>${children}</div></details>`;
};

const TopBar = () => html`<header class="top">
  <b class="logo">Outlast</b>
  <${Dropdown} id="examples" name="Examples">
    ${language.examples.map(({ name, plan }, place) => html`<button id=${`example-${place + 1}`} class="link" onClick=${() => commit({ plan: drafted(plan), rule: 0, mix: null })}>${name}</button>`)}
  <//>
  <${Dropdown} id="file-menu" name="File">
    <${ChooseFile} id="file" name="Open a plan, or your own returns" onChoose=${openFile} />
    <button id="save-plan" class="link" onClick=${savePlan}>Save the plan</button>
    <button id="save-report" class="link" onClick=${saveReport}>Save a report</button>
    <button id="save-years" class="link" onClick=${saveYears}>Save the years as CSV</button>
    <button id="copy-link" class="link" onClick=${copyLink}>Copy a link</button>
  <//>
  <button id="undo" class="quiet" aria-disabled=${!state.past.length} onClick=${undo}>Undo</button>
  <button id="redo" class="quiet" aria-disabled=${!state.future.length} onClick=${redo}>Redo</button>
</header>`;

const Problem = () => {
  const { refusal, answer } = state.glance;
  const fault = slips(state.work.plan)[0] ?? (refusal && { path: pathOf(refusal.key ?? ""), message: refusal.message });
  if (!fault) return html`<div id="problem" role="alert" />`;
  const show = () => {
    if (!wide.matches) update({ tab: "household" });
    const key = looseKey(keyOf(fault.path));
    focusOn([...document.querySelectorAll("aside [id]")].find(({ id }) => looseKey(id) === key)?.id ?? "household");
  };
  return html`<div id="problem" role="alert"><p class="warning">
    ${fault.path.length > 0 && html`<b>${fullLabelOf(fault.path)}: </b>`}${plainly(fault.message, fault.path.slice(0, -1))}
    ${answer && " The answer shown does not have this change."} <button class="link" onClick=${show}>Show me</button>
  </p></div>`;
};

const Headline = () => {
  const { answer, stage, refusal } = state.glance;
  return html`<div id="headline" class=${`headline answer ${stage} ${refusal ? "stale" : ""}`} aria-busy=${stage !== "done"} aria-live="polite">
    <h1>${answer?.headline ?? "Will the money last?"}</h1>
    <p class="detail">${answer?.detail}</p>
    ${stage !== "done" && html`<p class="stage">${answer ? "Refining…" : "Working it out…"}</p>`}
  </div>`;
};

const App = () => {
  const [, setTurn] = useState(0);
  state.draw = () => setTurn((turn) => turn + 1);
  state.glance = useAnswer("page/glance", asked(), true);
  useEffect(remember, [state.work, state.risk, state.isMonthly]);
  const tabs = TABS.slice(wide.matches ? 1 : 0);
  const [tab, , Panel] = tabs.find(([id]) => id === state.tab) ?? tabs[0];
  return html`<${TopBar} />
    <main>
      <div class="verdict">
        <${Headline} />
        <${Problem} />
        <nav aria-label="Questions">${tabs.map(([id, name]) => html`<button key=${id} id=${`tab-${id}`} aria-current=${id === tab && "page"} onClick=${() => update({ tab: id, notice: "" })}>${name}</button>`)}</nav>
      </div>
      <div id="panel" tabindex="-1" hidden=${tab === "household"}><${Panel} /></div>
      <aside id="household" aria-label="Your household" tabindex="-1" hidden=${!wide.matches && tab !== "household"}>
        <${Household} />
        ${!wide.matches && html`<button class="main" onClick=${() => (update({ tab: "overview" }), scrollTo(0, 0))}>See the answers</button>`}
      </aside>
      <p class="note small-print">A model, not financial or tax advice. Your figures stay on this device. Returns from Robert Shiller and Aswath Damodaran; life tables from the US Social Security Administration and the UK’s Office for National Statistics.</p>
    </main>
    <div id="notice" role="status">${state.notice && html`<p>${state.notice}<button class="link" onClick=${() => update({ notice: "" })}>Close</button></p>`}</div>`;
};

const begin = async () => {
  Object.assign(language, await askNow("page/language", {}));
  await restore();
  document.body.replaceChildren();
  render(h(App, null), document.body);
  wide.onchange = () => update({});
  document.ondragover = (event) => void (event.dataTransfer?.types.includes("Files") && event.preventDefault());
  document.ondrop = (event) => {
    const file = event.dataTransfer?.files[0];
    if (file) event.preventDefault();
    if (file) openFile(file);
  };
  // In a box, these keys are the box's own.
  document.onkeydown = (/** @type {Json} */ { key, ctrlKey, metaKey, shiftKey, target }) => {
    if ((ctrlKey || metaKey) && key.toLowerCase() === "z" && target.type !== "text") (shiftKey ? redo : undo)();
  };
};

begin().catch((error) => (document.body.textContent = `Outlast could not start. ${plainly(error.message)}`));
