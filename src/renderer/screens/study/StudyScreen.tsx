import { Resumable } from "../../ui/jobs/Resumable.tsx";
import "./study.css";
import { Table, Waves } from "lucide-react";
import { create } from "zustand";
import type { StudyItem } from "../../../api/contract.ts";
import { useWorkspace } from "../../store/app.ts";
import { runCommand } from "../../store/commands.ts";
import { Button } from "../../ui/Button.tsx";
import { Callout } from "../../ui/Callout.tsx";
import { Empty } from "../../ui/Empty.tsx";
import { ItemToolbar } from "../../ui/items/ItemToolbar.tsx";
import { Scroller } from "../../ui/Scroller.tsx";
import { StudyForm } from "./StudyForm.tsx";
import { StudyResult } from "./StudyResult.tsx";

/** The id of the study that is shown, which is empty for a new one. Until a choice is made, the latest is shown. */
const useChosen = create<{ id?: string }>(() => ({}));
const choose = (id: string) => useChosen.setState({ id });

function Unfinished({ item }: { item: StudyItem }) {
  return (
    <section className="card stack setup" aria-label="Progress">
      <h2>{item.name}</h2>
      <Resumable id={item.id} resume="resumeStudy" stopped="Stopped. Its models, trials and runs are kept." />
    </section>
  );
}

export function StudyScreen() {
  const { studies, datasets } = useWorkspace();
  const id = useChosen((state) => state.id) ?? studies.at(-1)?.id;
  const item = studies.find((other) => other.id === id);
  const usable = datasets.filter(({ facts }) => Object.keys(facts?.splits ?? {}).length === 3);
  const choices = studies.map((other) => [other.id, other.name] as const).reverse();
  return (
    <>
      <ItemToolbar kind="study" item={item} choices={choices} onChoose={choose} />
      {!item && usable.length === 0 ? (
        <Empty
          icon={Table}
          title="A study needs a dataset"
          text="Simulate or import one that is long enough to have all three splits."
        >
          <Button icon={Waves} tone="primary" onClick={() => runCommand("dataset")}>
            Simulate a dataset
          </Button>
        </Empty>
      ) : (
        <Scroller label="The study">
          {!item && <StudyForm datasets={usable} onStart={choose} />}
          {item?.problem && <Callout tone="error">{item.problem}</Callout>}
          {item?.facts && <StudyResult item={item} study={item.facts} />}
          {item && !item.facts && !item.problem && <Unfinished item={item} />}
        </Scroller>
      )}
    </>
  );
}
