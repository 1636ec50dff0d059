// The list of architectures.
import type { ArchitectureName, TrainableName } from "./architecture-names.ts";
import type { Architecture, TrainableArchitecture } from "./common/architecture.ts";
import { GNS } from "./gns/gns.ts";
import { GUIDE_ALONE, GUIDED } from "./guided/guided.ts";
import { LIQUID } from "./liquid/liquid.ts";
import { SEGNN } from "./segnn/segnn.ts";

export const TRAINABLE = { gns: GNS, segnn: SEGNN, guided: GUIDED } satisfies Record<
  TrainableName,
  TrainableArchitecture
>;
export const TRAINABLE_NAMES = Object.keys(TRAINABLE) as [TrainableName, ...TrainableName[]];

/** What a training makes unless it is told otherwise. */
export const DEFAULT_ARCHITECTURE: TrainableName = "gns";
/** The one that the app and the manual advise. */
export const RECOMMENDED: TrainableName = "guided";

export const ARCHITECTURES = { ...TRAINABLE, guide: GUIDE_ALONE, liquid: LIQUID } satisfies Record<
  ArchitectureName,
  Architecture
>;

export function isTrainable(name: string): name is TrainableName {
  return Object.hasOwn(TRAINABLE, name);
}

/** Such as GNS-10-128. */
export function networkName(spec: { architecture: ArchitectureName; layers: number; width: number }): string {
  const { label } = ARCHITECTURES[spec.architecture];
  return isTrainable(spec.architecture) ? `${label}-${spec.layers}-${spec.width}` : label;
}
