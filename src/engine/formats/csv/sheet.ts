// A table with people's own words in it, for a spreadsheet. It runs in a browser.
import Papa from "papaparse";

/** It has a byte-order mark, so that α is read as such, and a `'` before any text that would be run as a formula. */
export function sheetCsv(rows: (string | number | null | undefined)[][], newline = "\n"): string {
  return `\ufeff${Papa.unparse(rows, { newline, escapeFormulae: /^(\s*[=+\-@]|[\t\r])/ })}${newline}`;
}
