import { Download, Eye, Pencil, Repeat, Scale } from "lucide-react";
import { useState } from "react";
import {
  type Criterion,
  criterionOf,
  FIGURE_NAMES,
  FIGURES,
  findingsOf,
  gaugesOf,
  methodSentence,
  moreRepeats,
  rankingOf,
  type Sweep,
  type SweepItem,
  sweepCsv,
  TRUST_CAVEAT,
} from "../../../api/contract.ts";
import { attempt } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { watchPredictions } from "../../store/scenes.ts";
import { Button } from "../../ui/Button.tsx";
import { Callout, Warnings } from "../../ui/Callout.tsx";
import { CheckField, Segmented, SelectField } from "../../ui/fields.tsx";
import { ReportButton } from "../../ui/items/ReportButton.tsx";
import { saveFile } from "../../ui/save-file.ts";
import { SweepDialog } from "../../ui/scene/SweepDialog.tsx";
import { DesignTable } from "./DesignTable.tsx";
import { SweepCharts } from "./SweepCharts.tsx";

const CHECKED = 2;
const MOST_WATCHED = 3;
const FIGURE_CHOICES = FIGURE_NAMES.map((name) => [name, FIGURES[name]] as const);

export function SweepResult({
  item: { id, name, order },
  sweep,
  isBusy,
}: {
  item: SweepItem;
  sweep: Sweep;
  isBusy: boolean;
}) {
  const [wanted, setWanted] = useState<Partial<Criterion>>({});
  const [ticked, setTicked] = useState<string[]>([]);
  const [isEditing, setEditing] = useState(false);
  const criterion = { ...criterionOf(sweep), ...wanted };
  const { designs } = sweep;
  const ranking = rankingOf(designs, criterion);
  const picked = ranking.filter((place) => ticked.includes(designs[place].name));
  const watched = picked.length > 0 ? picked : ranking.slice(0, 2);
  const [lead, ...rest] = findingsOf(sweep, criterion);
  const repeats = moreRepeats(sweep, criterion);
  const bySustained = rankingOf(designs, { ...criterion, figure: "sustained" });
  // Each press checks the next few.
  const unchecked = bySustained.findIndex((place) => !designs[place].solver);
  const revise = (settings: Partial<Sweep["settings"]>) => {
    if (!order) return;
    const ranked = { rank: criterion.gauge, highest: criterion.highest };
    attempt(
      request("reviseSweep", {
        id,
        vary: order.vary,
        table: order.table,
        settings: { ...order.settings, checkBest: 0, ...ranked, ...settings },
      }),
    );
  };

  return (
    <>
      <div className="row wrap">
        <SelectField
          inline
          label="Gauge"
          value={criterion.gauge}
          choices={
            ranking.length > 0
              ? gaugesOf(sweep).map((gauge) => [gauge.name, gauge.name])
              : [[criterion.gauge, criterion.gauge]]
          }
          onChange={(gauge) => setWanted({ ...wanted, gauge })}
        />
        <Segmented
          label="Figure"
          value={criterion.figure}
          choices={FIGURE_CHOICES}
          onChange={(figure) => setWanted({ ...wanted, figure })}
        />
        <CheckField
          label="Higher is better"
          value={criterion.highest ?? false}
          onChange={(highest) => setWanted({ ...wanted, highest })}
        />
        <span className="grow" />
        <Button
          icon={Download}
          disabled={!lead}
          onClick={() => saveFile(name, "csv", new Blob([sweepCsv(sweep)], { type: "text/csv" }))}
        >
          Table as CSV
        </Button>
        <ReportButton
          of={{ kind: "sweep", id, rank: criterion.gauge, highest: criterion.highest }}
          name={name}
          tone="primary"
          disabled={!lead || isBusy}
        />
      </div>
      {lead && (
        <Callout tone="advice">
          <b>{lead}</b> {rest.join(" ")}
          {criterion.figure === "peak" &&
            " A peak can differ twofold between runs of one design, so choose by the sustained value."}
        </Callout>
      )}
      {lead && <SweepCharts id={id} sweep={sweep} criterion={criterion} shown={picked.length > 0 ? picked : ranking} />}
      <section className="card stack" aria-label="Designs">
        <div className="row wrap">
          <Button
            icon={Eye}
            disabled={watched.length === 0 || watched.length > MOST_WATCHED}
            title={`Tick up to ${MOST_WATCHED} designs`}
            onClick={() => attempt(request("openDesigns", { id, designs: watched }).then(watchPredictions))}
          >
            {picked.length > 0 ? "Watch the ticked" : "Watch the best two"}
          </Button>
          <span className="grow" />
          {order && (
            <Button icon={Pencil} onClick={() => setEditing(true)}>
              Change the values…
            </Button>
          )}
          {order && repeats && !isBusy && (
            <Button
              icon={Repeat}
              title="More runs narrow the ranges, and may tell designs apart"
              onClick={() => revise({ repeats })}
            >
              {`Repeat each ${repeats} times`}
            </Button>
          )}
          {order && sweep.relaxation && (
            <Button
              icon={Scale}
              disabled={isBusy || unchecked < 0}
              onClick={() => revise({ checkBest: unchecked + CHECKED })}
            >
              {unchecked > 0 ? "Check the next with the solver" : "Check the best with the solver"}
            </Button>
          )}
        </div>
        <DesignTable sweep={sweep} criterion={criterion} ticked={ticked} onTick={setTicked} />
        <small>
          {methodSentence(sweep)} {sweep.relaxation && `Trust: ${TRUST_CAVEAT}`}
        </small>
        <Warnings of={sweep.warnings} />
      </section>
      {isEditing && order && (
        <SweepDialog
          id={id}
          order={{ ...order, settings: { ...order.settings, checkBest: 0 } }}
          onClose={() => setEditing(false)}
        />
      )}
    </>
  );
}
