import { Layers, type LucideIcon, Plus } from "lucide-react";
import { useWorkspace } from "../../store/app.ts";
import { runCommand } from "../../store/commands.ts";
import { isReadable, subtitleOf, toggleRun, useSelectedRuns } from "../../store/selection.ts";
import { Button } from "../Button.tsx";
import { Empty } from "../Empty.tsx";
import { CheckField } from "../fields.tsx";
import { Popover } from "../Popover.tsx";

export function RunPicker() {
  const runs = useWorkspace().runs.filter(isReadable).reverse();
  const selected = useSelectedRuns();
  return (
    <Popover icon={Layers} label={`Runs (${selected.length})`}>
      <div className="stack">
        {runs.length === 0 && <p className="muted">There are no runs yet.</p>}
        {runs.map(({ id, name, facts }) => (
          <CheckField
            key={id}
            value={selected.some((run) => run.id === id)}
            onChange={() => toggleRun(id)}
            label={
              <>
                {name}
                <br />
                <small>{subtitleOf(facts)}</small>
              </>
            }
          />
        ))}
      </div>
    </Popover>
  );
}

export function NoRuns({ icon, purpose }: { icon: LucideIcon; purpose: string }) {
  const any = useWorkspace().runs.length > 0;
  return (
    <Empty
      icon={icon}
      title={any ? "No run is selected" : "There are no runs yet"}
      text={`${any ? "Choose some under Runs, or start" : "Start"} a rollout, ${purpose}.`}
    >
      <Button icon={Plus} tone="primary" onClick={() => runCommand("rollout")}>
        New rollout…
      </Button>
    </Empty>
  );
}
