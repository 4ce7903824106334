// The settings that an experiment may give a plugin.

/** @import { Option } from "../index.js" */
/** @typedef {{flag?: boolean, integer?: string | number, number?: number, text?: string, kind?: string}} Value */

/** @type {Option} */
export const TIES = {
  name: "ties",
  default: "random",
  choices: ["random", "first"],
  help: "who wins equal scores: a random arm, or the lowest numbered",
};

/** @type {Option} */
export const SKIP_ENROLLED = { name: "skip_enrolled", default: false, help: "spend no visit on someone already enrolled" };

/**
 * @param {Option} option
 * @returns {Option & {defaultValue: Value}}
 */
export function writeOption(option) {
  const value = option.default;
  if (typeof value === "boolean") return { ...option, defaultValue: { flag: value } };
  if (typeof value === "string") return { ...option, defaultValue: { text: value } };
  if (typeof value === "number") return { ...option, defaultValue: option.integer ? { integer: value } : { number: value } };
  throw new TypeError(`option ${option.name}: the default must be a boolean, a number or a string`);
}

/**
 * @param {Record<string, Value>} values
 * @returns {Record<string, unknown>}
 */
export function readOptions(values) {
  return Object.fromEntries(
    Object.entries(values).map(([name, v]) => [name, v.kind === "integer" ? Number(v.integer) : (v.flag ?? v.number ?? v.text)]),
  );
}
