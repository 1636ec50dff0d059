// The values of a parameter as a person types them: `height=100,150,200`, or `height=100..300 by 50`.
import { InputError } from "../base/errors.ts";
import { tidy } from "../base/units.ts";
import { splitAtCommas } from "../space/formula.ts";

/** A list that is not made until it is known to be of a size that can be run. */
export interface Values {
  name: string;
  count: number;
  at(index: number): string;
}

const SYNTAX = "Give a list such as height=100,150,200, or a range such as height=100..300 by 50.";
const RANGE_VALUES = 5;
const NUMBER = String.raw`([+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?)\s*(\p{L}[^\s.]*)??`;
const RANGE = new RegExp(String.raw`^${NUMBER}\s*\.\.(?!\.)\s*${NUMBER}(?:\s+(?:by|step)\s+${NUMBER})?$`, "iu");

type Refuse = (problem: string, remedy?: string) => InputError;

function rangeIn(text: string, refuse: Refuse): Omit<Values, "name"> {
  const [, from, firstUnit, to, lastUnit, by, stepUnit] = RANGE.exec(text) ?? [];
  if (from === undefined) throw refuse(`"${text}" is not a range.`);
  const [unit, another] = new Set([firstUnit, lastUnit, stepUnit].filter(Boolean));
  if (another) throw refuse(`The range "${text}" has two units.`, "Write it in one.");
  const span = Number(to) - Number(from);
  const step = by === undefined ? span / (RANGE_VALUES - 1) : Math.sign(span) * Math.abs(Number(by));
  if (!Number.isFinite(span / step)) throw refuse(`The range "${text}" never moves on.`);
  return {
    count: Math.floor(span / step + 1e-9) + 1,
    at: (index) => [tidy(Number(from) + tidy(index * step)), unit].join(" ").trim(),
  };
}

/** Semicolons leave the comma free to be a decimal one. */
function itemsIn(list: string, refuse: Refuse): string[] {
  if (list.includes(";")) {
    const doubtful = /(?<![\d,])[1-9]\d{0,2},\d{3}(?!\d)/.exec(list)?.[0];
    if (doubtful)
      throw refuse(`The comma of ${doubtful} may be a decimal one or group thousands.`, "Use a decimal point.");
    return list.split(";").map((item) => item.replace(/(\d),(?=\d)/g, "$1.").trim());
  }
  const joined = /,\s/.test(list) && /\d+,\d+/.exec(list.replace(/\(.*?\)/g, ""))?.[0];
  if (joined)
    throw refuse(
      `${joined} may be one number or two.`,
      "Use a decimal point, or a space after every comma or after none.",
    );
  return splitAtCommas(list);
}

export function valuesIn(entry: string): Values {
  const refuse: Refuse = (problem, remedy = SYNTAX) =>
    new InputError(undefined, `"${entry.slice(0, 80)}" cannot be varied. ${problem}`, remedy, ["vary"]);
  const [, name, list] = /^\s*([^=]*?)\s*=\s*(.*?)[\s,;]*$/s.exec(entry) ?? [];
  if (!name || !list) throw refuse(`It has no ${name ? "values" : "name with = after it"}.`);
  const parts = itemsIn(list.replaceAll("−", "-").replace(/^\[(.*)\]$/, "$1"), refuse).map((item) => {
    if (item === "") throw refuse("One of its values is empty.");
    return item.includes("..") ? rangeIn(item, refuse) : { count: 1, at: () => item };
  });
  return {
    name,
    count: parts.reduce((sum, { count }) => sum + count, 0),
    at(index) {
      let [part, rest] = [0, index];
      while (rest >= parts[part].count) rest -= parts[part++].count;
      return parts[part].at(rest);
    },
  };
}
