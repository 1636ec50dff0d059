// An example is copied into the workspace, so that its runs still open after the app has been moved or updated.
import { copyFileSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { EXAMPLE_FILE, EXAMPLE_MODEL, type Example } from "../formats/examples.ts";
import { writing } from "../formats/files.ts";
import type { Workspace } from "./workspace.ts";

/** Returns the ids of the example's dataset and model. Either is copied only if the workspace lacks it. */
export function addExample(workspace: Workspace, { name: example, title, folder, relaxation }: Example) {
  const copyOf = (source: string) => {
    const staged = join(workspace.path, ".example");
    writing(staged, () => {
      rmSync(staged, { recursive: true, force: true });
      mkdirSync(staged);
      const files = readdirSync(source).filter((file) => file !== EXAMPLE_MODEL && file !== EXAMPLE_FILE);
      for (const file of files) copyFileSync(join(source, file), join(staged, file));
    });
    return staged;
  };
  const known = (kind: "dataset" | "model") => workspace[kind].entries().find((entry) => entry.example === example)?.id;
  const model = { name: `${title} model`, example, saved: { relaxation, dataset: title } };
  return {
    datasetId: known("dataset") ?? workspace.dataset.create({ name: title, example }, copyOf(folder)),
    modelId: known("model") ?? workspace.model.create(model, copyOf(join(folder, EXAMPLE_MODEL))),
  };
}
