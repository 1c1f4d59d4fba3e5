// The household: a short form, with every other key folded away beside the part that it belongs to.

import { Box, Menu, Select, Slider, setValue } from "./controls.js";
import { Field, Fields, Fold, Items, More } from "./fields.js";
import { html } from "./lib.js";
import { applies, hasOneMix, ownRule, thisYear, valueAt, withAccount, withCountry, withPeople, withValue } from "./plan.js";
import { commit, country, state, update } from "./state.js";

/** The plan's keys that the parts below take care of. */
const IN_FORM = ["age_now", "age", "years", "wealth", "fee", "tax", "accounts", "people", "saving", "spending", "income", "expense", "allocation"];

/** @type {(path: Path, names: string[]) => View} */
const fieldsAt = (path, names) => names.map((name) => html`<${Field} key=${name} path=${[...path, name]} />`);

const isSaving = () => {
  const { plan } = state.work;
  return plan.age_now < ((plan.people?.[0] ?? plan).age ?? 65);
};

/** @type {(props: { place: number }) => View} */
const Person = ({ place }) => {
  const { plan } = state.work;
  const path = ["people", place];
  const claim = [...path, "social_security"];
  const hasClaim = country() === "us" || valueAt(plan, claim);
  const shown = ["sex", "social_security", ...(place ? [plan.age_now ? "born" : "age"] : plan.age_now ? ["age", "born"] : ["age"])];
  const benefit = valueAt(plan, [...claim, "receiving"]) === undefined ? "benefit" : "receiving";
  const partnerAge = plan.age_now
    ? html`<${Box} path=${[...path, "born"]} unit="whole" label="Partner’s age today" isRequired turn=${(/** @type {number} */ own) => thisYear(plan) - own} />`
    : html`<${Field} path=${[...path, "age"]} label="Partner’s age at retirement" />`;
  return html`<div class=${place ? "partner" : ""}>
    <div class=${place ? "fields" : "fields three"}>
      ${place ? partnerAge : html`<${Ages} path=${[...path, "age"]} />`}
      <${Field} path=${[...path, "sex"]} label=${place ? "Partner’s sex" : "Sex"} />
    </div>
    ${hasClaim && html`<div class="fields">
      <${Field} path=${[...claim, benefit]} label=${benefit === "benefit" ? "Social Security a year" : undefined} />
      <${Field} path=${[...claim, "claim_age"]} usual=${benefit === "benefit" ? 67 : undefined} label=${benefit === "benefit" ? "Claim at" : "Claimed at"} />
      ${!place && benefit === "benefit" && html`<p class="help">As a statement gives it for full retirement age, times 12. If it is being paid already, see below.</p>`}
    </div>`}
    <${More} path=${path} except=${shown} title=${place ? "More about your partner" : "More about you"}>
      ${hasClaim && html`<div class="fields"><${Field} path=${[...claim, benefit === "benefit" ? "receiving" : "benefit"]} isExplained /></div>`}
    <//>
  </div>`;
};

/** @type {(props: { path: Path }) => View} */
const Ages = ({ path }) => html`<${Field} path=${["age_now"]} isRequired=${Boolean(country())} />
  <${Field} path=${path} label="Retire at" usual=${65} isRequired />`;

const People = () => {
  const { plan } = state.work;
  const count = plan.people?.length ?? 0;
  const counts = [[1, "Just me"], [2, "A couple"], ...(country() ? [] : [[0, "Fixed years"]])];
  return html`<fieldset>
    <legend>You</legend>
    <div class="fields">
      <${Menu} path=${["tax", "system"]} options=${[["us", "United States"], ["uk", "United Kingdom"], [undefined, "Elsewhere"]]}
        onChoose=${(/** @type {string=} */ system) => commit({ plan: withCountry(state.work.plan, system) })} />
      <${Menu} path=${["people"]} label="Who" options=${counts} value=${count}
        onChoose=${(/** @type {number} */ own) => commit({ plan: withPeople(state.work.plan, own) })} />
      ${!count && html`<${Ages} path=${["age"]} /><${Field} path=${["years"]} />`}
    </div>
    ${plan.people?.map((/** @type {Json} */ _, /** @type {number} */ place) => html`<${Person} place=${place} />`)}
  </fieldset>`;
};

const Savings = () => {
  const { plan } = state.work;
  const account = (/** @type {Path} */ path) => {
    const shown = ["kind", "balance"];
    if (plan.people?.length === 2 && valueAt(plan, [...path, "kind"]) !== "taxable") shown.push("person");
    if (isSaving() || valueAt(plan, [...path, "saving"])) shown.push("saving");
    return html`<div class="fields">${fieldsAt(path, shown)}</div><${More} path=${path} except=${shown} />`;
  };
  const pot = !plan.accounts && (isSaving() || plan.saving) ? ["amount"] : [];
  return html`<fieldset>
    <legend>Savings</legend>
    <div class="fields"><${Field} path=${["wealth"]} isRequired />${fieldsAt(["saving"], pot)}</div>
    <${Items} path=${["accounts"]} noun="an account" least=${1} item=${account} onAdd=${() => commit({ plan: withAccount(state.work.plan) })} />
    <${More} path=${["saving"]} except=${pot} title="More about the years of saving" />
  </fieldset>`;
};

/** A slider for an amount that reaches about twice as far. @type {(amount: number) => number[]} */
const rangeAround = (amount) => {
  const step = 10 ** Math.max(1, Math.floor(Math.log10(amount || 50000)) - 1) / 2;
  return [0, Math.ceil((amount || 50000) / (10 * step)) * 20 * step, step];
};

/** A share of the plan, as a percentage. @type {(value: Json) => number} */
const points = (value) => (typeof value === "number" ? value * 100 : parseFloat(value));

const Spending = () => {
  const { plan } = state.work;
  const path = ["spending", ownRule(state.work)];
  const own = valueAt(plan, path) ?? {};
  const [amount, rate] = [[...path, "amount"], [...path, "rate"]];
  const isAmount = applies(plan, amount) && own.rate === undefined;
  const isFlexible = (own.rule ?? "fixed") !== "fixed";
  const shown = ["rule", isAmount ? "amount" : "rate", ...(isFlexible ? ["floor"] : [])];
  const rules = state.glance.answer?.rules ?? [];
  return html`<fieldset>
    <legend>Spending in retirement</legend>
    <div class="fields">
      ${rules.length > 1 && html`<${Menu} path=${["rule"]} label="The strategy that you follow" isWide value=${state.work.rule < rules.length ? state.work.rule : 0}
        options=${rules.map((name, place) => [place, name])} onChoose=${(/** @type {number} */ rule) => commit({ rule })} />`}
      ${isAmount && html`<${Box} path=${amount} unit=${state.isMonthly ? "monthly" : "money"} isRequired=${own.amount !== undefined}
          help=${own.amount === undefined ? "Left empty, it is 4% of your savings a year." : undefined} />
        <label class="field">Every<${Select} id="period" options=${[[false, "Year"], [true, "Month"]]} value=${state.isMonthly}
          onChoose=${(/** @type {boolean} */ isMonthly) => update({ isMonthly })} /></label>
        ${own.amount !== undefined && html`<${Slider} path=${amount} value=${own.amount} range=${rangeAround(own.amount)} />`}`}
      ${!isAmount && applies(plan, rate) && html`<${Field} path=${rate} isWide usual=${own.rule === "sensible" ? "3%" : "4%"} />
        <${Slider} path=${rate} value=${points(own.rate ?? "4%")} range=${[0, 10, 0.05]} store=${(/** @type {number} */ value) => `${value}%`} />`}
      <${Field} path=${[...path, "rule"]} isWide />
      ${isFlexible && html`<${Field} path=${[...path, "floor"]} isWide />`}
    </div>
    <${More} path=${path} except=${shown} title="More about spending">
      <button class="link" onClick=${() => commit({ plan: withValue(plan, ["spending"], [...(plan.spending ?? [{}]), { rule: "percent" }]) })}>+ Add a rule to compare</button>
      ${plan.spending?.length > 1 && html`<button class="link" onClick=${() => setValue(path, undefined)}>Remove this rule</button>`}
    <//>
  </fieldset>`;
};

const Flows = () => {
  const { plan } = state.work;
  const flow = (/** @type {Path} */ path) => {
    const own = valueAt(plan, path);
    const shown = ["name", "amount", "first_age", ...(path[0] === "income" ? ["indexed"] : ["last_age"])];
    if (path[0] === "income" && plan.accounts) shown.push("taxed");
    if (plan.people?.length === 2) shown.push("person", ...(own.person ? ["survivor_share"] : []));
    return html`<div class="fields">${fieldsAt(path, shown)}</div><${More} path=${path} except=${shown} />`;
  };
  const pension = { amount: 0, ...(plan.people && { person: 1 }), ...(plan.accounts && { taxed: true }) };
  const isFirstInUk = country() === "uk" && !plan.income;
  return html`<fieldset>
      <legend>Pensions and other income</legend>
      <${Items} path=${["income"]} noun="a pension or income" item=${flow}
        onAdd=${() => setValue(["income", plan.income?.length ?? 0], isFirstInUk ? { name: "State pension", ...pension } : pension)} />
    </fieldset>
    <fieldset>
      <legend>Other costs</legend>
      <${Items} path=${["expense"]} noun="a cost" item=${flow} />
    </fieldset>`;
};

const Investments = () => {
  const { plan, mix } = state.work;
  const [stocks, mixes] = [["allocation", 0, "stocks"], state.glance.answer?.mixes ?? []];
  const tax = { us: ["state"], uk: [], "": ["rate"] }[/** @type {"us" | "uk" | ""} */ (country())];
  const another = () => commit({ plan: withValue(plan, ["allocation", 1], { rule: "age-in-bonds" }), mix: mixes[0] });
  const isOne = hasOneMix(plan);
  return html`<fieldset>
    <legend>Investments and tax</legend>
    <div class="fields">
      ${isOne && html`<${Box} path=${stocks} unit="shares" isWide isRequired label="Share in stocks, with the rest in bonds" keyboard="decimal" />
          <${Slider} path=${stocks} value=${points([valueAt(plan, stocks)].flat()[0])} range=${[0, 100, 5]} store=${(/** @type {number} */ value) => `${value}%`} />`}
      ${(!isOne || mixes.length > 1) && html`<${Menu} path=${["mix"]} label="The mix that you hold, as stocks/bonds" isWide options=${mixes.map((name) => [name, name])}
          value=${mix && mixes.includes(mix) ? mix : mixes[0]} onChoose=${(/** @type {string} */ own) => commit({ mix: own })} />`}
      <${Field} path=${["fee"]} />
      ${fieldsAt(["tax"], tax)}
    </div>
    ${country() && html`<p class="help">Tax follows the law of ${country() === "us" ? "the US" : "England"} for 2026.</p>`}
    <${Fold} path=${["allocation"]} title="More about the mix" except=${isOne && Object.keys(plan.allocation[0]).length === 1 ? ["0"] : []}>
      ${isOne ? html`<${Fields} path=${["allocation", 0]} except=${["stocks"]} /><button class="link" onClick=${another}>+ Add a mix to compare</button>`
        : html`<${Items} path=${["allocation"]} noun="a mix" onAdd=${() => setValue(["allocation"], [...(plan.allocation ?? []), plan.allocation ? { rule: "age-in-bonds" } : { stocks: "60%" }])} />`}
    <//>
    <${More} path=${["tax"]} except=${["system", ...tax]} title="More about tax" />
  </fieldset>`;
};

export const Household = () => html`<${People} /><${Savings} /><${Spending} /><${Flows} /><${Investments} />
  <${More} path=${[]} except=${IN_FORM} title="Markets, annuities and the rest" />`;
