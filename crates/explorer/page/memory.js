// The plan in the address, which is never sent anywhere, and the work in the browser's own storage.

import { askNow, isServed } from "./engine.js";
import { drafted } from "./plan.js";
import { language, plainly } from "./schema.js";
import { asked, commit, state, update } from "./state.js";

const STORE = "outlast-1";
/** A hundred times a real household's. */
const MOST_LINK_LENGTH = 200000;
const MOST_EARLIER_PLANS = 3;
const EARLIER = "Before opening another plan";

/** @type {(choice: Choice) => string} */
const fragmentOf = (choice) => `#${encodeURIComponent(JSON.stringify(asked(choice)))}`;

export const linkToPlan = () => location.href.split("#")[0] + fragmentOf(state.work);

/** A plan as JSON or as a file's text, in the form that the page edits. @type {(question: object) => Promise<Choice>} */
export const opened = async (question) => {
  const { plan, rule, mix } = await askNow("page/open", question);
  return { plan: drafted(plan), rule, mix };
};

/** @returns {Promise<Choice>} */
const linked = async () => {
  if (location.hash.length > MOST_LINK_LENGTH) throw new Error("it is far too large for a link; open it as a file, or with the command line");
  try {
    const { plan, rule, mix } = JSON.parse(decodeURIComponent(location.hash.slice(1)));
    return opened({ plan: plan.valueOf(), rule: rule ?? 0, mix: mix ?? null });
  } catch {
    throw new Error("it is cut short or damaged");
  }
};

/** @type {(error: Json) => undefined} */
const refuseLink = ({ key, message }) =>
  void update({ notice: `The plan in the link cannot be opened, so another is shown. ${plainly(key ? `\`${key}\`: ${message}` : message)}` });

/** @returns {{ work: Work, risk: number, isMonthly: boolean } | undefined} */
const stored = () => {
  try {
    const kept = JSON.parse(localStorage.getItem(STORE) ?? "");
    return kept.work.plan && Array.isArray(kept.work.scenarios) ? kept : undefined;
  } catch {
    return undefined;
  }
};

/** Work that a link or the command line displaces becomes a scenario. @type {(work: Work, choice: Choice) => Work} */
const displaced = ({ scenarios, ...last }, choice) => {
  const isKnown = [...language.examples.map(({ plan }) => ({ plan: drafted(plan), rule: 0, mix: last.mix })), ...scenarios].some((own) => fragmentOf(own) === fragmentOf(last));
  const all = isKnown ? scenarios : [...scenarios, { ...last, name: EARLIER }];
  const oldest = all.filter(({ name }) => name === EARLIER).slice(0, -MOST_EARLIER_PLANS);
  return { ...choice, scenarios: all.filter((own) => !oldest.includes(own)) };
};

/** Starts from the link, or else the server's plan, the last visit's work or the first example. */
export const restore = async () => {
  const kept = stored();
  const isKept = kept && location.hash === fragmentOf(kept.work);
  let choice = location.hash && !isKept ? await linked().catch(refuseLink) : undefined;
  const served = isServed && !choice && !isKept ? (await (await fetch("api/start")).json()).plan : {};
  if (Object.keys(served).length) choice = await opened({ plan: served, wraps: true });
  const work = kept?.work ?? { plan: drafted(language.examples[0].plan), rule: 0, mix: null, scenarios: [] };
  Object.assign(state, kept, { work: choice ? displaced(work, choice) : work, tab: choice || kept ? "overview" : "household" });
  onhashchange = () => linked().then(commit, refuseLink);
};

let timer = 0;

export const remember = () => {
  const { work, risk, isMonthly } = state;
  try {
    localStorage.setItem(STORE, JSON.stringify({ work, risk, isMonthly }));
  } catch {
    // Storage is full or switched off. The address still holds the plan.
  }
  // Browsers limit how often the address may change.
  clearTimeout(timer);
  const fragment = fragmentOf(work);
  timer = setTimeout(() => history.replaceState(null, "", fragment.length > MOST_LINK_LENGTH ? location.pathname : fragment), 100);
};
