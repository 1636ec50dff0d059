import { CircleAlert, Layers } from "lucide-react";
import { type DatasetItem, SPLIT_LABELS, type SplitName } from "../../../api/contract.ts";
import { prefer } from "../../store/app.ts";
import { useViewer, watchDataset } from "../../store/viewer.ts";
import { Button } from "../../ui/Button.tsx";
import { Empty } from "../../ui/Empty.tsx";
import { SelectField } from "../../ui/fields.tsx";
import { useDatasetPanels } from "../../ui/player/panels.ts";
import { Controls } from "./Controls.tsx";
import { PanelsView } from "./PanelsView.tsx";

/** A dataset's own frames, one trajectory at a time. */
export function DatasetViewer({ item, split: wanted }: { item: DatasetItem; split: SplitName }) {
  const splits = item.facts?.splits ?? {};
  const names = Object.keys(splits) as SplitName[];
  const split = splits[wanted] ? wanted : names[0];
  const trajectories = [...new Array(splits[split]?.trajectories).keys()];
  const index = useViewer((state) => (state.windowIndex < trajectories.length ? state.windowIndex : 0));
  const { panels, fault } = useDatasetPanels(item, split, index);
  return (
    <>
      <div className="toolbar">
        <Button icon={Layers} onClick={() => prefer({ dataset: null })}>
          Show runs
        </Button>
        {names.length > 1 && (
          <SelectField
            inline
            label="Split"
            value={split}
            choices={names.map((name) => [name, SPLIT_LABELS[name]])}
            onChange={(name) => watchDataset(item.id, name)}
          />
        )}
        {panels && <Controls panels={panels} windows={trajectories} />}
      </div>
      {fault && <Empty icon={CircleAlert} title="These frames cannot be read" text={fault} />}
      <PanelsView panels={panels} coming={!fault} />
    </>
  );
}
