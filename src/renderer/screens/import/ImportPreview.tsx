import { counted, type FlowPreview, figure, SPLIT_LABELS, type SplitName, short } from "../../../api/contract.ts";
import { Warnings } from "../../ui/Callout.tsx";
import { type Fact, FactList } from "../../ui/FactList.tsx";

const USES = { fluid: "Fluid", wall: "Wall", index: "Index", settings: "Settings", none: "Left out" };

/** What was made of the files. */
export function ImportPreview({ flow }: { flow: FlowPreview }) {
  const { axes, splits, sampled } = flow;
  const unit = flow.units ? ` ${flow.units}` : "";
  // An axis on which nothing moves has a deviation of 1, as a stand-in.
  const spread = (name: string, std: number[]): Fact[] =>
    std.every((value) => value === 1)
      ? []
      : [[name, std.map((value) => (value === 1 ? 0 : figure(value))).join(", ") + unit]];
  const facts: Fact[] = [
    ["Particles", `${flow.particles.toLocaleString("en")}, in ${axes.length}D`],
    ["Solver", flow.solver ?? "Not recognised"],
    ["Rest density", short(flow.restDensity, 3)],
    ["Neighbours", short(flow.neighbours, 3)],
    ...Object.entries(splits).map(
      ([split, { trajectories, frames }]): Fact => [
        SPLIT_LABELS[split as SplitName],
        `${trajectories} × ${counted(frames, "frame")}`,
      ],
    ),
    ...spread("Spread of a frame's move", flow.velocity.std),
    ...spread("Spread of its change", flow.acceleration.std),
  ];
  return (
    <>
      <FactList className="facts" facts={facts} />
      {sampled && (
        <small>
          From a sample of the frames. The import measures all of them, and may widen the box, or drop or resample
          uneven frames.
        </small>
      )}
      <Warnings of={flow.warnings} />
      <details>
        <summary>
          What became of each of the{" "}
          {counted(
            flow.account.reduce((sum, { files }) => sum + files, 0),
            "file",
          )}
        </summary>
        <table className="account">
          <thead>
            <tr>
              <th>Files</th>
              <th>Number</th>
              <th>Used as</th>
              <th>Why</th>
            </tr>
          </thead>
          <tbody>
            {flow.account.map(({ name, files, use, reason }) => (
              <tr key={`${name} ${reason}`}>
                <td>{name}</td>
                <td>{files}</td>
                <td>{USES[use]}</td>
                <td>{reason}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </details>
    </>
  );
}
