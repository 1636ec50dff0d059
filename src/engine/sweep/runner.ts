// Runs what a sweep's folder still lacks, and sums up what it has.
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import type { Ticker } from "../base/job.ts";
import { evenlySpread, mapKeys } from "../base/lists.ts";
import { counted, duration } from "../base/text.ts";
import { execute } from "../cluster/execute.ts";
import { processCount } from "../cluster/processes.ts";
import { looseFolderPath } from "../formats/case/beside-case.ts";
import { RUN_FILES } from "../rollout/run.ts";
import { exists } from "../storage/files.ts";
import { TRUST_LEVELS } from "../trust/levels.ts";
import type { DesignTask } from "./design-task.ts";
import { alongAxis, FIGURE_NAMES, type Figures, figuresOf, spreadOf } from "./figures.ts";
import { type DesignGauge, framesFolder, type Outcome, type RunResult, readResult, runFolder } from "./manifest.ts";
import { type PlannedDesign, type PlannedRuns, predictionSettings, type SweepPlan, type SweepRequest } from "./plan.ts";

/** The memory of a process, and of each particle in it. */
const BYTES = { process: 300e6, particle: 3500 };
/** A plan's time is that of two cores, and this many times as long on one. */
const ALONE_SLOWER = 1.5;
const START_SECONDS = 2;

/** A finished run without its curves, so that the memory does not grow with the runs. */
interface Finished extends Pick<RunResult, "trust" | "verdict"> {
  gauges: (Pick<DesignGauge, "name" | "title" | "unit"> & Figures)[];
}

interface Repeat {
  design: number;
  repeat: number;
  name: string;
  planned: PlannedRuns;
  finished?: Finished;
  error?: string;
}

const worst = <T>(items: T[], badness: (item: T) => number) =>
  items.reduce<T | null>((most, item) => (most === null || badness(item) > badness(most) ? item : most), null);

/** The runs of some designs with one model, or with the solver. */
export class DesignRunner {
  private readonly repeats: Repeat[][];

  constructor(
    private readonly request: SweepRequest,
    private readonly designs: PlannedDesign[],
    private readonly reading: Pick<SweepPlan, "window" | "axis">,
    private readonly out: string,
  ) {
    const { repeats, seed } = request.settings;
    this.repeats = designs.map(({ runs: planned }, design) =>
      planned instanceof InputError
        ? []
        : Array.from({ length: repeats }, (_, repeat) =>
            this.loaded({ design, repeat, planned, name: `${planned.key}-${seed + repeat}` }),
          ),
    );
  }

  /** Such as "9 runs are to be made, of 12. They should take about 40 s." */
  get estimate(): string {
    const [all, missing] = [this.repeats.flat(), this.missing()];
    const count = `${counted(missing.length, "run is", "runs are")} to be made${missing.length < all.length ? `, and ${(all.length - missing.length).toLocaleString("en")} reused` : ""}.`;
    const seconds = missing.reduce((sum, { planned }) => sum + (planned.seconds ?? Number.NaN), 0);
    if (!(seconds > 0) || this.request.settings.executor === "slurm") return count;
    const processes = processCount(missing.length, this.bytesEach(missing));
    const expected = START_SECONDS + (ALONE_SLOWER * seconds) / processes;
    return `${count} That should take about ${duration(Number(expected.toPrecision(2)))}, with ${processes} at a time.`;
  }

  outcomeOf(design: number): Outcome {
    const { runs: planned } = this.designs[design];
    const repeats = this.repeats[design];
    const finished = repeats.flatMap((own) => own.finished ?? []);
    const verdict = worst(
      finished.map((own) => own.verdict),
      ({ blowUp, unphysicalFromStep: step }) => (blowUp ? 2 : step === null ? 0 : 1 / (1 + step)),
    );
    // The curve of a run that blew up ends early, and would pass for the lowest.
    const failure =
      planned instanceof InputError
        ? `${planned.problem} ${planned.remedy}`
        : (repeats.find(({ error }) => error)?.error ?? (verdict?.blowUp ? verdict.text : null));
    return {
      runs: repeats.flatMap(({ name, finished: own }) => (own ? name : [])),
      gauges: (failure ? [] : (finished[0]?.gauges ?? [])).map(({ name, title, unit }, k) => ({
        ...{ name, title, unit },
        ...mapKeys(FIGURE_NAMES, (figure) => spreadOf(finished.map(({ gauges }) => gauges[k][figure]))),
      })),
      trust: worst(
        finished.map((own) => own.trust),
        ({ level }) => TRUST_LEVELS.indexOf(level),
      ),
      verdict,
      failure,
    };
  }

  /** The name of the design's run that has its frames. */
  framesOf(design: number): string | null {
    const [first] = this.repeats[design];
    return first?.finished && exists(join(framesFolder(this.out, first.name), RUN_FILES.manifest)) ? first.name : null;
  }

  /** Up to `keep` designs have frames afterwards. `onChange` is called whenever a run has ended. */
  async run(keep: number, stage: string, ticker: Ticker, onChange: () => void): Promise<void> {
    const { path, model, saved, settings } = this.request;
    const missing = this.missing();
    const room = keep - this.designs.filter((_, design) => this.framesOf(design)).length;
    const keeping = evenlySpread(
      missing.filter(({ repeat }) => repeat === 0),
      room,
    );
    const tasks = missing.map(
      (own): DesignTask => ({
        kind: "design",
        name: `${this.designs[own.design].name}, run ${own.repeat + 1}`,
        options: {
          ...{ path, text: this.designs[own.design].text, looseFolder: looseFolderPath(), model: model?.path, saved },
          settings: predictionSettings(settings, own.repeat),
          key: own.planned.key,
          keepsFrames: keeping.includes(own),
          out: runFolder(this.out, own.name),
        },
      }),
    );
    const shares = tasks.map(() => 0);
    let ended = 0;
    const onShare = (index: number, share: number) => {
      ticker.done += share - shares[index];
      shares[index] = share;
      ticker.stage = `${stage}: ${ended} of ${counted(tasks.length, "run")} done`;
    };
    Object.assign(ticker, { stage, done: 0, total: tasks.length });
    await execute(settings.executor, tasks, this.out, ticker, {
      bytesEach: this.bytesEach(missing),
      onShare,
      onEnd: (index, error) => {
        const own = this.loaded(missing[index]);
        if (!own.finished) own.error = error?.replace(`${path}: `, "") ?? "Its result cannot be read.";
        ended++;
        onShare(index, 1);
        onChange();
      },
    });
  }

  /** Every design gets its first run before any gets its second, so that the whole picture comes early. */
  private missing(): Repeat[] {
    return this.repeats
      .flat()
      .filter(({ finished }) => !finished)
      .sort((a, b) => a.repeat - b.repeat);
  }

  private bytesEach(repeats: Repeat[]): number {
    return BYTES.process + BYTES.particle * Math.max(0, ...repeats.map(({ planned }) => planned.particles));
  }

  private loaded(own: Repeat): Repeat {
    const result = readResult(this.out, own.name);
    own.finished = result && {
      trust: result.trust,
      verdict: result.verdict,
      gauges: result.gauges.map((curve) => ({
        name: curve.name,
        title: curve.title,
        unit: curve.unit,
        ...figuresOf(alongAxis(curve, this.reading.axis), this.reading.window),
      })),
    };
    return own;
  }
}
