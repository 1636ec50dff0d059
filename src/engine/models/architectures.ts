// The list of architectures. networks.ts has the code that runs each.
import type { Architecture, TrainableArchitecture } from "./architecture.ts";
import { GNS } from "./gns/architecture.ts";
import { GUIDE_ALONE, GUIDED } from "./guided/architecture.ts";
import { SEGNN } from "./segnn/architecture.ts";

export const TRAINABLE = { gns: GNS, segnn: SEGNN, guided: GUIDED } satisfies Record<string, TrainableArchitecture>;
export type TrainableName = keyof typeof TRAINABLE;
export const TRAINABLE_NAMES = Object.keys(TRAINABLE) as [TrainableName, ...TrainableName[]];

/** The one that the app and the manual advise. */
export const RECOMMENDED: TrainableName = "guided";

export const ARCHITECTURES = { ...TRAINABLE, guide: GUIDE_ALONE } satisfies Record<string, Architecture>;
export type ArchitectureName = keyof typeof ARCHITECTURES;

export function isTrainable(name: string): name is TrainableName {
  return Object.hasOwn(TRAINABLE, name);
}

/** Such as GNS-10-128. */
export function networkName(spec: { architecture: ArchitectureName; layers: number; width: number }): string {
  const { label } = ARCHITECTURES[spec.architecture];
  return isTrainable(spec.architecture) ? `${label}-${spec.layers}-${spec.width}` : label;
}
