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
export const SKIP_ENROLLED = {
  name: "skip_enrolled",
  default: false,
  help: "spend no visit on someone already enrolled",
};

/**
 * @param {Option} option
 * @returns {Option & {defaultValue: Value}}
 */
export function writeOption(option) {
  return { ...option, defaultValue: writeDefault(option) };
}

/**
 * @param {Option} option
 * @returns {Value}
 */
function writeDefault(option) {
  const value = option.default;
  if (typeof value === "boolean") return { flag: value };
  if (typeof value === "string") return { text: value };
  if (typeof value === "number") return option.integer ? { integer: value } : { number: value };
  throw new TypeError(`option ${option.name}: the default must be a boolean, a number or a string`);
}

/**
 * @param {Record<string, Value>} values
 * @returns {Record<string, unknown>}
 */
export function readOptions(values) {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, readValue(value)]));
}

/** @param {Value} value */
function readValue(value) {
  switch (value.kind) {
    case "flag":
      return value.flag;
    case "integer":
      return Number(value.integer); // it arrives as text, and is at most 2^53
    case "number":
      return value.number;
    default:
      return value.text;
  }
}
