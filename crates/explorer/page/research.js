// Every mix by the papers' metrics, one case year by year, and the plan's text.

import { useWidth } from "./charts.js";
import { Select } from "./controls.js";
import { useAnswer } from "./engine.js";
import { download } from "./files.js";
import { inPoints } from "./format.js";
import { html, useLayoutEffect, useRef, useState } from "./lib.js";
import { Answer } from "./parts.js";
import { hasOneMix } from "./plan.js";
import { asked, state } from "./state.js";

const GLOSSARY = [
  ["Failure rate", "The share of cases in which the money runs short."],
  ["Years short", "In the cases that fail, the years that go unpaid."],
  ["Coverage ratio", "The years that the money would pay for, over the years needed. Below 1 is a failure."],
  ["Utility", "The average coverage, with each failure counted ten times over. Only the order matters: higher is better, and it can be negative."],
  ["Shortfall probability", "The chance that savings ever fall to half of what they were at retirement. That is a fright, and need not be a failure."],
  ["Risk-adjusted ratios", "The years that the money lasts, over how much that varies. The downside form counts only variation that falls short."],
  ["Bequest", "What is left at the end, in today’s prices."],
  ["Path", "One case: a run of markets, with a length of life."],
];

/** Markup from the engine, which has escaped every name in it. @type {(props: { markup: string, onPick?: (name: string, key: string) => void }) => View} */
const Printed = ({ markup, onPick }) => {
  const ref = useRef(/** @type {HTMLElement | null} */ (null));
  useLayoutEffect(() => {
    const root = /** @type {HTMLElement} */ (ref.current);
    root.innerHTML = markup;
    // The page has its own headline.
    for (const heading of root.querySelectorAll("h1")) heading.replaceWith(Object.assign(document.createElement("h2"), { textContent: heading.textContent }));
    for (const figure of root.querySelectorAll("figure")) {
      const svg = /** @type {SVGElement} */ (figure.querySelector("svg"));
      const onclick = () => download(`${figure.dataset.name}.svg`, "image/svg+xml", new XMLSerializer().serializeToString(svg));
      const ariaLabel = `Save SVG of ${svg.querySelector("title")?.textContent}`;
      figure.append(Object.assign(document.createElement("button"), { className: "link", textContent: "Save SVG", ariaLabel, onclick }));
    }
  }, [markup]);
  const pick = (/** @type {Json} */ { target }) => {
    const key = target.closest("[data-key]")?.dataset.key;
    if (key) onPick?.(target.closest("figure").dataset.name, key);
  };
  return html`<div class="report" ref=${ref} onClick=${pick} />`;
};

/** @type {(props: { question: object, starts: string[] | null, start: string, onStart: (start: string) => void }) => View} */
const Ledger = ({ question, starts, start, onStart }) => {
  const [path, setPath] = useState(1);
  const own = starts?.includes(start) ? start : starts?.[0];
  const reply = useAnswer("ledger", { ...question, ...(own ? { start: own } : { path }) });
  return html`${starts ? html`<label class="inline">Starting in <${Select} id="start" options=${starts.map((name) => [name, name])} value=${own} onChoose=${onStart} /></label>`
      : html`<label class="inline">Case number <input id="path" type="number" inputmode="numeric" min="1" value=${path}
        onInput=${(/** @type {Json} */ event) => event.target.value && setPath(Math.max(1, Math.round(event.target.value)))} /></label>`}
    <${Answer} id="ledger" reply=${reply.stage === "rough" ? { stage: "waiting" } : reply}>${(/** @type {Json} */ answer) => html`<${Printed} markup=${answer.html} />`}<//>`;
};

/** @type {(props: { width: number }) => View} */
const Scores = ({ width }) => {
  const [[start, isOpen], setLedger] = useState(["", false]);
  const [picked, setPicked] = useState(/** @type {object} */ ({}));
  const { plan } = state.work;
  // Beside the household's one mix go the eleven that the papers compare.
  const own = hasOneMix(plan) && !plan.allocation[0].name ? [inPoints(plan.allocation[0].stocks)] : [];
  const shares = [...new Set([0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100, ...own])].sort((a, b) => a - b);
  const changes = own.length ? [["allocation.stocks", shares.map((share) => `${share}%`)]] : [];
  const mixes = state.glance.answer?.mixes ?? [];
  const question = { ...asked(), changes, mix: mixes.find((name) => name === state.work.mix) ?? mixes[0], ...picked };
  const reply = /** @type {Reply<Json>} */ (useAnswer("run", { ...question, width: width + 24 }));
  const pick = (/** @type {string} */ chart, /** @type {string} */ key) => {
    const { strategies, rules } = reply.answer;
    const place = strategies.findIndex((/** @type {string[]} */ [label]) => label === key);
    if (place >= 0) setPicked({ rule: Math.floor((place * rules.length) / strategies.length), mix: strategies[place][1] });
    if (chart !== "start-years") return;
    setLedger([key, true]);
    document.getElementById("ledger-fold")?.scrollIntoView();
  };
  return html`<details id="ledger-fold" class="fold" open=${isOpen} onToggle=${(/** @type {Json} */ event) => setLedger([start, event.target.open])}>
      <summary>One case, year by year</summary>
      ${isOpen && html`<${Ledger} question=${question} starts=${reply.answer?.periods ? reply.answer.starts : null} start=${start} onStart=${(/** @type {string} */ name) => setLedger([name, true])} />`}
    </details>
    <${Answer} id="research" reply=${reply}>${(/** @type {Json} */ answer) => html`<${Printed} markup=${answer.html} onPick=${pick} />`}<//>`;
};

export const Research = () => {
  const [width, ref] = useWidth();
  return html`<div ref=${ref}>
    <details class="fold report"><summary>What the words mean</summary><dl>${GLOSSARY.map(([word, meaning]) => html`<dt>${word}</dt><dd>${meaning}</dd>`)}</dl></details>
    ${width > 0 && html`<${Scores} width=${width} />`}
  </div>`;
};
