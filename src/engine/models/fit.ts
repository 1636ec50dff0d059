import { InputError } from "../base/errors.ts";
import { short } from "../base/text.ts";
import { fitsPressureSolve, largestDomain } from "../sph/pressure/open-space.ts";
import { ARCHITECTURES, isTrainable } from "./architectures.ts";
import { normalisation } from "./common/features.ts";
import type { FlowMetadata } from "./common/flow-metadata.ts";
import { flowAsTrained, hasOtherScale } from "./common/spec.ts";
import type { Model } from "./model.ts";

interface Data {
  path: string;
  flow: FlowMetadata;
}

/** Why the model cannot run on this data, and what to do about it. */
function misfit({ spec }: Model, { flow }: Data, mixedTypes: boolean): [problem: string, remedy?: string] | undefined {
  const periodic = flow.domain.periodic.includes(true);
  const otherCase = spec.trainedOn !== undefined && flow.case !== undefined && spec.trainedOn !== flow.case;
  if (spec.dim !== undefined && spec.dim !== flow.domain.dim) {
    return [`it is a ${spec.dim}D model, and the data is ${flow.domain.dim}D`];
  }
  const { isGuided } = ARCHITECTURES[spec.architecture];
  if (isGuided && !fitsPressureSolve(flow)) {
    const most = `${short(largestDomain(flow.domain.dim) / 1e6, 2)} million`;
    return [
      `the domain has room for over ${most} particles, which is the limit of the pressure solve`,
      "Draw the bounds closer around the flow, or use a coarser spacing.",
    ];
  }
  if (spec.inputs.bounds && periodic) return ["it takes the distances to the bounds, and the data is periodic"];
  if (!isGuided && !spec.inputs.bounds && !periodic)
    return ["it was trained on periodic data, and this data is not periodic"];
  if (spec.inputs.force && !flow.force) {
    return [
      "it takes the external force as an input, and the data has none",
      "Use the dataset it was trained on, or state the force with `externalForce`.",
    ];
  }
  if (!spec.inputs.force && spec.force === "keep" && flow.force && otherCase) {
    return [
      `it was trained on ${spec.trainedOn} without an external force, and the data is ${flow.case}, which has one`,
    ];
  }
  if (!isGuided && !spec.inputs.force && spec.force !== "keep" && !flow.force) {
    return [
      "it was trained with the external force subtracted, and the data has none to add back",
      "State the force with `externalForce`.",
    ];
  }
  if (!spec.inputs.types && mixedTypes) return ["it knows only one type of particle, and the data has several"];
  if (isTrainable(spec.architecture) && normalisation(flowAsTrained(spec, flow).velocity, spec).std.includes(0)) {
    return [
      "it was trained without noise, so a vel_std of 0 leaves nothing to normalise by",
      "Correct vel_std in metadata.json.",
    ];
  }
  return undefined;
}

/** Refuses a model that cannot run on the data, and returns warnings about one that merely may not suit it. */
export function checkFit(model: Model, data: Data, mixedTypes: boolean): string[] {
  const [problem, remedy = "Use the dataset it was trained on, or a model trained on this one."] =
    misfit(model, data, mixedTypes) ?? [];
  if (problem)
    throw new InputError(model.path, `This model does not fit the dataset ${data.path}: ${problem}.`, remedy);

  const { spec } = model;
  const warnings: string[] = [];
  if (spec.trainedOn && data.flow.case && spec.trainedOn !== data.flow.case) {
    warnings.push(
      `The model was trained on ${spec.trainedOn} and the data is ${data.flow.case}, so expect poor predictions.`,
    );
  }
  if (!spec.inputs.force && spec.force === "keep" && data.flow.force) {
    warnings.push("The data has an external force, but the model neither takes it as an input nor has it added back.");
  }
  if (spec.scale && hasOtherScale(spec, data.flow)) {
    const [own, given] = [spec.scale, data.flow].map(
      ({ dx, frameTime }) => `dx = ${short(dx)} and a frame time of ${short(frameTime)}`,
    );
    warnings.push(`The model was trained with ${own}, and the data has ${given}, so expect poor predictions.`);
  }
  if (model.training?.finished === false) {
    warnings.push(`The model's training has not finished: it is at step ${model.training.steps.toLocaleString("en")}.`);
  }
  return warnings;
}
