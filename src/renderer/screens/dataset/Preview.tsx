import { useState } from "react";
import { counted, diskSize, duration, type Results, SPLIT_LABELS, withUnit } from "../../../api/contract.ts";
import type { Answer } from "../../store/use-answer.ts";
import { Callout, Warnings } from "../../ui/Callout.tsx";
import { type Fact, FactList } from "../../ui/FactList.tsx";
import { FlowPicture } from "../../ui/FlowPicture.tsx";
import { Segmented } from "../../ui/fields.tsx";
import { SceneEditor } from "../../ui/scene/SceneEditor.tsx";
import type { History } from "../../ui/scene/use-history.ts";

const VIEWS = [
  ["shapes", "Shapes"],
  ["particles", "Particles"],
] as const;

/** A case's starting layout, and what its dataset would hold and cost. */
export function Preview({
  answer: { data, fault, fresh },
  history,
}: {
  answer: Answer<Results["previewSimulation"]>;
  history: History;
}) {
  // A case without shapes has only its particles to show.
  const [view, setView] = useState<"shapes" | "particles">(() =>
    /^(fluid|obstacles):/im.test(history.text) ? "shapes" : "particles",
  );
  const facts: Fact[] | undefined = data && [
    ["Particles", data.particles.toLocaleString("en")],
    ["Spacing dx", withUnit(data.scene, data.dx, "m")],
    ["Frame time", withUnit(data.scene, data.frameTime, "s")],
    ...data.splits.map(
      ({ trajectories, frames }, k): Fact => [
        Object.values(SPLIT_LABELS)[k],
        `${trajectories} × ${counted(frames, "frame")}`,
      ],
    ),
    ["Time", data.seconds === null ? "Unknown" : `About ${duration(data.seconds)}`],
    ["Disk", `About ${diskSize(data.bytes)}`],
  ];
  return (
    <section className="card stack dataset-preview" aria-label="Preview" aria-busy={!fresh}>
      <div className="row">
        <h2 className="grow">Preview</h2>
        <Segmented label="Show" value={view} choices={VIEWS} onChange={setView} />
      </div>
      {view === "shapes" && <SceneEditor history={history} planned={data?.scene} />}
      {fault && <Callout tone="error">{fault}</Callout>}
      {view === "particles" && !fault && (
        <FlowPicture
          picture={data?.picture}
          label={`${data?.dim === 3 ? "The middle slice" : "The particles"} at the start, before they are relaxed`}
        />
      )}
      <Warnings of={data?.warnings} />
      <FactList className="facts" facts={facts ?? []} />
    </section>
  );
}
