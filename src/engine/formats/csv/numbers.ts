// Numbers as a spreadsheet writes them. Whether a comma is a decimal mark is settled once for a whole table.
import { InputError } from "../../base/errors.ts";
import { parseNumber } from "../particles/cloud.ts";

type Mark = "." | ",";

const GROUPED = { ".": /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/, ",": /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/ };
const other = (mark: Mark): Mark => (mark === "." ? "," : ".");

/** The cell with an ASCII minus, and without spaces or apostrophes between thousands. */
function tidy(cell: string): string {
  const text = cell.trim().replaceAll("\u2212", "-");
  return /^[+-]?\d{1,3}([ '\u202f\u2019]\d{3})+([.,]\d*)?$/.test(text) ? text.replace(/[ '\u202f\u2019]/g, "") : text;
}

/** The decimal mark that a cell proves. `1,234` proves none, and `1,234,567` proves the point. */
function markIn(text: string): Mark | undefined {
  for (const mark of [".", ","] as const) {
    if (GROUPED[mark].test(text) && /[.,].*[.,]/.test(text)) return other(mark);
    if (
      text.includes(mark) &&
      !text.includes(other(mark)) &&
      !GROUPED[mark].test(text) &&
      parseNumber(text.replace(",", ".")) !== undefined
    )
      return mark;
  }
  return undefined;
}

export interface Cell {
  text: string;
  line: number;
  column: string;
}

const describe = ({ text, line, column }: Cell) => `${column} on line ${line} is "${text.trim().slice(0, 30)}"`;

/** `cells` is walked until it has settled the mark. Returns the function that reads one cell. */
export function numberReader(path: string, delimiter: string, cells: Iterable<Cell>): (cell: Cell) => number {
  let proof: Cell | undefined;
  let doubtful: Cell | undefined;
  for (const cell of cells) {
    const text = tidy(cell.text);
    if (markIn(text)) {
      proof = cell;
      break;
    }
    // Between commas, 1.234 can only be meant as it stands.
    if (GROUPED[","].test(text) || (delimiter === ";" && GROUPED["."].test(text))) doubtful ??= cell;
  }
  if (!proof && doubtful) {
    throw new InputError(
      path,
      `${describe(doubtful)}, and nothing in the file says whether that mark is a decimal one or groups thousands.`,
      "Save the numbers without thousands separators, and with decimal points and commas between them.",
    );
  }
  const mark = (proof && markIn(tidy(proof.text))) ?? ".";
  return (cell) => {
    const plain = mark === "." ? parseNumber(cell.text) : undefined;
    if (plain !== undefined) return plain;
    const text = tidy(cell.text);
    const ungrouped = GROUPED[other(mark)].test(text) ? text.replaceAll(other(mark), "") : text;
    const value = ungrouped.includes(other(mark)) ? undefined : parseNumber(ungrouped.replace(",", "."));
    if (value !== undefined) return value;
    if (proof && markIn(text))
      throw new InputError(
        path,
        `It mixes decimal points and commas: ${describe(proof)}, and ${describe(cell)}.`,
        "Use one of them throughout.",
      );
    throw new InputError(path, `${describe(cell)}, which is not a number.`, "Correct that line, or remove it.");
  };
}
