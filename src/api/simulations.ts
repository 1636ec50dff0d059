// Orders datasets, makes them, and shows them while they are being made.

import { BlowUpError, InputError } from "../engine/base/errors.ts";
import { type HostedJob, Ticker } from "../engine/base/job.ts";
import { SPLITS } from "../engine/base/splits.ts";
import { counted } from "../engine/base/text.ts";
import { bundledCases, caseText } from "../engine/formats/case/bundled.ts";
import { caseYaml, planningCase } from "../engine/formats/case/case-file.ts";
import { durationOf, sceneOf } from "../engine/formats/case/case-scene.ts";
import { familyFrom, parseFamily } from "../engine/formats/case/family.ts";
import { readSimulationRecord } from "../engine/formats/dataset/simulation-record.ts";
import { openModel } from "../engine/formats/model/open.ts";
import { bytesOf, planSimulation, type SimulationPlan, workOf } from "../engine/simulation/plan.ts";
import { measureFrame, type Picture, pictureOf } from "../engine/simulation/preview.ts";
import { type Setup, startingVelocities } from "../engine/simulation/setup.ts";
import { runSimulation } from "../engine/simulation/simulate.ts";
import type { Solver } from "../engine/sph/solver.ts";
import { planSceneRuns } from "../engine/tuning/scene-runs.ts";
import type { SimulationOrder } from "../engine/workspace/entries.ts";
import { withKeptGeometry } from "../engine/workspace/geometry-folder.ts";
import type { Workspace } from "../engine/workspace/workspace.ts";
import type { Results, SceneOutline } from "./contract.ts";
import { inInterfaceTerms } from "./faults.ts";
import type { Queue } from "./queue.ts";

const PICTURE_EVERY_MS = 80;

/** What messages call a case that is edited in the app. */
export const CASE_NAME = "The case file";

const planOf = ({ caseText: text, settings }: SimulationOrder, drawn?: number): SimulationPlan =>
  planningCase(CASE_NAME, text, (fields) => planSimulation(familyFrom(CASE_NAME, fields), settings, drawn));

export function outlineOf({ case: given, scene, particles: { dx }, flaws }: Setup): SceneOutline {
  const { size, walls, fluid, obstacles } = given;
  return {
    ...scene,
    size,
    walls,
    dx,
    duration: durationOf(given),
    fluid,
    obstacles,
    flaws: flaws.map((flaw) => ({ ...flaw, text: inInterfaceTerms(flaw.text) })),
  };
}

export class Simulations {
  /** The preview of the dataset that is being made, or was made last. */
  private latest: (NonNullable<Results["simulationView"]> & { id: string }) | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly queue: Queue,
  ) {}

  cases(): Results["cases"] {
    return bundledCases().map((name) => {
      const text = caseText(name);
      return { name, title: parseFamily(name, text).usual.title ?? name, text };
    });
  }

  preview(order: SimulationOrder, ticker: Ticker): Results["previewSimulation"] {
    const plan = planOf(order, 1);
    const { setup, parts, warnings } = plan;
    let seconds = null;
    try {
      seconds = measureFrame(setup, ticker) * workOf(plan);
    } catch (error) {
      if (!(error instanceof BlowUpError)) throw error;
      warnings.push(`The solver blows up in its first steps: ${error.message}. Check the case's speed.`);
    }
    const splits = SPLITS.map((split) => parts.filter((part) => part.split === split));
    return {
      scene: outlineOf(setup),
      picture: pictureOf(
        { ...setup.particles, up: setup.scene.up },
        setup.positions,
        startingVelocities(setup, setup.positions),
        setup.physics.speed,
      ),
      dim: setup.particles.domain.dim,
      particles: setup.kept.length,
      dx: setup.particles.dx,
      frameTime: setup.frameTime,
      splits: splits.map((own) => ({ trajectories: own.length, frames: own[0].frames })),
      seconds,
      bytes: bytesOf(plan),
      warnings: warnings.map(inInterfaceTerms),
    };
  }

  /** Returns the id of the new dataset. */
  order(name: string, order: SimulationOrder): string {
    planOf(order, 1);
    const id = this.workspace.dataset.create({ name, order });
    this.resume(id);
    return id;
  }

  resume(id: string): void {
    this.queue.ensure(`Simulate: ${this.workspace.dataset.read(id).name}`, { kind: "simulate", id });
  }

  caseOf(id: string): string {
    const { dataset } = this.workspace;
    const text = dataset.read(id).order?.caseText;
    if (text !== undefined) return text;
    const record = readSimulationRecord(dataset.contents(id));
    const given = record?.caseOf("train", 0);
    if (record) return withKeptGeometry(this.workspace, caseYaml(record.fields), given ? [sceneOf(given)] : []);
    throw new InputError(
      undefined,
      "This dataset was not made by our solver, so it has no case.",
      "Start from a bundled case.",
    );
  }

  view(id: string): { picture: Picture; replaced: string[] } | null {
    return this.latest?.id === id ? this.latest : null;
  }

  async make(id: string, job: HostedJob): Promise<string> {
    const { order } = this.workspace.dataset.read(id);
    if (!order) throw new InputError(undefined, "This dataset was not made here.", "Start a new one.");
    const { caseText: text, forTuning } = order;
    const model = forTuning && (await openModel(this.workspace.model.contents(forTuning.modelId)));
    const plan = model ? planSceneRuns(CASE_NAME, text, model, forTuning.settings).simulation : planOf(order);
    const reports: string[] = [];
    let shownAt = -Infinity;
    const onFrame = (solver: Solver, { particles, physics, scene }: Setup) => {
      if (performance.now() - shownAt < PICTURE_EVERY_MS) return;
      const picture = pictureOf(
        { ...particles, up: scene.up },
        solver.read("positions"),
        solver.read("velocities"),
        physics.speed,
      );
      this.latest = { id, picture, replaced: reports };
      shownAt = performance.now();
    };
    const onBlowUp = (report: string) => void reports.push(report);
    const folder = this.workspace.dataset.folder(id);
    const { replaced, particles } = await runSimulation(plan, folder, true, new Ticker(job), { onFrame, onBlowUp });
    const made = `Made ${plan.parts.length} trajectories of ${plan.family.varies ? "up to " : ""}${counted(particles, "particle")}.`;
    return [made, ...replaced].join(" ");
  }
}
