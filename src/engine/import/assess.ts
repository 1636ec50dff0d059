// The last pass of an import: the statistics and the data check, and for a real one the writing.
import type { FlowMetadata } from "../models/common/flow-metadata.ts";
import { Moments, statisticsOf } from "../simulation/moments.ts";
import { DataCheck } from "./check.ts";
import type { View } from "./projection.ts";
import type { Survey } from "./survey.ts";

/** `onFrame` gets the frames cut by cut, in the order of `survey.cuts`. */
export async function assess(
  { flow, cuts }: Survey,
  onFrame: (cut: Survey["cuts"][number], view: View) => Promise<void>,
): Promise<{ flow: FlowMetadata; check: DataCheck }> {
  const check = new DataCheck(flow);
  const runs: Moments[] = [];
  for (const cut of cuts) {
    for (const view of cut.playback.views(cut.from, cut.to)) {
      const { frame, types, follows, describe } = view;
      if (!follows) {
        runs.at(-1)?.end();
        runs.push(new Moments({ ...flow, types }));
      }
      runs[runs.length - 1].add(frame);
      check.add(frame, types, follows, describe);
      await onFrame(cut, view);
    }
  }
  const [velocity, acceleration] = (["velocity", "acceleration"] as const).map((name) =>
    statisticsOf(
      runs.map((run) => run[name]),
      flow.dx,
    ),
  );
  return { flow: { ...flow, velocity, acceleration }, check };
}
