// The kinds of control. Each shows one key of the plan, and says when the user changes it.

/** An element with these properties and children. Text stays text. */
export function element(name, properties = {}, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children.flat().filter(Boolean));
  return made;
}

export const percent = (fraction) => `${+(fraction * 100).toFixed(6)}%`;

/** A number if the text is plainly one. Anything else goes to the server, which says what is wrong. */
function numberOrText(text) {
  const [, digits, unit] = /^[$€£]?(-?(?:[1-9]\d{0,2}(?:[,_ ]\d{3})+|\d*)(?:\.\d+)?)([km]?)$/i.exec(text) ?? [];
  if (!/\d/.test(digits)) return text;
  return Number(`${digits.replace(/[,_ ]/g, "")}e${{ "": 0, k: 3, m: 6 }[unit.toLowerCase()]}`);
}

/** How each kind of value is shown in a box, read from one, and placed on a slider. */
export const KINDS = {
  money: { show: (value) => value.toLocaleString("en-US"), read: numberOrText, scale: 1 },
  number: { show: String, read: numberOrText, scale: 1 },
  percent: {
    show: (value) => (typeof value === "number" ? percent(value) : value),
    read: (text) => (/^-?\d*\.?\d+$/.test(text) ? `${text}%` : text),
    scale: 100,
  },
  text: { show: String, read: String },
  shares: {
    show: (value) => [value].flat().map(KINDS.percent.show).join(", "),
    read: (text) => {
      const shares = text.split(",").map((share) => KINDS.percent.read(share.trim()));
      return shares.length > 1 ? shares : shares[0];
    },
  },
};

/** A label with its inputs, and a line below them for a hint or an error. */
export function row(id, label, inputs, hint = "") {
  const message = element("p", { id: `${id}-message` }, hint);
  inputs.forEach((input) => input.setAttribute("aria-describedby", message.id));
  inputs[0].id = id;
  const node = element("div", { className: "field" }, element("label", { htmlFor: id }, label), inputs, message);
  const showError = (error) => {
    message.textContent = error ?? hint;
    message.className = error ? "error" : "";
    inputs[0].setAttribute("aria-invalid", Boolean(error));
    let section = error && node.closest("details");
    for (; section; section = section.parentElement.closest("details")) section.open = true;
  };
  return { node, showError };
}

/** A box to type in, with a slider if there is a `range` of least, most and step. */
export function typed({ key, label, kind, range, hint, placeholder = "" }, change) {
  const { show, read, scale } = KINDS[kind];
  const box = element("input", { type: "text", placeholder, autocomplete: "off", spellcheck: false });
  box.classList.toggle("long", !scale);
  const send = () => change(key, box.value.trim() === "" ? null : read(box.value.trim()));
  // Half a number is not yet an error, so typing waits for a pause.
  let pause;
  box.oninput = () => {
    clearTimeout(pause);
    if (box.value.trim()) pause = setTimeout(send, 600);
  };
  box.onchange = () => {
    clearTimeout(pause);
    send();
  };
  const [min, max, step] = range ?? [];
  const slider = range && element("input", { type: "range", id: `${key}-slider`, min, max, step, ariaLabel: label });
  if (slider) {
    slider.oninput = () => {
      slider.ariaValueText = box.value = show(slider.value / scale);
      send();
    };
  }
  const set = (value) => {
    if (document.activeElement !== box) box.value = value === undefined ? "" : show(value);
    if (!slider) return;
    const place = typeof value === "string" ? parseFloat(value) : (value ?? 0) * scale;
    if (place > slider.max) slider.max = place;
    [slider.value, slider.ariaValueText] = [place, box.value];
  };
  return { ...row(key, label, slider ? [box, slider] : [box], hint), set };
}

/** A choice among `options`, each a value and its name. */
export function chosen({ key, label, options, hint }, change) {
  const select = element("select", {}, options.map(([, name]) => element("option", {}, name)));
  select.onchange = () => change(key, options[select.selectedIndex][0]);
  const set = (value = null) => (select.selectedIndex = options.findIndex(([other]) => other === value));
  return { ...row(key, label, [select], hint), set };
}

/** A slider along a list of names. */
export function stepped({ key, label, names }, change) {
  const shown = element("span");
  const slider = element("input", { type: "range", min: 0, max: names.length - 1 });
  const set = (name) => {
    slider.value = names.indexOf(name);
    slider.ariaValueText = shown.textContent = name;
  };
  slider.oninput = () => {
    set(names[slider.value]);
    change(key, names[slider.value]);
  };
  const field = row(key, label, [slider]);
  slider.before(shown);
  return { ...field, set };
}

export function ticked({ key, label }, change) {
  const box = element("input", { type: "checkbox", onchange: () => change(key, box.checked) });
  return { ...row(key, label, [box]), set: (value) => (box.checked = value) };
}
