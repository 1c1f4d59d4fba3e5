// The page's own charts: each year's money by its source, and risk against a decision.

import { chance, compact, rounded } from "./format.js";
import { html, useLayoutEffect, useRef, useState } from "./lib.js";
import { accountNames, currency, state } from "./state.js";

const MARGIN = { left: 46, right: 12, top: 22, bottom: 24 };

/** The room for a chart, in pixels, and the `ref` of the element that gives it. @returns {[number, object]} */
export const useWidth = () => {
  const [width, setWidth] = useState(0);
  const ref = useRef(/** @type {HTMLElement | null} */ (null));
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => contentRect.width && setWidth(Math.floor(contentRect.width)));
    if (ref.current) observer.observe(ref.current);
    setWidth(ref.current?.clientWidth ?? 0);
    return () => observer.disconnect();
  }, []);
  return [width, ref];
};

/** About `count` round values from `low` to `high`. @type {(low: number, high: number, count: number, least?: number) => number[]} */
const ticks = (low, high, count, least = 0) => {
  const rough = Math.max((high - low) / count, least) || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, place) => (first + place) * step);
};

/** @typedef {(value: number) => number} Scale */

/** @type {(width: number, height: number, low: number, high: number, top: number) => [Scale, Scale]} */
const scales = (width, height, low, high, top) => [
  (value) => MARGIN.left + ((value - low) / (high - low || 1)) * (width - MARGIN.left - MARGIN.right),
  (value) => height - MARGIN.bottom - (Math.min(value, top) / (top || 1)) * (height - MARGIN.top - MARGIN.bottom),
];

/** @type {(x: Scale, y: Scale, width: number, across: [number, string][], up: [number, string][]) => View} */
const axes = (x, y, width, across, up) => html`
  ${up.map(([value, text]) => html`<line class="grid" x1=${MARGIN.left} x2=${width - MARGIN.right} y1=${y(value)} y2=${y(value)} />
    <text x=${MARGIN.left - 6} y=${y(value) + 4} text-anchor="end">${text}</text>`)}
  ${across.map(([value, text]) => html`<text x=${Math.min(x(value), width - text.length * 3.6)} y=${y(0) + 17} text-anchor="middle">${text}</text>`)}`;

/** The item nearest to the pointer. @type {<T>(event: Json, items: T[], place: (item: T) => number) => T} */
const nearest = (event, items, place) => {
  const left = event.clientX - event.currentTarget.getBoundingClientRect().left;
  return items.reduce((best, item) => (Math.abs(place(item) - left) < Math.abs(place(best) - left) ? item : best));
};

/** From the bottom of the stack. @returns {[Source, string][]} */
const sources = () => {
  const names = accountNames();
  return [
    ["social_security", "Social Security"],
    ["other_income", "Pensions and income"],
    ["taxable", state.work.plan.accounts ? names.taxable : "Savings"],
    ["deferred", names.deferred],
    ["tax_free", names["tax-free"]],
  ];
};

/** @type {(amount: number) => string} */
export const roughMoney = (amount) => currency() + rounded(amount);

/** @type {(props: { title: string, own: Case, marks: Cases["marks"], top: number, age: number, onAge: (age: number) => void }) => View} */
const Stack = ({ title, own: { years, retires }, marks, top, age, onAge }) => {
  const [width, ref] = useWidth();
  const [first, last, height] = [years[0].age, years[years.length - 1].age, 220];
  const [x, y] = scales(width, height, first - 0.5, last + 0.5, top);
  const bar = Math.max(1, x(1) - x(0) - 1);
  const bars = sources().map(([source], place) => {
    const rectangles = years.map((year) => {
      const below = sources().slice(0, place).reduce((sum, [other]) => sum + year[other], 0);
      return `M${x(year.age) - bar / 2} ${y(below)}V${y(below + year[source])}h${bar}V${y(below)}z`;
    });
    return html`<path class=${source} d=${rectangles.join("")} />`;
  });
  const short = years.filter((year) => year.unpaid);
  const ending = short.length ? `runs short at ${short[0].age}` : `lasts to ${last}`;
  const across = ticks(first, last, width / 60, 1).map((own) => /** @type {[number, string]} */ ([own, String(own)]));
  const point = (/** @type {Json} */ event) => onAge(nearest(event, years, (year) => x(year.age)).age);
  return html`<figure ref=${ref}>
    <figcaption><b>${title}</b> <span class=${short.length ? "short" : ""}>${ending}</span>${retires && `, as if retiring in ${retires}`}</figcaption>
    ${width > 0 && html`<svg class="chart" width=${width} height=${height} role="img" onPointerMove=${point} onPointerDown=${point}
      aria-label=${`${title}: each year’s money by its source. The table below has the figures for each age.`}>
      <path class="unpaid" d=${short.map((year) => `M${x(year.age - 0.5)} ${y(0)}V${y(top)}H${x(year.age + 0.5)}V${y(0)}z`).join("")} />
      ${axes(x, y, width, across, ticks(0, top, 4).map((own) => [own, currency() + compact(own)]))}
      ${bars}
      <path class="spent" d=${`M${years.map((year) => `${x(year.age - 0.5)} ${y(year.spending)}H${x(year.age + 0.5)}`).join("L")}`} />
      ${marks.filter(([own]) => own >= first && own <= last).map(([own, text]) => html`<path class="mark" d=${`M${x(own) - 5} 8h10l-5 8z`}><title>${text}</title></path>`)}
      ${age >= first && age <= last && html`<line class="cursor" x1=${x(age)} x2=${x(age)} y1=${y(top)} y2=${y(0)} />`}
    </svg>`}
  </figure>`;
};

/** A typical and a bad case on one scale, with a read-out by age. @type {(props: { cases: Cases }) => View} */
export const Money = ({ cases: { typical, bad, marks } }) => {
  const [chosen, setChosen] = useState(0);
  const all = [...typical.years, ...bad.years];
  const [first, last] = [all[0].age, Math.max(...all.map((year) => year.age))];
  const age = Math.min(Math.max(chosen, first), last);
  const used = sources().filter(([source]) => all.some((year) => year[source] > 0.5));
  const total = (/** @type {Year} */ year) => used.reduce((sum, [source]) => sum + year[source], 0);
  // One windfall, or a late required distribution, must not flatten all the other years.
  const spent = Math.max(...all.map((year) => year.spending));
  const top = 1.05 * Math.max(spent, Math.min(Math.max(...all.map(total)), 2.5 * spent || Infinity), 1);
  /** @type {[Exclude<keyof Year, "unpaid">, string][]} */
  const rows = [...used, ["tax", "Less tax"], ["spending", "Spending"], ["wealth", "Savings left"]];
  const cell = (/** @type {Case} */ { years }, /** @type {(typeof rows)[0][0]} */ key) => {
    const year = years.find((own) => own.age === age);
    return html`<td class="number">${year ? roughMoney(year[key]) : ""}</td>`;
  };
  const stack = { marks, top, age, onAge: setChosen };
  return html`<div class="pair">
      <${Stack} title="A typical case" own=${typical} ...${stack} />
      <${Stack} title="A bad case, 1 in 20," own=${bad} ...${stack} />
    </div>
    <div class="readout">
      <div>
        <label>Your age: <b>${age}</b><input type="range" min=${first} max=${last} value=${age}
          onInput=${(/** @type {Json} */ event) => setChosen(Number(event.target.value))} /></label>
        <p class="note">Each year’s money, in today’s prices, if you live to the end. What is above the line goes to tax and other costs, or is saved.</p>
        ${marks.map(([own, text]) => html`<p class="note">▼ ${text}, when you are ${own}</p>`)}
      </div>
      <table>
        <thead><tr><th>At ${age}</th><th class="number">Typical</th><th class="number">Bad</th></tr></thead>
        <tbody>${rows.map(([key, name]) => html`<tr><th scope="row"><i class=${`swatch ${key}`} />${name}</th>${cell(typical, key)}${cell(bad, key)}</tr>`)}</tbody>
      </table>
    </div>`;
};

/** Risk against a decision. It is a slider over its points. @type {(props: { curve: Curved, name: string, write: (x: number) => string, chosen: Point, onChoose: (x: number) => void }) => View} */
export const Curve = ({ curve: { points, found, own }, name, write, chosen, onChoose }) => {
  const [width, ref] = useWidth();
  const [low, high, height] = [points[0].x, points[points.length - 1].x, 260];
  const top = Math.min(1, 1.1 * Math.max(2 * state.risk, ...points.map((point) => point.failure_rate)));
  const [x, y] = scales(width, height, low - (high - low) / 40, high + (high - low) / 40, top);
  const place = points.indexOf(chosen);
  const press = (/** @type {KeyboardEvent} */ event) => {
    const next = { ArrowLeft: place - 1, ArrowDown: place - 1, ArrowRight: place + 1, ArrowUp: place + 1, Home: 0, End: points.length - 1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    onChoose((points[next] ?? chosen).x);
  };
  // Labels go to the side on which the curve is low.
  const side = points[0].failure_rate < points[points.length - 1].failure_rate ? -1 : 1;
  const label = (/** @type {Point} */ point, /** @type {string} */ text, /** @type {number} */ rise) =>
    html`<text class="named" x=${Math.min(Math.max(x(point.x) + side * 30, MARGIN.left + 30), width - 40)} y=${Math.max(12, y(point.failure_rate) - rise)} text-anchor="middle">${text}</text>`;
  const [best, planned] = [found, own].map((value) => points.find((point) => point.x === value));
  const across = ticks(low, high, width / 70, high > 1 ? 1 : 0).map((own) => /** @type {[number, string]} */ ([own, write(own)]));
  return html`<figure ref=${ref} id="curve" role="slider" tabindex="0" aria-label=${name} aria-valuemin=${low} aria-valuemax=${high}
    aria-valuenow=${chosen.x} aria-valuetext=${chosen.text} onKeyDown=${press}>
    ${width > 0 && html`<svg class="chart curve" width=${width} height=${height} aria-hidden="true"
      onClick=${(/** @type {Json} */ event) => onChoose(nearest(event, points, (point) => x(point.x)).x)}>
      <rect class="safe" x=${MARGIN.left} width=${width - MARGIN.left - MARGIN.right} y=${y(state.risk)} height=${y(0) - y(state.risk)} />
      ${axes(x, y, width, across, ticks(0, top, 5, 0.01).map((own) => [own, chance(own)]))}
      <line class="cursor" x1=${x(chosen.x)} x2=${x(chosen.x)} y1=${y(top)} y2=${y(0)} />
      <path class="risk" d=${`M${points.map((point) => `${x(point.x)} ${y(point.failure_rate)}`).join("L")}`} />
      ${points.map((point) => html`<circle class=${point.failure_rate > state.risk ? "over" : "within"} cx=${x(point.x)} cy=${y(point.failure_rate)} r=${point === chosen ? 7 : 4} />`)}
      ${best && label(best, best === planned ? "Your plan" : "The answer", 14)}
      ${planned && planned !== best && label(planned, "Your plan", best && Math.abs(x(best.x) - x(planned.x)) < 80 ? 32 : 14)}
    </svg>`}
  </figure>`;
};
