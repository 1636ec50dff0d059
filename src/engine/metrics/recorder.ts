import { HeapOwner } from "../compute/heap.ts";
import type { Particles } from "../space/particles.ts";
import { DensityField } from "../sph/density.ts";
import { chamferDistance } from "./chamfer.ts";
import { compressedShare, densityMae, dirichletEnergy, kineticEnergy, positionMse } from "./frame.ts";
import { LeakTracker } from "./leaks.ts";
import { mapKeys } from "./names.ts";
import { SERIES_NAMES, type Series, type SeriesName } from "./series.ts";
import { sinkhornDivergence } from "./sinkhorn.ts";

/** Measures a rollout against its reference, one step at a time, keeping only the last frame of each. */
export class Recorder extends HeapOwner {
  readonly series: Series = mapKeys(SERIES_NAMES, () => []);
  readonly leaks: LeakTracker;
  private readonly field: DensityField;
  private before: { predicted: Float32Array; reference: Float32Array };

  /** `start` is the last input frame, which is usually the reference's too. */
  constructor(
    private readonly particles: Particles,
    private readonly frameTime: number,
    private readonly sinkhornEvery: number,
    start: Float32Array,
    referenceStart = start,
  ) {
    super();
    this.field = this.arena.own(new DensityField(particles));
    this.leaks = this.arena.own(new LeakTracker(particles, start));
    this.before = { predicted: start, reference: referenceStart };
  }

  /** Records the next step whole, or throws and records nothing. Without a reference, only its own figures. */
  record(predicted: Float32Array, reference?: Float32Array): void {
    const { particles, frameTime, before } = this;
    const { domain, types } = particles;
    const index = this.series.mse.length;
    // Without the solver's frame, its last one says how much compression is normal.
    const usual = reference ? undefined : this.series.referenceCompressedShare[0];
    const referenceCompressedShare =
      usual ?? compressedShare(types, this.field.update(reference ?? before.reference).density);
    const { density, squaredGradient } = this.field.update(predicted);
    const energy = kineticEnergy(particles, frameTime, predicted, before.predicted);
    const referenceEnergy = reference ? kineticEnergy(particles, frameTime, reference, before.reference) : null;
    const values: Record<SeriesName, number | null> = {
      mse: reference ? positionMse(domain, predicted, reference) : null,
      kineticEnergyMse: referenceEnergy === null ? null : (energy - referenceEnergy) ** 2,
      sinkhorn: reference && index % this.sinkhornEvery === 0 ? sinkhornDivergence(domain, predicted, reference) : null,
      densityMae: densityMae(density),
      dirichlet: dirichletEnergy(particles, squaredGradient),
      chamfer: reference ? chamferDistance(particles, predicted, reference) : null,
      kineticEnergy: energy,
      referenceKineticEnergy: referenceEnergy,
      compressedShare: compressedShare(types, density),
      referenceCompressedShare,
      leaked: this.leaks.follow(predicted, index + 1),
    };
    for (const name of SERIES_NAMES) this.series[name].push(values[name]);
    this.before = { predicted, reference: reference ?? before.reference };
  }
}
