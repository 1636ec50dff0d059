import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { short } from "../base/text.ts";
import { checkpointFiles } from "../formats/checkpoint/checkpoint-writer.ts";
import { modelFrom } from "../formats/model/open.ts";
import { networkName } from "../models/architectures.ts";
import { PUBLISHED_FORCE_SIGMA } from "../models/common/paper-encoding.ts";
import type { Model } from "../models/model.ts";
import { OutputFolder } from "../storage/output-folder.ts";

export interface ExportModelOptions {
  /** A GNS or an SEGNN. */
  model: Model | string;
  /** The folder to write. */
  out: string;
  overwrite?: boolean;
}

export interface ModelExport {
  path: string;
  /** Absolute paths. */
  files: string[];
  /** Whose main.py runs it. Only the Neural SPH code adds a subtracted force back. */
  runsIn: "LagrangeBench" | "Neural SPH";
  warnings: string[];
}

function forceWarnings({ spec, training }: Model): string[] {
  const { force, forceSigma, dim = 2, trainedOn } = spec;
  const isConstant = !/[a-df-z]/i.test(training?.externalForce ?? "");
  if (force !== "smooth" || forceSigma === undefined || isConstant) return [];
  const theirs = trainedOn === "RPF" ? `smooths it with σ = ${PUBLISHED_FORCE_SIGMA[dim]}` : "does not smooth it";
  return [
    `It was trained with its force smoothed by σ = ${short(forceSigma, 3)}, and the authors' code ${theirs}. So their rollout differs from ours where the force changes.`,
  ];
}

/** Writes a GNS or an SEGNN as a checkpoint that the authors' code loads. */
export async function exportModel({ model: given, out, overwrite = false }: ExportModelOptions): Promise<ModelExport> {
  const model = await modelFrom(given);
  const { architecture, relaxation, force } = model.spec;
  if (architecture !== "gns" && architecture !== "segnn") {
    throw new InputError(
      model.path,
      `${networkName(model.spec)} needs a pressure solve in each step, and LagrangeBench has none.`,
      "Export a model that was trained with `model` gns or segnn. The command pack shares this one with other users of Neural SPH.",
    );
  }
  if (relaxation) {
    throw new InputError(
      model.path,
      "It was trained with a relaxation in each step, which a checkpoint cannot hold.",
      "Train it without `alpha`.",
    );
  }
  const contents = checkpointFiles(model, architecture);
  const files = Object.keys(contents);
  using folder = new OutputFolder({
    path: out,
    manifestName: "export-lagrangebench.json",
    kind: "export",
    request: { model: model.fingerprint },
    files,
    overwrite,
  });
  for (const name of files) folder.write(name, contents[name]);
  folder.commit({ model: model.path });
  return {
    path: folder.path,
    files: files.map((name) => join(folder.path, name)),
    runsIn: force === "keep" ? "LagrangeBench" : "Neural SPH",
    warnings: forceWarnings(model),
  };
}
