// The scenes that `liquid` is trained, chosen and tested on. No scene is in two splits.
import { readFileSync } from "node:fs";
import type { SplitName } from "../../src/engine/base/splits.ts";
import { familyFrom } from "../../src/engine/formats/case/family.ts";
import { readCaseFields } from "../../src/engine/formats/case/keys.ts";
import { CaseDrawer } from "../../src/engine/simulation/draw-cases.ts";
import { type Setup, setUp } from "../../src/engine/simulation/setup.ts";

export interface Group {
  name: string;
  family: string;
  dx: number;
  scenes: Record<SplitName, number>;
}

const group = (name: string, family: string, dx: number, [train, valid, test]: number[]): Group => ({
  name,
  family,
  dx,
  scenes: { train, valid, test },
});

export const GROUPS = [
  group("2D dam breaks, 15 deep", "dam-breaks-2d", 0.04, [20, 16, 20]),
  group("2D dam breaks, 30 deep", "dam-breaks-2d", 0.02, [40, 20, 20]),
  group("2D sloshing, 6 to 15 deep", "calm-2d", 0.04, [8, 6, 8]),
  group("3D dam breaks, 12 deep", "dam-breaks-3d", 0.05, [6, 4, 6]),
  group("2D dam breaks, 60 deep", "dam-breaks-2d", 0.01, [6, 3, 20]),
  group("2D sloshing, 12 to 30 deep", "calm-2d", 0.02, [4, 3, 4]),
  group("2D dam breaks, 5 deep", "dam-breaks-2d", 0.12, [0, 6, 8]),
  group("2D sloshing, 3 to 7 deep", "calm-2d", 0.08, [0, 6, 8]),
  group("2D moving tanks, 8 to 16 deep", "moving-2d", 0.0125, [10, 5, 6]),
];

/** Training and test share one series of draws. The test starts this many times its own count into it, past the training's and any that have been looked at. */
const TEST_BLOCK = 2;

export function setupsOf(own: Group, split: SplitName): Setup[] {
  const text = readFileSync(new URL(`families/${own.family}.yaml`, import.meta.url), "utf8");
  const family = familyFrom(own.family, { ...readCaseFields(own.family, text), dx: own.dx });
  const drawer = new CaseDrawer(family, own.dx, Math.round(1000 * own.dx));
  const series = split === "valid" ? "valid" : "test";
  const first = split === "test" ? TEST_BLOCK * own.scenes.test : 0;
  return Array.from({ length: own.scenes[split] }, (_, index) =>
    setUp(drawer.draw(series, first + index), own.dx, { keepsCoordinates: true }),
  );
}
