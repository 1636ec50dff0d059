import { mapKeys } from "../base/lists.ts";
import { HeapOwner } from "../compute/heap.ts";
import type { Particles } from "../space/particles.ts";
import { DensityField } from "../sph/density.ts";
import { AccuracyMeter } from "./accuracy.ts";
import { chamferDistance } from "./chamfer.ts";
import { compressedShare, densityMae, dirichletEnergy, kineticEnergy, positionMse } from "./frame.ts";
import { LeakTracker } from "./leaks.ts";
import { SERIES_NAMES, type Series, type SeriesName, STRIDE } from "./series.ts";
import { sinkhornDivergence } from "./sinkhorn.ts";
import { NARROW_EXCESS } from "./verdict.ts";

/**
 * What to measure: every series, with Sinkhorn every so many steps; only what enters the six summary figures; or for a
 * trial, those and what tells whether it is physical.
 */
export type Detail = { sinkhornEvery: number } | "summary" | "trial";

type Values = Partial<Record<SeriesName, number | null>>;

/** Measures a rollout against its reference, one step at a time, keeping only the last frame of each. */
export class Recorder extends HeapOwner {
  readonly series: Series = mapKeys(SERIES_NAMES, () => []);
  readonly leaks: LeakTracker;
  private readonly field: DensityField;
  private readonly accuracy: AccuracyMeter;
  private before: { predicted: Float32Array; reference: Float32Array };

  /** `start` is the last input frame, which is usually the reference's too. */
  constructor(
    private readonly particles: Particles,
    private readonly frameTime: number,
    private readonly detail: Detail,
    start: Float32Array,
    referenceStart = start,
  ) {
    super();
    this.field = this.arena.own(new DensityField(particles));
    this.leaks = this.arena.own(new LeakTracker(particles, start));
    this.accuracy = new AccuracyMeter(particles);
    this.before = { predicted: start, reference: referenceStart };
  }

  /** Records the next step whole, or throws and records nothing. Without a reference, only its own figures. */
  record(predicted: Float32Array, reference?: Float32Array): void {
    const { particles, frameTime, before, detail } = this;
    const index = this.series.mse.length;
    const isWhole = typeof detail === "object";
    const isJudged = detail !== "summary";
    const isSampled = index % (isWhole ? detail.sinkhornEvery : STRIDE) === 0;
    const energy = kineticEnergy(particles, frameTime, predicted, before.predicted);
    const own = isJudged || isSampled ? this.densityFigures(predicted) : {};
    // With less compression than any excess that counts, the solver's cannot matter to a trial.
    const isCompared = isWhole || (isJudged && (index === 0 || (own.compressedShare ?? 0) > NARROW_EXCESS));
    const values: Values = {
      kineticEnergy: energy,
      ...own,
      ...(reference && this.errors(predicted, reference, energy, isSampled)),
      ...(reference && isWhole && this.accuracy.compare([before.predicted, predicted], [before.reference, reference])),
      ...(isCompared && { referenceCompressedShare: this.usualCompression(reference) }),
      ...(isJudged && { leaked: this.leaks.follow(predicted, index + 1) }),
    };
    for (const name of SERIES_NAMES) this.series[name].push(values[name] ?? null);
    this.before = { predicted, reference: reference ?? before.reference };
  }

  private densityFigures(predicted: Float32Array): Values {
    const { density, squaredGradient } = this.field.update(predicted);
    return {
      densityMae: densityMae(density),
      dirichlet: dirichletEnergy(this.particles, squaredGradient),
      compressedShare: compressedShare(this.particles.types, density),
    };
  }

  private errors(predicted: Float32Array, reference: Float32Array, energy: number, withSinkhorn: boolean): Values {
    const { particles } = this;
    const referenceKineticEnergy = kineticEnergy(particles, this.frameTime, reference, this.before.reference);
    return {
      mse: positionMse(particles.domain, predicted, reference),
      kineticEnergyMse: (energy - referenceKineticEnergy) ** 2,
      sinkhorn: withSinkhorn ? sinkhornDivergence(particles.domain, predicted, reference) : null,
      chamfer: chamferDistance(particles, predicted, reference),
      referenceKineticEnergy,
    };
  }

  /** Without the solver's frame, its last one says how much compression is normal. */
  private usualCompression(reference: Float32Array | undefined): number {
    const known = reference ? undefined : this.series.referenceCompressedShare[0];
    return (
      known ?? compressedShare(this.particles.types, this.field.update(reference ?? this.before.reference).density)
    );
  }
}
