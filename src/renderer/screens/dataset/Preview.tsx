import { counted, diskSize, duration, type Results, SPLIT_LABELS, short } from "../../../api/contract.ts";
import type { Answer } from "../../store/use-answer.ts";
import { Callout, Warnings } from "../../ui/Callout.tsx";
import { type Fact, FactList } from "../../ui/FactList.tsx";
import { FlowPicture } from "../../ui/FlowPicture.tsx";

/** A case's starting layout, and what its dataset would hold and cost. */
export function Preview({ answer: { data, fault, fresh } }: { answer: Answer<Results["previewSimulation"]> }) {
  const facts: Fact[] | undefined = data && [
    ["Particles", data.particles.toLocaleString("en")],
    ["Spacing dx", short(data.dx, 4)],
    ["Frame time", short(data.frameTime, 4)],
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
      <h2>Preview</h2>
      {fault ? (
        <Callout tone="error">{fault}</Callout>
      ) : (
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
