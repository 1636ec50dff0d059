// The scenes that the model `tank` is measured on. It has learned from none of them.
import { caseText } from "../../src/engine/formats/case/bundled.ts";

export interface Scene {
  name: string;
  text: string;
  seed: number;
}

/** A flume of 1.6 m with a ramp and a pipe, with no word of spacing, time step or solver. */
const IN_METRES = `size: [1.6, 0.8]
walls: [x, y]
fluid: [{ from: [0, 0], to: [0.5, 0.4] }]
obstacles:
  - { points: [[0.8, 0], [1.1, 0], [1.1, 0.12]] }
  - { centre: [1.35, 0.16], radius: 0.06 }
viscosity: 0.000001
force: "0,-9.81"
duration: 1.6
`;

/** The model's data was drawn with seed 0, and the example's with seed 1. */
export const UNSEEN: Scene[] = [
  ...Array.from({ length: 19 }, (_, k) => ({ name: `drawn ${k + 1}`, text: caseText("tanks"), seed: 101 + k })),
  { name: "in metres", text: IN_METRES, seed: 0 },
];

interface Tank {
  depth?: number;
  viscosity?: number;
  force?: string;
  flow?: number;
}

/** The bundled tank, with all its lengths in proportion to the depth. */
function tank(name: string, { depth = 1.1, viscosity = 5e-5, force = "0,-1", flow }: Tank): Scene {
  const times = (...lengths: number[]) => lengths.map((length) => Number(((length * depth) / 1.1).toFixed(2)));
  const fields = {
    size: times(4, 2),
    walls: ["x", "y"],
    fluid: [{ from: [0, 0], to: times(1.4, 1.1) }],
    obstacles: [{ from: times(2.4, 0), to: times(2.85, 0.45) }],
    viscosity,
    force,
    flow: flow && [String(flow), "0"],
    duration: 8,
  };
  return { name, text: JSON.stringify(fields), seed: 0 };
}

/** Each differs from the training data in one way, by a little or by much. */
export const FARTHER_OUT: Scene[] = [
  ...[0.4, 1.9, 3, 4.5].map((depth) => tank(`${Math.round(depth / 0.05)} particles deep`, { depth })),
  ...[10, 50, 200, 2000].map((times) => tank(`${times} times as viscous`, { viscosity: 5e-5 * times })),
  ...[10, 30, 60].map((degrees) => {
    const [across, down] = [Math.sin, Math.cos].map((part) => part((degrees * Math.PI) / 180).toFixed(4));
    return tank(`gravity tilted by ${degrees}°`, { force: `${across},-${down}` });
  }),
  ...[1.5, 3, 5].map((flow) => tank(`thrown at a speed of ${flow}`, { flow })),
];
