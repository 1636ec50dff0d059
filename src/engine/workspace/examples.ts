// An example is copied into the workspace, so that its runs still open after the app has been moved or updated.
import { copyFileSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { GUIDE_ALONE } from "../models/guided/guided.ts";
import type { Model } from "../models/model.ts";
import { EXAMPLE_FILE, EXAMPLE_MODEL, type Example, GUIDE_FOLDER, GUIDE_NAME } from "../storage/examples.ts";
import { writing } from "../storage/files.ts";
import type { Workspace } from "./workspace.ts";

/** Returns the id of the copy of `source`, which is made only if the workspace lacks it. */
function addCopy(
  workspace: Workspace,
  kind: "dataset" | "model",
  example: string,
  name: string,
  source: string,
): string {
  const known = workspace[kind].entries().find((entry) => entry.example === example);
  if (known) return known.id;
  const staged = join(workspace.path, ".example");
  writing(staged, () => {
    rmSync(staged, { recursive: true, force: true });
    mkdirSync(staged);
    const files = readdirSync(source).filter((file) => file !== EXAMPLE_MODEL && file !== EXAMPLE_FILE);
    for (const file of files) copyFileSync(join(source, file), join(staged, file));
  });
  return workspace[kind].create({ name, example }, staged);
}

/** Returns the ids of the example's dataset and model. */
export function addExample(workspace: Workspace, { name, title, folder }: Example) {
  return {
    datasetId: addCopy(workspace, "dataset", name, title, folder),
    modelId: addCopy(workspace, "model", name, `${title} model`, join(folder, EXAMPLE_MODEL)),
  };
}

/** Returns the id of the guide alone. */
export function addGuide(workspace: Workspace): string {
  return addCopy(workspace, "model", GUIDE_NAME, GUIDE_ALONE.label, GUIDE_FOLDER);
}

/** Returns the id of a copy of a bundled model, in which a setting can be saved. A later release's weights get another. */
export function addOwnCopy(workspace: Workspace, { path, fingerprint }: Model, name: string): string {
  return addCopy(workspace, "model", `${basename(path)} ${fingerprint}`, workspace.model.unusedName(name), path);
}

/** Bundled cases that the app offers as examples. They need no data, and no model in the workspace. */
export const SCENE_EXAMPLES = [
  {
    name: "baffle",
    title: "Shaken tank with a baffle",
    description: "Vary the baffle's height, and compare the loads.",
  },
  {
    name: "tanker",
    title: "Braking tanker",
    description: "Water surges through a baffle, in a 3D tank from an STL file.",
  },
  {
    name: "kleefsman",
    title: "Kleefsman's dam break",
    description: "A 3D wave strikes a box, with the laboratory's own gauges.",
  },
  { name: "wave", title: "Standing wave", description: "Water sloshes gently in a tank one metre long." },
  {
    name: "rolling-tank",
    title: "Rolling tank",
    description: "Shallow water slams into the wall of a tank that rolls.",
  },
  { name: "piston-flume", title: "Piston flume", description: "A piston sends waves along a flume and up a beach." },
];
