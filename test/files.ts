import { cpSync, existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect } from "vitest";
import { InputError } from "../src/engine/base/errors.ts";
import { openDataset, openSplit } from "../src/engine/formats/dataset/dataset.ts";
import { loadHdf5 } from "../src/engine/formats/hdf5/file.ts";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const reference = (...parts) => join(ROOT, "test/reference", ...parts);
/** Larger data that is not part of the repository. Tests that need it are skipped unless this variable names its folder. */
const OUTSIDE_DATA = process.env.NEURAL_SPH_TEST_DATA;
export const outsideData = (...parts) => resolve(ROOT, OUTSIDE_DATA ?? "", ...parts);
export const hasOutsideData = Boolean(OUTSIDE_DATA);

const scratchRoot = mkdtempSync(join(tmpdir(), "neural-sph-"));
afterAll(() => rmSync(scratchRoot, { recursive: true, force: true }));

/** A new, empty folder, with a name as awkward as users' are. */
export function scratch() {
  return mkdtempSync(join(scratchRoot, process.platform === "win32" ? "Étude & (1) " : "Étude & <1> "));
}

export function copyOf(...parts) {
  const folder = scratch();
  cpSync(reference(...parts), folder, { recursive: true });
  return folder;
}

export function edit(path, change) {
  writeFileSync(path, change(readFileSync(path, "utf8")));
}

export function editJson(path, fields) {
  edit(path, (text) => JSON.stringify({ ...JSON.parse(text), ...fields }));
}

export async function withHdf5(path, mode, use) {
  const file = new (await loadHdf5()).File(existsSync(path) ? realpathSync(path) : path, mode);
  try {
    return use(file);
  } finally {
    file.close();
  }
}

/** The arrays and attributes of one group. */
export function readGroup(path, name = "/") {
  return withHdf5(path, "r", (file) => {
    const group = name === "/" ? file : file.get(name);
    const attributes = Object.entries(group.attrs).map(([key, { value }]) => [
      key,
      typeof value === "bigint" ? Number(value) : value,
    ]);
    return Object.fromEntries([...attributes, ...group.keys().map((key) => [key, group.get(key).value])]);
  });
}

export async function loadCase(name, folder = reference("cases", name)) {
  const dataset = await openDataset(folder);
  using file = await openSplit(dataset, "test");
  const trajectory = file.trajectory("00000");
  const { flow } = dataset;
  const frames = Array.from({ length: trajectory.frames }, (_, k) => trajectory.frame(k));
  return { flow, frames, particles: { domain: flow.domain, dx: flow.dx, types: trajectory.types } };
}

/** The message of the InputError that `attempt` must end in. */
export async function refusal(attempt) {
  const error = await Promise.resolve()
    .then(attempt)
    .then(
      () => "no error",
      (thrown) => thrown,
    );
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}
