// The panel of controls. It is described anew from each answer, and rebuilt only if its shape changed.

import { chosen, element, stepped, ticked, typed } from "./fields.js";

const RULES = {
  fixed: "The same every year, after inflation.",
  elastic: "Follows part of each rise and fall in wealth.",
  guardrails: "Cuts or raises when the rate drifts too far (Guyton-Klinger).",
  ratchet: "Raises after good years, and never cuts (Kitces).",
  percent: "A share of what is left, each year.",
  vanguard: "A share of wealth, with each year's change held small.",
  clyatt: "A share of wealth, but never far below last year's.",
  endowment: "A blend of last year's and a share of wealth.",
  cape: "A share of wealth that is higher when stocks are cheap.",
  "one-over-n": "Wealth over the years that are left.",
  vpw: "Spreads wealth and its expected return over the years left.",
  "life-expectancy": "Wealth over life expectancy.",
  amortize: "The level that wealth and all future incomes can sustain.",
  hebeler: "Mostly last year's, and partly what vpw would draw.",
  sensible: "A low base, and a part of last year's gain.",
};
const MODELS = {
  history: "Replays every run of years as it happened.",
  bootstrap: "Draws years of history at random.",
  lognormal: "Random years from a lognormal distribution.",
  normal: "Random years from a normal distribution.",
  "student-t": "Random years, with more extremes.",
  regimes: "Random years, in long spells like those of history.",
  hierarchical: "Random years, around averages that are themselves uncertain.",
  autoregressive: "Random years that remember inflation and valuations.",
};
/** The parameters that are counts or multiples. The others are percentages. */
const COUNTS = ["upper", "lower", "final_years", "threshold", "every", "weight", "minimum_years", "offset", "years",
  "block", "mean_block", "dof", "strength", "year", "age", "bequest"];
const FILE_KEYS = ["country", "from", "to", "real", "units", "sheet", "columns", "deflator", "assets", "correlation"];

const listOf = (section) => [section ?? []].flat();
const named = (names) => names.map((name) => [name, name]);
const field = (kind) => (key, label, value, more) => ({ type: "typed", kind, key, label, value, ...more });
const [money, number, percent, text] = ["money", "number", "percent", "text"].map(field);
const choice = (key, label, value, options, hint) => ({ type: "chosen", key, label, value, options, hint });
const action = (key, label, value) => ({ type: "action", key, label, value });
const group = (title, ...fields) => ({ type: "group", title, fields: fields.flat(Infinity).filter(Boolean) });
const section = (title, isOpen, ...fields) => ({ ...group(title, fields), type: "section", isOpen });

/** The changes that make the plan use other data, without the settings of the last. */
export const useData = (name) => [...FILE_KEYS.map((key) => [`returns.${key}`, null]), ["returns.data", name]];

/** A field for each number of a table that has no control of its own. */
function parameters(prefix, table, known) {
  const others = Object.entries(table).filter(([key, value]) => !known.includes(key) && typeof value === "number");
  return others.map(([key, value]) => {
    const label = key[0].toUpperCase() + key.slice(1).replace("_", " ");
    return (COUNTS.includes(key) ? number : percent)(`${prefix}.${key}`, label, value);
  });
}

/** The fields of each item of a list, with a way to remove it. */
function items({ plan, filled }, name, title, least, fields) {
  const all = listOf(filled[name]);
  return all.map((item, place) => {
    const rest = listOf(plan[name]).filter((_, other) => other !== place);
    const remove = action(`remove-${name}-${place}`, "Remove", [[name, rest.length ? rest : null]]);
    const heading = all.length > 1 || least === 0 ? `${title} ${place + 1}` : "";
    return group(heading, fields(item, `${name}[${place + 1}]`, place), all.length > least && remove);
  });
}

function adding({ plan }, name, label, item, fallback) {
  return action(`add-${label}`, `+ ${label}`, [[name, [...listOf(plan[name] ?? fallback), item]]]);
}

function household(answer) {
  const { plan, filled } = answer;
  const age = filled.age ?? listOf(filled.people)[0].age;
  const people = listOf(plan.people);
  const newcomer = (sex) => ({ sex, born: new Date().getFullYear() - age, age });
  const mortal = (count) => [["years", null], ["until_age", null], ["age", null], ["people", [people[0] ?? newcomer("female"), people[1] ?? newcomer("male")].slice(0, count)]];
  const changes = [[["people", null], ["age", age]], mortal(1), mortal(2)];
  return section("Household", true,
    items(answer, "accounts", "Account", 1, (account, key) => money(`${key}.balance`, `Balance, ${account.kind}`, account.balance)),
    !filled.accounts && money("wealth", filled.saving || "age_now" in filled ? "Wealth today" : "Wealth", filled.wealth, { range: [50000, 5000000, 10000] }),
    { ...choice("people", "Plan for", people.length, [[0, "a fixed time"], [1, "one life"], [2, "a couple"]]), changes },
    "age_now" in filled && number("age_now", "Age today", filled.age_now),
    !people.length && ("until_age" in filled
      ? number("until_age", "Until age", filled.until_age, { range: [70, 110, 1] })
      : number("years", "Years", filled.years, { range: [5, 60, 1] })),
    !people.length && number("age", "Age at retirement", filled.age),
    items(answer, "people", "Person", 2, (person, key) => [
      "sex" in person && choice(`${key}.sex`, "Sex", person.sex, named(["female", "male"])),
      "until_age" in person && number(`${key}.until_age`, "Lives until", person.until_age),
      number(`${key}.born`, "Born", person.born),
      number(`${key}.age`, "Age at retirement", person.age, { range: [35, 90, 1] }),
    ]),
    filled.saving
      ? group("Before retirement",
        !("age_now" in filled) && number("saving.years", "Years of saving", filled.saving.years, { range: [1, 40, 1] }),
        money("saving.amount", "Saved a year", filled.saving.amount, { range: [0, 100000, 1000] }),
        action("remove-saving", "Remove", [["saving", null]]))
      : action("add-saving", "+ Years of saving first", [["saving", { years: "age_now" in filled ? null : 10, amount: 20000 }]]));
}

function spending(answer) {
  const wealth = answer.filled.wealth ?? answer.filled.accounts.reduce((sum, { balance }) => sum + balance, 0);
  const rule = (item, key) => {
    const switched = "rate" in item
      ? ["Use an amount", [[`${key}.amount`, Math.round(item.rate * wealth)]]]
      : ["Use a rate", [[`${key}.rate`, wealth ? `${Math.min(100, +(100 * item.amount / wealth).toFixed(2))}%` : "4%"]]];
    return [
      choice(`${key}.rule`, "Rule", item.rule, named(Object.keys(RULES)), RULES[item.rule]),
      "rate" in item && percent(`${key}.rate`, "Yearly rate", item.rate, { range: [1, 10, 0.05] }),
      "amount" in item && money(`${key}.amount`, "Amount a year", item.amount, { range: [0, 250000, 500] }),
      ["fixed", "elastic", "guardrails", "ratchet"].includes(item.rule) && action(`${key}-unit`, ...switched),
      section("Limits and details", false,
        money(`${key}.floor`, "Floor", item.floor, { placeholder: "none", hint: "An amount, or such as 75% of the first year's." }),
        money(`${key}.ceiling`, "Ceiling", item.ceiling, { placeholder: "none" }),
        parameters(key, item, ["rate", "amount", "floor", "ceiling"])),
    ];
  };
  return section("Spending", true,
    answer.rules.length > 1 && choice("follow-rule", "Show", answer.rule, answer.rules.map((_, place) => [place, `Rule ${place + 1}`])),
    items(answer, "spending", "Rule", 1, rule),
    { type: "safe" },
    adding(answer, "spending", "Another rule", { rule: "guardrails" }, {}));
}

function cashFlows(answer) {
  const span = (item, key) => {
    const usual = "first_year" in item || "last_year" in item ? "year" : "age";
    const end = (side, label, placeholder) => {
      const unit = ["age", "year"].find((unit) => `${side}_${unit}` in item) ?? usual;
      return number(`${key}.${side}_${unit}`, `${label} ${unit}`, item[`${side}_${unit}`], { placeholder });
    };
    return !("year" in item || "age" in item) && [end("first", "From", "the start"), end("last", "To", "the end")];
  };
  const flow = (item, key) => [
    money(`${key}.amount`, "Amount a year", item.amount, { range: [0, 100000, 500] }),
    span(item, key),
    parameters(key, item, ["amount", "person", "first_year", "last_year", "first_age", "last_age"]),
    { type: "ticked", key: `${key}.indexed`, label: "Rises with prices", value: item.indexed ?? true },
  ];
  const { filled } = answer;
  const age = filled.age ?? listOf(filled.people)[0].age;
  return section("Income and costs", Boolean(filled.income || filled.expense),
    items(answer, "income", "Income", 0, flow),
    items(answer, "expense", "Expense", 0, flow),
    adding(answer, "income", "Pension", { amount: 20000, first_age: Math.max(age, 67), taxed: filled.accounts ? true : null }),
    adding(answer, "expense", "Expense", { amount: 10000, first_year: 1, last_year: 5 }),
    percent("fee", "Yearly fee", filled.fee, { range: [0, 2, 0.05] }),
    typeof filled.tax === "number" && percent("tax", "Tax on withdrawals", filled.tax, { range: [0, 40, 1] }));
}

function allocation(answer, mix) {
  const names = [...new Set(answer.strategies.map(([, name]) => name))];
  const mixes = (item, key, place) => [
    item.stocks
      ? field("shares")(`${key}.stocks`, "Shares in stocks", listOf(answer.plan.allocation)[place]?.stocks ?? "0%..100%:10%")
      : { type: "note", label: item.name ?? item.rule ?? "policy" },
    parameters(key, item, []),
  ];
  return section("Allocation", true,
    names.length > 1 && [
      { type: "stepped", key: "follow-mix", label: "Mix (stocks/bonds)", names, value: answer.followed.strategy.allocation },
      { type: "ticked", key: "follow-safest", label: "Follow the safest mix", value: !names.includes(mix) },
    ],
    section("Mixes to compare", false,
      items(answer, "allocation", "Mixes", 1, mixes),
      adding(answer, "allocation", "Glide path", { rule: "glide", from: "30%", to: "70%", years: 15 }, {}),
      adding(answer, "allocation", "Age in bonds", { rule: "age-in-bonds" }, {})));
}

function returns({ filled }, sources) {
  const { returns, simulation } = filled;
  const names = [...new Set([...sources, returns.data ?? "us"])];
  const own = [{ name: "stocks", mean: "6%", sd: "18%" }, { name: "bonds", mean: "2%", sd: "8%" }];
  const asset = ({ name, mean, sd }, place) => [
    percent(`returns.assets[${place + 1}].mean`, `Real return of ${name}`, mean, { range: [-2, 12, 0.1] }),
    percent(`returns.assets[${place + 1}].sd`, `Volatility of ${name}`, sd, { range: [0, 35, 0.5] }),
  ];
  const isLuck = returns.model !== "history" || filled.people;
  return section("Returns", true,
    choice("returns.model", "Model", returns.model, named(Object.keys(MODELS)), MODELS[returns.model]),
    { ...choice("returns.data", "Data", returns.data, [...named(names), ...(returns.assets ? [[null, "my own figures"]] : [])]),
      changes: Object.fromEntries(names.map((name) => [name, useData(name)])) },
    returns.assets
      ? [returns.assets.map(asset), typeof returns.correlation === "number" && number("returns.correlation", "Correlation", returns.correlation)]
      : [
        number("returns.from", "From", returns.from),
        number("returns.to", "To", returns.to),
        percent("returns.shift.stocks", "Add to stock returns", returns.shift?.stocks ?? 0, { range: [-5, 2, 0.1] }),
        ["lognormal", "normal", "student-t"].includes(returns.model) &&
          action("own-assets", "Use my own figures", [...useData(null), ["returns.gaps", null], ["returns.assets", own]]),
      ],
    section("Details", false,
      parameters("returns", returns, ["from", "to", "correlation"]),
      returns.model === "history" && choice("returns.late_starts", "Late starts", returns.late_starts ?? "drop", [["wrap", "wrap round"], ["drop", "leave out"]]),
      isLuck && [money("simulation.paths", "Paths", simulation.paths), number("simulation.seed", "Seed", simulation.seed)],
      percent("metrics.shortfall", "Shortfall is a fall of", filled.metrics.shortfall)),
    section("How to read a file", false,
      text("returns.country", "Country", returns.country),
      text("returns.sheet", "Sheet", returns.sheet),
      choice("returns.real", "Its returns are", returns.real, [[null, "as it says"], [true, "after inflation"], [false, "before inflation"]]),
      choice("returns.units", "5% is written", returns.units, [[null, "as it says"], ["percent", "5"], ["fraction", "0.05"]]),
      choice("returns.gaps", "Missing years", returns.gaps ?? "refuse", [["refuse", "refuse"], ["flat", "no return"], ["skip", "skip"]])));
}

/** A key as errors name it, in which the first item of a list need not be numbered. */
const plain = (key) => key?.replaceAll("[1]", "");

export class Controls {
  #shape;
  #fields = new Map();
  #parts = new Map();
  #openSections = new Map();

  /** `change` takes a list of keys with their values. `safe` is the row that finds safe spending. */
  constructor(form, change, safe) {
    Object.assign(this, { form, change, safe });
    form.onsubmit = (event) => event.preventDefault();
  }

  /** Shows an answer's plan, with the mix that is followed and the data that can be chosen. */
  show(answer, { mix, sources }) {
    const sections = [household(answer), spending(answer), allocation(answer, mix), cashFlows(answer), returns(answer, sources)];
    const shape = JSON.stringify(sections, (key, value) => (["value", "changes", "isOpen"].includes(key) ? undefined : value));
    const focused = document.activeElement.id;
    if (shape !== this.#shape) {
      this.#shape = shape;
      this.#fields.clear();
      this.form.replaceChildren(...sections.map((part) => this.#build(part, "")));
    }
    const visit = (part) => {
      part.fields?.forEach(visit);
      this.#parts.set(part.key, part);
      this.set(part.key, part.value);
    };
    sections.forEach(visit);
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  }

  set(key, value) {
    this.#fields.get(plain(key))?.set(value);
  }

  /** Shows an error at the first of these keys that has a field, and clears any other. */
  showError(keys, message) {
    const place = keys.map((key) => this.#fields.get(plain(key))).find(Boolean);
    this.#fields.forEach((field) => field.showError(field === place ? message : undefined));
    // What a file leaves in doubt is answered there.
    if (keys[0] === "returns.data") document.getElementById("returns.country").closest("details").open = true;
  }

  #build(part, path) {
    const children = () => part.fields.map((child) => this.#build(child, `${path}/${part.title}`));
    switch (part.type) {
      case "section": {
        const name = `${path}/${part.title}`;
        const open = this.#openSections.get(name) ?? part.isOpen;
        const ontoggle = ({ target }) => this.#openSections.set(name, target.open);
        return element("details", { open, ontoggle }, element("summary", {}, part.title), children());
      }
      case "group":
        return element("fieldset", {}, part.title && element("legend", {}, part.title), children());
      case "note":
        return element("p", { className: "note" }, part.label);
      case "safe":
        return this.safe;
      case "action": {
        const onclick = () => this.change(this.#parts.get(part.key).value);
        return element("button", { type: "button", id: part.key, className: "link", onclick }, part.label);
      }
      default: {
        const change = (key, value) => this.change(this.#parts.get(key).changes?.[value] ?? [[key, value]]);
        const field = { typed, chosen, stepped, ticked }[part.type](part, change);
        this.#fields.set(plain(part.key), field);
        return field.node;
      }
    }
  }
}
