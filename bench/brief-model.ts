// A guided model to time. A step's cost hardly depends on how well the model has learned.
import { fileURLToPath } from "node:url";
import { isOwnModel } from "../dist/engine/formats/model/open.js";
import { simulate, train, tune } from "../dist/engine/index.js";

export const TANK_3D = fileURLToPath(new URL("tank3d.yaml", import.meta.url));

/** Unless `out` holds a model, it trains one on the case `flow` for two minutes, and tunes it. */
export async function briefModel(out, flow) {
  if (isOwnModel(out)) return out;
  const { path: dataset } = await simulate({ case: flow, trajectories: 2, frames: 55, out: `${out}-data` });
  await train({ dataset, model: "guided", minutes: 2, out });
  await tune({ dataset, model: out, save: true, out: `${out}-tuning` });
  return out;
}
