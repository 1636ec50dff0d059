// Chooses the units in which a case is the kind of flow that a model knows.
import { sceneOf } from "../formats/case/case-scene.ts";
import type { Case } from "../formats/case/schema.ts";
import { parseForceText, parseSimpleForce } from "../formats/force/force-text.ts";
import type { Similarity } from "../models/common/similarity.ts";
import type { Model } from "../models/model.ts";
import type { Span } from "../models/training-range.ts";
import { depthOf } from "../scene/scene.ts";
import { scaleOf } from "../simulation/like.ts";
import type { ExternalForce } from "../space/force.ts";

/** What sets a flow's pace: a force, which is a length over a time squared, or a lid's speed. */
interface Drive {
  ofCase: number;
  ofModel: Span;
  timePower: 1 | 2;
}

/** A drive within this share of the model's is taken to be in the model's units. */
const SAME = 0.02;

function sizeOf(force: ExternalForce | undefined): number {
  if (force?.kind === "constant") return Math.hypot(...force.value);
  return force?.kind === "step" ? Math.max(Math.hypot(...force.below), Math.hypot(...force.above)) : 0;
}

function driveOf(given: Case, model: Model): Drive | undefined {
  const { dx, frameTime } = scaleOf(model);
  const { range, externalForce = "none" } = model.training ?? {};
  const dim = given.size.length;
  const own = sizeOf(parseForceText(externalForce, dim));
  const inUnits = ([least, most]: Span, power: number): Span => [
    (least * dx) / frameTime ** power,
    (most * dx) / frameTime ** power,
  ];
  const drives: Drive[] = [
    {
      ofCase: sizeOf(parseSimpleForce(given.force, dim)),
      ofModel: range ? inUnits(range.force, 2) : [own, own],
      timePower: 2,
    },
    { ofCase: Math.abs(given.lid), ofModel: inUnits(range?.wallSpeed ?? [0, 0], 1), timePower: 1 },
  ];
  return drives.find(({ ofCase, ofModel }) => ofCase > 0 && ofModel[1] > 0);
}

const isModels = ({ ofCase, ofModel: [least, most] }: Drive) =>
  ofCase > (1 - SAME) * least && ofCase < (1 + SAME) * most;

/**
 * The model's own spacing for a case in its units. For one in others it is the case's, unless the water would then be
 * more or fewer particles deep than in training.
 */
export function spacingFor(given: Case, model: Model): number {
  const drive = driveOf(given, model);
  if (!given.units && (!drive || isModels(drive))) return scaleOf(model).dx;
  const scene = sceneOf(given);
  const [depth, span] = [depthOf(scene), model.training?.range?.depth];
  if (!span || !scene.hasFreeSurface || scene.acceleration?.kind !== "constant" || depth <= 0) return given.dx;
  const [least, most] = span.map(Math.round);
  const particles = Math.round(depth / given.dx);
  return particles >= least && particles <= most ? given.dx : depth / Math.round((least + most) / 2);
}

/** The spacing gives the length. The time keeps the Froude number, or else the lid's speed in spacings a frame. */
export function scaleFor(given: Case, model: Model, dx: number): Similarity {
  const length = dx / scaleOf(model).dx;
  const drive = driveOf(given, model);
  if (!drive) return { length, time: length };
  const ofModel = isModels(drive) ? drive.ofCase : (drive.ofModel[0] + drive.ofModel[1]) / 2;
  return { length, time: ((length * ofModel) / drive.ofCase) ** (1 / drive.timePower) };
}
