// Sends the plan to the server as it changes, and shows what comes back. Every figure and chart is
// the server's, which has already escaped any names in them.

import { Controls, useData } from "./controls.js";
import { KINDS, element, row } from "./fields.js";

/** A request this young is left to finish, in milliseconds, so that a drag still draws pictures. */
const PATIENCE = 300;
const byId = (id) => document.getElementById(id);
const results = byId("results");
const chartStyle = document.head.appendChild(element("style"));

const state = {
  /** The last plan that ran, and the changes to it that have not run yet, or cannot. */
  plan: {},
  changes: new Map(),
  rule: 0,
  mix: null,
  pinned: null,
  sources: [],
  /** What the page shows, and the question that it answers. */
  answer: null,
  asked: null,
  /** The request under way. No other may change the page. */
  flight: null,
  /** The search for safe spending that is under way. */
  search: null,
};

async function ask(path, body, signal) {
  const sent = body instanceof Blob ? body : JSON.stringify(body);
  const response = await fetch(`api/${path}`, { method: "POST", body: sent, signal }).catch(() => {
    throw new Error("the explorer does not answer; start `outlast serve` again");
  });
  const answer = await response.json();
  if (!response.ok) throw answer;
  return answer;
}

/** Gives a message a full stop, and a capital unless it opens with the name of a key or a file. */
const sentence = (text) => text.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase()).replace(/\.?$/, ".");

function tell(problem) {
  byId("problem").firstChild.textContent = problem;
  byId("undo").hidden = state.changes.size === 0;
  byId("problem").hidden = !problem;
}

/** Wraps a handler so that its failure is shown. */
const telling = (handler) => (event) => handler(event).catch((error) => tell(sentence(error.message)));

/** Runs the plan as it now stands. */
async function update() {
  const last = state.flight;
  if (last && !last.isReplaced && performance.now() - last.start < PATIENCE) {
    last.successor ??= setTimeout(update, last.start + PATIENCE + 1 - performance.now());
    return;
  }
  clearTimeout(last?.successor);
  last?.request.abort();
  const flight = (state.flight = { start: performance.now(), request: new AbortController() });
  const { plan, rule, mix, pinned } = state;
  const changes = [...state.changes];
  const question = { plan, changes, wraps: true, rule, mix, pinned, width: chartRoom() };
  results.ariaBusy = true;
  const { answer, error } = await ask("run", question, flight.request.signal).then(
    (answer) => ({ answer }),
    (error) => ({ error }),
  );
  if (state.flight !== flight) return;
  state.flight = null;
  if (answer) {
    // With more to come, they stay and are set again, in their order.
    if (!flight.successor) [state.plan, state.changes] = [answer.plan, new Map()];
    state.asked = { ...question, plan: answer.plan, changes: [] };
    show(answer, Boolean(flight.successor));
  } else if (!flight.successor) {
    showError(error, changes);
  }
  results.ariaBusy = Boolean(flight.successor);
  if (flight.successor) {
    clearTimeout(flight.successor);
    update();
  }
}

/** Charts reach a little past the text on each side. */
const chartRoom = () => results.clientWidth + 24;

function show(answer, isBehind) {
  state.answer = answer;
  const { content } = element("template", { innerHTML: answer.html });
  for (const figure of content.querySelectorAll("figure")) {
    // Two savings in each frame: the charts share one style, and those out of sight are not laid out.
    const style = figure.querySelector("style");
    style.remove();
    chartStyle.textContent ||= style.textContent;
    figure.style.containIntrinsicHeight = `${figure.querySelector("svg").getAttribute("height")}px`;
    const ariaLabel = `Save the chart ${figure.querySelector("title").textContent} as SVG`;
    figure.append(element("button", { className: "link", ariaLabel }, "Save SVG"));
  }
  results.replaceChildren(content);
  byId("summary").textContent = answer.headline;
  tell("");
  if (isBehind) return;
  controls.show(answer, state);
  controls.showError([]);
  remember();
}

function showError({ key, message }, changes) {
  const edited = changes.map(([key]) => key).reverse();
  if (state.answer) controls.showError([key, ...edited], sentence(message));
  const kept = state.answer ? " These results are for the last plan that worked." : "";
  tell(sentence(key ? `${key}: ${message}` : message) + kept);
}

function change(changes) {
  for (const [key, value] of changes) {
    if (key === "follow-rule") state.rule = value;
    else if (key === "follow-mix") state.mix = value;
    else if (key === "follow-safest") state.mix = value ? null : state.answer.followed.strategy.allocation;
    else {
      // A change to a whole list stands for the earlier ones inside it.
      const isInside = (other) => other === key || other.startsWith(`${key}[`) || other.startsWith(`${key}.`);
      [...state.changes.keys()].filter(isInside).forEach((other) => state.changes.delete(other));
      state.changes.set(key, value);
    }
  }
  forgetSearch();
  return update();
}

let replacements = 0;

/** Starts from another plan, as JSON or as the text of a file, if it runs. */
async function replace({ plan, rule = 0, mix = null }) {
  const turn = ++replacements;
  const answer = await ask("run", { plan, wraps: true, rule, mix, width: chartRoom() });
  if (turn !== replacements) return;
  if (state.flight) state.flight.isReplaced = true;
  forgetSearch();
  Object.assign(state, { plan: answer.plan, changes: new Map(), rule, mix });
  await update();
}

// The address. What follows its # is never sent anywhere.

let addressTimer;
function remember() {
  const { plan, rule, mix } = state;
  const address = `#${encodeURIComponent(JSON.stringify({ plan, rule, mix }))}`;
  // Browsers limit how often it may change.
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => history.replaceState(null, "", address), 100);
}

async function restore() {
  try {
    await replace(JSON.parse(decodeURIComponent(location.hash.slice(1))));
  } catch (error) {
    if (!state.answer) await update();
    clearTimeout(addressTimer);
    const reason = error instanceof SyntaxError || error instanceof URIError ? "it is cut short or damaged" : error.message;
    tell(`The plan in the address cannot be run: ${reason}. Another plan is shown.`);
  }
}

// Safe spending.

const risk = element("input", { type: "text", value: "5%" });
const safeButton = element("button", { type: "button", id: "find-safe" }, "Find the highest safe spending");
const safeMessage = element("p", { id: "safe-message", role: "status" });
const safe = row("risk", "Accepted risk", [risk]);
safe.node.append(safeButton, safeMessage);
safeButton.onclick = async () => {
  forgetSearch();
  const { signal } = (state.search = new AbortController());
  safe.showError();
  safeMessage.textContent = "Searching…";
  try {
    const found = await ask("safe-spending", { ...state.asked, risk: KINDS.percent.read(risk.value.trim()) }, signal);
    await change([found.change]);
    safeMessage.textContent = found.message;
  } catch (error) {
    if (signal.aborted) return;
    safeMessage.textContent = "";
    safe.showError(sentence(error.message));
  }
};

function forgetSearch() {
  state.search?.abort();
  safeMessage.textContent = "";
}

// Pinning, the ledger, and files.

function pin(pinned) {
  state.pinned = pinned;
  byId("unpin").hidden = !pinned;
  byId("pin").textContent = pinned ? "Pin this instead" : "Pin to compare";
  byId("pin").focus();
  update();
}

let ledgerRequest;
async function showLedger() {
  ledgerRequest?.abort();
  const { signal } = (ledgerRequest = new AbortController());
  const { periods, followed } = state.answer;
  const place = periods ? { start: byId("start").value } : { path: Math.max(0, Math.round(byId("path").value)) };
  try {
    const question = { ...state.asked, pinned: null, mix: followed.strategy.allocation, ...place };
    byId("ledger-years").innerHTML = (await ask("ledger", question, signal)).html;
  } catch (error) {
    if (!signal.aborted) byId("ledger-years").textContent = sentence(error.message);
  }
}

async function openLedger(year) {
  const { periods, starts, followed } = state.answer;
  [byId("start-choice").hidden, byId("path-choice").hidden] = [!periods, Boolean(periods)];
  byId("start").replaceChildren(...(starts ?? []).map((start) => element("option", {}, start)));
  const worst = followed.strategy.worst_starts[0];
  byId("start").value = year ?? (worst?.month ? `${worst.year}-${String(worst.month).padStart(2, "0")}` : worst?.year);
  await showLedger();
  byId("ledger").showModal();
}

function save(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

async function take(file) {
  if (!file) return;
  if (/\.(toml|json)$/i.test(file.name)) return replace({ plan: await file.text() });
  await ask(`files/${encodeURIComponent(file.name)}`, file);
  state.sources.push(file.name);
  controls.show(state.answer, state);
  controls.set("returns.data", file.name);
  await change(useData(file.name));
}

results.onclick = telling(async ({ target }) => {
  const [figure, key] = [target.closest("figure"), target.closest("[data-key]")?.dataset.key];
  if (figure && target.matches("button")) {
    const svg = figure.querySelector("svg").cloneNode(true);
    svg.appendChild(document.createElementNS(svg.namespaceURI, "style")).append(chartStyle.textContent);
    save(`${figure.dataset.name}.svg`, "image/svg+xml", new XMLSerializer().serializeToString(svg));
  } else if (key && figure.dataset.name === "start-years") {
    await openLedger(key);
  } else if (key) {
    const { strategies, rules } = state.answer;
    const place = strategies.findIndex(([label]) => label === key);
    await change([["follow-rule", Math.floor(place * rules.length / strategies.length)], ["follow-mix", strategies[place][1]]]);
  }
});
byId("skip").onclick = () => document.querySelector("main").focus();
byId("undo").onclick = () => {
  state.changes.clear();
  update();
};
byId("pin").onclick = () => pin(state.answer.followed);
byId("unpin").onclick = () => pin(null);
byId("open-ledger").onclick = telling(() => openLedger());
byId("close-ledger").onclick = () => byId("ledger").close();
byId("start").onchange = byId("path").onchange = showLedger;
byId("ledger").onsubmit = (event) => event.preventDefault();
byId("save-plan").onclick = telling(async () => save("plan.toml", "application/toml", (await ask("plan", state.asked)).text));
byId("save-report").onclick = telling(async () => save("plan.html", "text/html", (await ask("report", state.asked)).text));
byId("open").onclick = () => byId("file").click();
byId("file").onchange = telling(({ target }) => take(target.files[0]).finally(() => (target.value = "")));

document.ondragover = (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
};
document.ondragleave = ({ relatedTarget }) => relatedTarget || document.body.classList.remove("dropping");
document.ondrop = telling(async (event) => {
  document.body.classList.remove("dropping");
  if (event.dataTransfer.files.length) event.preventDefault();
  await take(event.dataTransfer.files[0]);
});
window.onhashchange = restore;
// Charts are laid out for the room that they have.
new ResizeObserver(() => state.asked && state.asked.width !== chartRoom() && update()).observe(results);

const controls = new Controls(byId("controls"), change, safe.node);
const start = await (await fetch("api/start")).json();
Object.assign(state, { plan: start.plan, sources: start.histories });
await (location.hash ? restore() : update());
