import { ArrowDown, ArrowUp } from "lucide-react";
import { useState } from "react";
import { type Cell, type Criterion, comparisonTable, type Sweep } from "../../../api/contract.ts";

interface Props {
  sweep: Sweep;
  criterion: Criterion;
  /** The names of the designs that are ticked. */
  ticked: string[];
  onTick(names: string[]): void;
}

const byWords = new Intl.Collator("en", { numeric: true }).compare;

/** A design without the figure comes last either way. */
function compared(a: Cell["order"], b: Cell["order"], sign: number): number {
  if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
  return sign * (typeof a === "number" && typeof b === "number" ? a - b : byWords(String(a), String(b)));
}

export function DesignTable({ sweep, criterion, ticked, onTick }: Props) {
  const [{ column, sign }, setSorting] = useState({ column: 0, sign: 1 });
  const { head, rows } = comparisonTable(sweep, criterion);
  const sorted = rows
    .map((row, place) => ({ ...row, design: sweep.designs[place] }))
    .sort((a, b) => compared(a.cells[column]?.order, b.cells[column]?.order, sign));
  const Arrow = sign > 0 ? ArrowUp : ArrowDown;
  return (
    <div className="design-table">
      <table aria-label="Comparison">
        <thead>
          <tr>
            <td />
            {head.map((text, k) => (
              <th key={text} aria-sort={k === column ? (sign > 0 ? "ascending" : "descending") : undefined}>
                <button type="button" onClick={() => setSorting({ column: k, sign: k === column ? -sign : 1 })}>
                  {text}
                  {k === column && <Arrow />}
                </button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {sorted.map(({ cells, failure, isBest, design: { name, gauges, verdict } }) => (
            <tr key={cells[0].text} className={isBest ? "best" : undefined}>
              <td>
                <input
                  type="checkbox"
                  aria-label={`Tick ${name}`}
                  disabled={gauges.length === 0}
                  checked={ticked.includes(name)}
                  onChange={({ target }) =>
                    onTick(target.checked ? [...ticked, name] : ticked.filter((other) => other !== name))
                  }
                />
              </td>
              {cells.map(({ text }, k) => (
                <td key={head[k]} title={k === head.length - 1 ? verdict?.text : undefined}>
                  {text}
                </td>
              ))}
              {failure && (
                <td className="failure" colSpan={head.length - cells.length}>
                  Failed. {failure}
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
