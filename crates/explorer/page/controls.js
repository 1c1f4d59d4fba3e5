// The controls that edit one value of the plan, whatever its key.

import { UNITS } from "./format.js";
import { html, useState } from "./lib.js";
import { edited, valueAt, withValue } from "./plan.js";
import { keyOf, labelOf, plainly } from "./schema.js";
import { commit, currency, state } from "./state.js";

/** @type {(path: Path, value: Json, gesture?: string) => void} */
export const setValue = (path, value, gesture) => commit({ plan: edited(state.work.plan, path, value) }, gesture);

/** The engine leaves out the place in a list of one. @type {(key: string) => string} */
export const looseKey = (key) => key.replaceAll("[1]", "");

/** Moves the focus once the page has been drawn. @type {(id: string) => void} */
export const focusOn = (id) => void setTimeout(() => document.getElementById(id)?.focus());

/** @type {(path: Path) => { text: string, message: string } | undefined} */
const slipAt = (path) => valueAt(state.work.plan, [...path.slice(0, -1), "_typed", ...path.slice(-1)]);

/** @type {(path: Path) => string | undefined} */
const faultAt = (path) => {
  const { key, message } = state.glance.refusal ?? {};
  return slipAt(path)?.message ?? (key && looseKey(key) === looseKey(keyOf(path)) ? message : undefined);
};

/** What ties a control to its label and its message. @type {(path: Path) => object} */
const ties = (path) => ({ id: keyOf(path), "aria-invalid": Boolean(faultAt(path)), "aria-describedby": `${keyOf(path)}-message` });

/** @type {(props: { path: Path, label?: string, help?: string, isWide?: boolean, children: View }) => View} */
const Row = ({ path, label, help, isWide, children }) => {
  const fault = faultAt(path);
  const text = fault ?? help;
  return html`<div class=${`field ${isWide || help ? "whole" : ""}`}>
    <label for=${keyOf(path)}>${label ?? labelOf(path)}</label>
    ${children}
    <p id=${`${keyOf(path)}-message`} class=${fault ? "fault" : "help"}>${text && plainly(text, path.slice(0, -1))}</p>
  </div>`;
};

/**
 * A box to type in. Text that cannot be read stays in it, and the plan keeps the last value that could.
 * @param {object} props
 * @param {Path} props.path
 * @param {string} props.unit
 * @param {string} [props.label]
 * @param {string} [props.help]
 * @param {Json} [props.usual] What an empty box means.
 * @param {boolean} [props.isRequired]
 * @param {boolean} [props.isWide]
 * @param {string} [props.keyboard]
 * @param {(value: number) => number} [props.turn] Turns the plan's value into the box's, and back.
 * @param {View} [props.children]
 */
export const Box = ({ path, unit, usual, isRequired, turn, keyboard = UNITS[unit].keyboard, children, ...row }) => {
  const [typing, setTyping] = useState(/** @type {string | null} */ (null));
  const { read, write } = UNITS[unit];
  const value = valueAt(state.work.plan, path) ?? (isRequired ? usual : undefined);
  const finish = (/** @type {string} */ text) => {
    setTyping(null);
    try {
      if (!text && isRequired) throw new Error("this box needs a value; type one, or press Undo");
      setValue(path, text ? (turn?.(read(text)) ?? read(text)) : undefined);
    } catch (error) {
      const slip = { text, message: /** @type {Error} */ (error).message };
      commit({ plan: withValue(state.work.plan, [...path.slice(0, -1), "_typed", ...path.slice(-1)], slip) });
    }
  };
  const sign = ["money", "monthly"].includes(unit) && currency();
  return html`<${Row} path=${path} ...${row}>
    <div class="box">
      ${sign && html`<span aria-hidden="true">${sign}</span>`}
      <input ...${ties(path)} type="text" inputmode=${keyboard} autocomplete="off" maxlength="1000"
        value=${typing ?? slipAt(path)?.text ?? (value === undefined ? "" : write(turn?.(value) ?? value))}
        placeholder=${usual === undefined ? "" : write(usual)}
        onInput=${(/** @type {Json} */ event) => setTyping(event.target.value)}
        onChange=${(/** @type {Json} */ event) => finish(event.target.value.trim())}
        onBlur=${() => setTyping(null)} />
    </div>
    ${children}
  <//>`;
};

/** @type {(props: { options: [Json, string][], value: Json, onChoose: (value: Json) => void }) => View} */
export const Select = ({ options, value, onChoose, ...rest }) => {
  const all = options.some(([own]) => own === value) ? options : [...options, [value, String(value ?? "")]];
  return html`<select ...${rest} value=${all.findIndex(([own]) => own === value)}
    onChange=${(/** @type {Json} */ event) => onChoose(all[event.target.value][0])}>
    ${all.map(([, name], place) => html`<option value=${place}>${name}</option>`)}
  </select>`;
};

/** @type {(props: { path: Path, options: [Json, string][], value?: Json, usual?: Json, onChoose?: (value: Json) => void }) => View} */
export const Menu = ({ path, options, usual, value = valueAt(state.work.plan, path) ?? usual, onChoose, ...row }) =>
  html`<${Row} path=${path} ...${row}>
    <${Select} ...${ties(path)} options=${options} value=${value} onChoose=${onChoose ?? ((/** @type {Json} */ own) => setValue(path, own))} />
  <//>`;

/** Its range is set when a drag begins, so that it does not move under the thumb. @type {(props: { path: Path, value: number, range: number[], store?: (value: number) => Json }) => View} */
export const Slider = ({ path, value, range, store = (own) => own }) => {
  const id = `${keyOf(path)}-slider`;
  const [held, setHeld] = useState(/** @type {number[] | null} */ (null));
  const [min, max, step] = held ?? range;
  const slide = (/** @type {Json} */ event) => {
    setHeld([min, max, step]);
    setValue(path, store(Number(event.target.value)), id);
  };
  return html`<input id=${id} type="range" aria-label=${`${labelOf(path)}, slider`} min=${min} max=${max} step=${step} value=${value}
    onInput=${slide} onBlur=${() => setHeld(null)} onPointerUp=${() => (state.gesture = "")} />`;
};
