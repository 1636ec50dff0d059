// The code that runs each architecture. It is apart from their records, because a browser cannot load it.
import type { ArchitectureName } from "./architectures.ts";
import type { Encoding } from "./encoding.ts";
import type { Flow } from "./flow.ts";
import { gns } from "./gns/network.ts";
import { GuidedEncoding } from "./guided/encoding.ts";
import { GuideEncoding } from "./guided/guide.ts";
import type { ModelSpec } from "./model.ts";
import { PaperEncoding } from "./paper-encoding.ts";
import { segnn } from "./segnn/network.ts";

const ENCODINGS: Record<ArchitectureName, typeof createEncoding> = {
  gns: (spec, flow, types) => new PaperEncoding(gns, spec, flow, types),
  segnn: (spec, flow, types) => new PaperEncoding(segnn, spec, flow, types),
  guided: (spec, flow, types, start) => new GuidedEncoding(spec, flow, types, start),
  guide: (spec, flow, types, start) => new GuideEncoding(spec, flow, types, start),
};

/** `start` is an early frame of these particles, without noise, which must not change. */
export function createEncoding(spec: ModelSpec, flow: Flow, types: Int32Array, start: Float32Array): Encoding {
  return ENCODINGS[spec.architecture](spec, flow, types, start);
}
