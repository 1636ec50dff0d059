// From the lines of a table to its cells.
import Papa from "papaparse";

/** Titles and summaries may stand above the header. */
export const MOST_LINES_ABOVE = 100;

export function cellsOf(line: string, delimiter: string): string[] {
  if (delimiter === " ")
    return line
      .replace(/^\s*#/, "")
      .trim()
      .split(/\s+(?![[(])/)
      .map((cell) => cell.replaceAll('"', ""));
  if (!line.includes('"')) return line.split(delimiter);
  const [cells] = Papa.parse<string[]>(line, { delimiter }).data;
  return cells.map((cell) => cell.replace(/^\s*"|"\s*$/g, ""));
}

/** Empty, or a comment. A spreadsheet's #N/A or #### is neither, and must not take its row with it. */
export const isBlank = (line: string) => /^[\s,;|"]*$|^\s*#(?![A-Z\d/#]+[!?]?\s*[,;\t|])/.test(line);

export const halfWidth = (text: string) => text.replace(/[\uff01-\uff5e]/g, (letter) => letter.normalize("NFKC"));
