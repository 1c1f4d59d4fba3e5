// Numbers as people type them, and as the page writes them.

/** @type {(amount: number) => string} */
export const grouped = (amount) => amount.toLocaleString("en-US", { maximumFractionDigits: 2 });

/** @type {(share: number) => string} */
export const percent = (share) => `${Number((share * 100).toPrecision(12))}%`;

/** A share of the plan, or the first of a list, as a percentage. @type {(value: Json) => number} */
export const inPoints = (value) => parseFloat(writeShare([value].flat()[0]));

/** A chance, to the digits that it deserves. @type {(share: number) => string} */
export const chance = (share) => {
  if (share > 0 && share < 0.005) return "<1%";
  return share < 1 && share >= 0.995 ? ">99%" : `${Math.round(share * 100)}%`;
};

/** @type {(amount: number) => string} */
export const rounded = (amount) => grouped(Math.round(Number(amount.toPrecision(3))));

/** @type {(amount: number) => string} */
export const compact = (amount) =>
  amount.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 3 }).replace("K", "k");

/** Gives a message a full stop, and a capital unless it opens with a file's name. @type {(text: string) => string} */
export const sentence = (text) =>
  text.replace(/^[a-z](?=[a-z]*(?: |$))/, (first) => first.toUpperCase()).replace(/(?<![.?])$/, ".");

/** @type {(text: string, example: string) => number} */
const readDecimal = (text, example) => {
  const digits = text.replace("−", "-").replace(",", ".");
  if (!/^[-+]?(\d{1,15}\.?\d*|\.\d+)$/.test(digits)) throw new Error(`“${text}” is not a number; write one such as ${example}`);
  return Number(digits);
};

/** @type {(text: string) => number} */
const readMoney = (text) => {
  const [, digits = "", scale] = /^(.*?)(k|m|million)?$/i.exec(text.replace(/[\s$£€_'’]/g, "")) ?? [];
  const plain = digits
    .replace(/^[1-9]\d{0,2}(,\d{2})*(,\d{3})+(\.\d*)?$/, (all) => all.replaceAll(",", ""))
    .replace(/^\d{1,3}((\.\d{3}){2,}(,\d\d?)?|\.\d{3},\d\d?)$/, (all) => all.replaceAll(".", "").replace(",", "."));
  if (!scale && /^\d+(\.\d{3}|,\d*)$/.test(plain)) {
    throw new Error(`“${text}” can be read in two ways; write the amount with digits alone, such as 450000`);
  }
  if (!/^(\d{1,15}[.,]?\d*|\.\d+)$/.test(plain)) throw new Error(`“${text}” is not an amount; write one such as 40,000 or 40k`);
  return Number(`${plain.replace(",", ".")}e${scale ? (scale.toLowerCase() === "k" ? 3 : 6) : 0}`);
};

/** @type {(text: string) => string} */
const readShare = (text) => `${readDecimal(text.replace(/\s*%$/, ""), "4.5")}%`;

/** @type {(value: Json) => string} */
const writeShare = (value) => (typeof value === "number" ? percent(value) : value);

/** @type {(text: string) => string | string[]} */
const readShares = (text) => {
  if (text.includes("..")) return text.split(/(\.\.|:)/).map((part, place) => (place % 2 ? part : readShare(part.trim()))).join("");
  // A comma before one last digit is a decimal comma.
  const shares = text.replace(/\s+%/g, "%").split(/[;\s]+|,(?!\d(?!\d))/).filter(Boolean).map(readShare);
  return shares.length === 1 ? shares[0] : shares;
};

/** @type {(text: string) => number} */
const readWhole = (text) => {
  const number = readDecimal(text, "65");
  if (!Number.isInteger(number)) throw new Error(`“${text}” is not a whole number; write one such as ${Math.round(number)}`);
  return number;
};

/** @type {(text: string) => Json} */
const readMatrix = (text) => {
  const rows = text.split(";").map((row) => row.trim().split(/,?\s+/).map((cell) => readDecimal(cell, "0.2")));
  return rows.flat().length === 1 ? rows[0][0] : rows;
};

/**
 * How each unit is read from a box and written into it, and the keyboard that a phone offers.
 * @type {Record<string, { read: (text: string) => Json, write: (value: Json) => string, keyboard: string }>}
 */
export const UNITS = {
  money: { read: readMoney, write: grouped, keyboard: "decimal" },
  monthly: { read: (text) => Math.round(readMoney(text) * 1200) / 100, write: (value) => grouped(value / 12), keyboard: "decimal" },
  count: { read: readMoney, write: grouped, keyboard: "numeric" },
  share: { read: readShare, write: writeShare, keyboard: "decimal" },
  shares: { read: readShares, write: (value) => [value].flat().map(writeShare).join(", "), keyboard: "text" },
  "money or share": {
    read: (text) => (text.endsWith("%") ? readShare(text) : readMoney(text)),
    write: (value) => (typeof value === "number" ? grouped(value) : value),
    keyboard: "text",
  },
  number: { read: (text) => readDecimal(text, "1.2"), write: String, keyboard: "decimal" },
  whole: { read: readWhole, write: String, keyboard: "numeric" },
  matrix: { read: readMatrix, write: (value) => [value].flat().map((row) => [row].flat().join(" ")).join("; "), keyboard: "text" },
  names: { read: (text) => text.split(/\s*,\s*/), write: (value) => [value].flat().join(", "), keyboard: "text" },
  "name or names": {
    read: (text) => (text.includes(",") ? text.split(/\s*,\s*/) : text),
    write: (value) => [value].flat().join(", "),
    keyboard: "text",
  },
  text: {
    read: (text) => text,
    write: (value) => (typeof value === "object" ? "(kept in the plan)" : writeShare(value)),
    keyboard: "text",
  },
};
