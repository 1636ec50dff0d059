import { Check, Save, Undo2 } from "lucide-react";
import { useState } from "react";
import { describeRelaxation, isBetter, isSameSetting } from "../../../api/contract.ts";
import { attempt, prefer, useWorkspace } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { Button, IconButton } from "../../ui/Button.tsx";
import { Dialog } from "../../ui/Dialog.tsx";
import { Comparison } from "./Comparison.tsx";
import type { OpenTuning } from "./stages.ts";
import type { TestedSetting } from "./use-test-runs.ts";

/** Saves the new setting. It asks first, unless the one that it replaces was tested beside it and did no better. */
export function SaveButton({ tuning, tested }: { tuning: OpenTuning; tested: TestedSetting[] }) {
  const { modelId, datasetId, guard, isOfScene, saved: compared } = tuning.facts;
  const model = useWorkspace().models.find(({ id }) => id === modelId);
  const [isAsking, setAsking] = useState(false);
  const { setting: relaxation, trial } = tested[tested.length - 1];
  const current = model?.saved;
  const isCurrent = isSameSetting(current, { relaxation, guard });
  const old = isSameSetting(current, compared) ? tested.find(({ name }) => name === "Old")?.trial : undefined;
  const isOldBetter = old && trial && isBetter(old, trial);
  const mustAsk = current && !isCurrent && !(old && trial && !isOldBetter);

  async function save() {
    await request("saveSetting", { modelId, datasetId, relaxation, guard });
    if (isOfScene) prefer({ predictModel: modelId });
  }

  if (isCurrent && !model?.facts?.warnings?.length) {
    const [replaced] = current?.replaced ?? [];
    return (
      <>
        {replaced && (
          <IconButton
            icon={Undo2}
            label={`Restore ${describeRelaxation(replaced.relaxation)}`}
            onClick={() => attempt(request("restoreSetting", { modelId }))}
          />
        )}
        <Button icon={Check} disabled>
          Saved with the model
        </Button>
      </>
    );
  }
  return (
    <>
      <Button
        icon={Save}
        tone={trial && !isOldBetter ? "primary" : undefined}
        onClick={() => (mustAsk ? setAsking(true) : attempt(save()))}
      >
        Save with the model
      </Button>
      {isAsking && current && (
        <Dialog
          title={isOldBetter ? "Replace a better setting?" : "Replace a setting that was not compared?"}
          wide
          onClose={() => setAsking(false)}
          action={{ label: "Replace", run: save, danger: true }}
        >
          <p>
            The model has {describeRelaxation(current.relaxation)}, which{" "}
            {isOldBetter ? "did better in the test than" : "has not been tested beside"}{" "}
            {describeRelaxation(relaxation)}. A replaced setting is kept, and the model's card restores it.
          </p>
          {isOldBetter && <Comparison contenders={tested} />}
        </Dialog>
      )}
    </>
  );
}
