// Gives each trajectory of a dataset its case.
import { InputError } from "../base/errors.ts";
import type { SplitName } from "../base/splits.ts";
import { sceneOf } from "../formats/case/case-scene.ts";
import type { Family } from "../formats/case/family.ts";
import type { Case } from "../formats/case/schema.ts";
import { mapShape, type Shape } from "../scene/shapes.ts";
import { frameTimeOf, type Setup, type Shared, setUp } from "./setup.ts";
import { fittingSpacing } from "./spacing-limits.ts";

const MOST_DRAWS = 100;

/** Equal for two scenes that the particles cannot tell apart. */
function signatureOf({ fluid = [], obstacles, duration: _, frames: __, ...physics }: Case, dx: number): string {
  const coarse = (shapes: Shape[]) =>
    shapes
      .map((shape) => mapShape(shape, (x) => Math.round(x / dx)))
      .map((shape) => JSON.stringify({ ...shape, radius: shape.radius && Math.round(shape.radius / dx) }))
      .sort();
  return JSON.stringify([physics, coarse(fluid), coarse(obstacles)]);
}

/** Draws scenes in the order in which they are asked for. No scene goes to two splits. */
export class CaseDrawer {
  readonly dx: number;
  private readonly shared: Shared;
  private readonly varyingAxes: number[];
  private readonly owners = new Map<string, SplitName>();

  constructor(
    private readonly family: Family,
    wantedDx: number,
    private readonly seed: number,
  ) {
    const { usual, largest, varies } = family;
    this.varyingAxes = [...usual.size.keys()].filter((axis) => usual.size[axis] !== largest.size[axis]);
    this.dx = fittingSpacing(sceneOf(usual), wantedDx, this.varyingAxes);
    this.shared = varies ? { room: largest, frameTime: frameTimeOf(usual, this.dx) } : {};
  }

  setUp(given: Case): Setup {
    return setUp(given, this.dx, this.shared);
  }

  /** A scene that the solver would refuse, or that has too thin an obstacle, is drawn again. */
  draw(split: SplitName, index: number): Case {
    const { family, dx } = this;
    if (!family.varies) return family.usual;
    let fault = new InputError(
      family.path,
      "This family has too few different scenes to give each split its own.",
      "Widen its ranges, or add one.",
    );
    for (let attempt = 0; attempt < MOST_DRAWS; attempt++) {
      try {
        const drawn = family.draw([this.seed, split, index, attempt].join());
        const whole = (length: number) => Number((dx * Math.floor(length / dx + 1e-6)).toPrecision(12));
        const size = drawn.size.map((length, axis) => (this.varyingAxes.includes(axis) ? whole(length) : length));
        const given = { ...drawn, size };
        if (size.some((length, axis) => length > family.largest.size[axis])) continue;
        const signature = signatureOf(given, dx);
        if ((this.owners.get(signature) ?? split) !== split) continue;
        const [thin] = this.setUp(given).thin;
        if (thin) throw new InputError(undefined, thin, "Make it thicker.");
        this.owners.set(signature, split);
        return given;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        fault = new InputError(
          family.path,
          `No draw of this family gave a usable scene. ${error.problem}`,
          error.remedy,
        );
      }
    }
    throw fault;
  }
}
