// The particles of a trial's first window, kept so that the wizard can play any trial at once.
import { rmSync } from "node:fs";
import { Arena } from "../compute/heap.ts";
import { groupName, TrajectoryFile, TrajectoryWriter } from "../formats/dataset/trajectories.ts";
import { type Hdf5, loadHdf5 } from "../formats/hdf5/file.ts";
import { owning, plannedWindow, spaceOf, type WindowFrames } from "../rollout/frames.ts";
import type { Plan } from "../rollout/plan.ts";
import { RUN_ARRAYS } from "../rollout/run.ts";
import type { WindowRecorder } from "../rollout/windows.ts";
import type { Frame } from "../scene/stepper.ts";
import type { Particles } from "../space/particles.ts";
import { writing } from "../storage/files.ts";
import { rename } from "../storage/retry-rename.ts";

/** A tuning has some twenty trials, so a larger film keeps only every so many steps, though never fewer than `frames`. */
const FILM = { bytes: 8e6, frames: 10 };
const GROUP = groupName(0);

function strideOf({ steps, dataset }: Plan, { types }: Pick<Particles, "types">): number {
  const frames = Math.max(FILM.frames, Math.floor(FILM.bytes / (4 * types.length * dataset.flow.domain.dim)));
  return Math.ceil(steps / frames);
}

/** The film appears at `path` when its window has ended. Its first frame is the last input frame. */
export class FilmWriter implements WindowRecorder, Disposable {
  private readonly file = new Arena();
  private readonly partial: string;
  private writer: TrajectoryWriter | undefined;
  private stride = 1;
  private leakedAt = new Int32Array(0);

  constructor(
    library: Hdf5,
    private readonly plan: Plan,
    private readonly path: string,
  ) {
    this.partial = `${path}.partial`;
    this.writer = this.file.own(new TrajectoryWriter(library, this.partial, 0));
  }

  begin(particles: Pick<Particles, "types">): void {
    this.writer?.begin(GROUP, particles.types, this.plan.dataset.flow.domain.dim);
    this.stride = strideOf(this.plan, particles);
    this.leakedAt = new Int32Array(particles.types.length);
  }

  see({ step, positions, leakedAt }: Frame): void {
    if (step >= 0 && step % this.stride === 0) this.writer?.append(positions);
    if (leakedAt) this.leakedAt.set(leakedAt);
  }

  end(): void {
    if (!this.writer) return;
    this.writer.attach(RUN_ARRAYS.leakedAt, this.leakedAt);
    this.writer = undefined;
    this.file[Symbol.dispose]();
    writing(this.path, () => rename(this.partial, this.path));
  }

  [Symbol.dispose](): void {
    if (this.writer) this.file[Symbol.dispose]();
    rmSync(this.partial, { force: true });
  }
}

/** The film at `path`, beside the solver's frames. A step that was not kept shows the last one that was. */
export function filmFrames(plan: Plan, path: string): Promise<WindowFrames> {
  return owning(async (files) => {
    const { trajectory: solved, scene, space, inputFrames, firstFrame, steps } = await plannedWindow(plan, 0)(files);
    const file = files.own(new TrajectoryFile(await loadHdf5(), path, space.domain.dim));
    const film = file.trajectory(GROUP);
    const leakedAt = Int32Array.from(file.array(GROUP, RUN_ARRAYS.leakedAt).rows(0, film.types.length));
    const [start, stride] = [firstFrame + inputFrames - 1, strideOf(plan, film)];
    const solvedSteps = stride * Math.floor(Math.min(steps, solved.frames - 1 - start) / stride);
    return {
      scene,
      space: spaceOf(space),
      inputFrames: 1,
      isRun: true,
      firstFrame: start,
      stride,
      types: solved.types,
      ids: solved.ids,
      bodies: solved.bodies,
      leakedAt: () => leakedAt,
      length: (side) => 1 + (side === "reference" ? solvedSteps : stride * (film.frames - 1)),
      frame: (side, index) =>
        side === "reference" ? solved.frame(start + index - (index % stride)) : film.frame(Math.floor(index / stride)),
    };
  });
}
