import { ChartLine, Download, Eye } from "lucide-react";
import { type StudyItem, studyNotes, studyTable } from "../../../api/contract.ts";
import { attempt, prefer } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { watchRuns } from "../../store/viewer.ts";
import { Button, IconButton } from "../../ui/Button.tsx";
import { Warnings } from "../../ui/Callout.tsx";
import { saveFile } from "../../ui/save-file.ts";

export function StudyResult({
  item: { id, name },
  study,
}: {
  item: StudyItem;
  study: NonNullable<StudyItem["facts"]>;
}) {
  const [head, ...lines] = studyTable(study);
  const open = (rows: number[]) => request("openStudyRows", { id, rows });
  const plainOf = (index: number) => study.rows.findIndex(({ network }) => network === study.rows[index].network);
  const saveReport = async () =>
    saveFile(name, "html", new Blob([await request("studyReport", { id })], { type: "text/html" }));
  return (
    <section className="card stack" aria-label="Results">
      <div className="row">
        <h2 className="grow clip">{name}</h2>
        <Button
          icon={ChartLine}
          onClick={() => attempt(open([...study.rows.keys()]).then((runs) => prefer({ runs, screen: "dashboard" })))}
        >
          Open in the dashboard
        </Button>
        <Button icon={Download} tone="primary" onClick={() => attempt(saveReport())}>
          Save the report
        </Button>
      </div>
      <div className="study-table">
        <table aria-label="Variants">
          <thead>
            <tr>
              {head.map((cell, column) => (
                <th key={cell} className={column > 1 ? "number" : undefined}>
                  {cell}
                </th>
              ))}
              <td />
            </tr>
          </thead>
          <tbody>
            {lines.map(([label, ...cells], index) => (
              <tr key={label} className={label.endsWith("★") ? "winner" : undefined}>
                <th scope="row">{label}</th>
                {cells.map((cell, column) => (
                  <td key={head[column + 1]} className={column > 0 ? "number" : undefined}>
                    {cell}
                  </td>
                ))}
                <td className="number">
                  {index < study.rows.length && (
                    <IconButton
                      icon={Eye}
                      label={`Watch ${label.replace(" ★", "")}`}
                      onClick={() => attempt(open([plainOf(index), index]).then(watchRuns))}
                    />
                  )}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <div>
        {studyNotes(study).map((note) => (
          <p key={note} className="muted">
            {note}
          </p>
        ))}
      </div>
      <Warnings of={study.warnings} />
    </section>
  );
}
