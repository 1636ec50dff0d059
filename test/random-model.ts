// Apart from synthetic.ts because it loads the source's kernels, which a test of the built product must not load beside its own.
import { parameterShapes } from "../src/engine/models/parameters.ts";
import { seeded } from "./synthetic.ts";

/** `outputScale` multiplies the last layer, so 0 gives a model that predicts no acceleration. */
export function randomModel(overrides, outputScale = 1) {
  const random = seeded(7);
  const spec = {
    architecture: "gns",
    layers: 2,
    width: 8,
    dim: 2,
    history: 6,
    velocityAggregate: "avg",
    isotropicNorm: true,
    noiseStd: 0,
    force: "keep",
    ...overrides,
    inputs: { magnitudes: false, bounds: false, force: false, types: true, ...overrides.inputs },
  };
  const parameters = new Map();
  for (const [name, shape] of parameterShapes(spec)) {
    const last = /^(decoder\..2|output)/.test(name) ? outputScale : 1;
    const values = new Float32Array(shape.reduce((a, b) => a * b)).map(
      () => (last * (2 * random() - 1)) / Math.sqrt(shape[0]),
    );
    parameters.set(name, name.endsWith("scale") ? values.map((x) => 1 + x) : values);
  }
  return { path: "random model", spec, parameters, fingerprint: JSON.stringify([spec, outputScale]) };
}
