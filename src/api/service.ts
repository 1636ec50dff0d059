// What each request does.

import { resolve } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { z } from "zod";
import { type HostedJob, Ticker } from "../engine/base/job.ts";
import { parseSettings } from "../engine/base/parsing.ts";
import { counted } from "../engine/base/text.ts";
import { computeInfo } from "../engine/compute/device.ts";
import { exportRun } from "../engine/export/export.ts";
import { geometryReader, setLooseFolder } from "../engine/formats/case/beside-case.ts";
import { openDataset } from "../engine/formats/dataset/dataset.ts";
import { openModel } from "../engine/formats/model/open.ts";
import { modelZip } from "../engine/formats/model/zip.ts";
import { runAt } from "../engine/info/kinds.ts";
import { USUAL_MODEL } from "../engine/prediction/settings.ts";
import { measureStep, type StepCost } from "../engine/rollout/cost.ts";
import { costOf, type Plan } from "../engine/rollout/plan.ts";
import { readSeries } from "../engine/rollout/run.ts";
import { NO_RELAXATION } from "../engine/sph/relaxation.ts";
import { relaxationFrom } from "../engine/sph/settings.ts";
import { exampleNames, readExample } from "../engine/storage/examples.ts";
import { decodeText } from "../engine/storage/files.ts";
import { designCurves } from "../engine/sweep/curves.ts";
import { designsIn } from "../engine/sweep/design-table.ts";
import { openSweep } from "../engine/sweep/manifest.ts";
import { tuningWarnings } from "../engine/tuning/tune.ts";
import { type TuningCost, trialCost } from "../engine/tuning/tuning-cost.ts";
import { browse } from "../engine/workspace/browse.ts";
import { doctor } from "../engine/workspace/doctor.ts";
import { preferencesSchema, type QueuedTask } from "../engine/workspace/entries.ts";
import { addExample, addGuide, SCENE_EXAMPLES } from "../engine/workspace/examples.ts";
import { Uploads } from "../engine/workspace/uploads.ts";
import { type PlanRequest, Workspace } from "../engine/workspace/workspace.ts";
import { CAPABILITIES } from "./capabilities.ts";
import { Catalogue } from "./catalogue.ts";
import type { EngineEvent, RequestName, Results } from "./contract.ts";
import { explain, inInterfaceTerms } from "./faults.ts";
import { addGeometry, drawnFacets } from "./geometry.ts";
import { Imports } from "./imports.ts";
import { Predictions } from "./predictions.ts";
import { Queue } from "./queue.ts";
import { itemReport } from "./reports.ts";
import type { REQUESTS } from "./requests.ts";
import { Runs } from "./runs.ts";
import { SceneTunings } from "./scene-tunings.ts";
import { CASE_NAME, Simulations } from "./simulations.ts";
import { Studies } from "./studies.ts";
import { Sweeps } from "./sweeps.ts";
import { Trainings } from "./trainings.ts";
import { refuseWhileUsed, usageOf } from "./usage.ts";
import { Wizard } from "./wizard.ts";

type Outcome<M extends RequestName> = Results[M] extends null ? unknown : Results[M] | Promise<Results[M]>;
export type Handlers = { [M in RequestName]: (params: z.output<(typeof REQUESTS)[M]>) => Outcome<M> };

export interface Service {
  handlers: Handlers;
  /** Sends the workspace's state to every interface. */
  publish(): Promise<unknown>;
  /** An error as the interface says it. */
  describe(error: unknown): string;
}

/** `onPause` lets the caller take more requests in the middle of a step. */
export function startService(path: string, emit: (event: EngineEvent) => void, onPause: () => void): Service {
  const workspace = new Workspace(path);
  setLooseFolder(path);
  const catalogue = new Catalogue(workspace);
  const uploads = new Uploads(workspace);
  const costs = new Map<string, Promise<StepCost>>();

  // One at a time, so that an older state never follows a newer one.
  let published: Promise<unknown> = Promise.resolve();
  const publish = () => {
    const state = published.then(() => catalogue.state(() => queue.jobs));
    published = state.then((latest) => emit({ event: "workspace", state: latest })).catch(() => undefined);
    return published.then(() => state);
  };
  const onChange = () => void publish().catch(() => undefined);

  const describe = (error: unknown) => workspace.withNames(explain(error));

  function costOfStep(datasetId: string, plan: Plan): Promise<StepCost> {
    const key = `${datasetId}/${plan.identity.model}`;
    const cost = costs.get(key) ?? measureStep(plan, new Ticker({ onPause }));
    costs.set(key, cost);
    cost.catch(() => costs.delete(key));
    return cost;
  }

  async function costOfTrial(request: PlanRequest): Promise<TuningCost> {
    const plan = await workspace.plan(request);
    return trialCost(await costOfStep(request.datasetId, plan), costOf(plan));
  }

  async function perform(task: QueuedTask, job: HostedJob): Promise<string> {
    if (task.kind === "rollout") return runs.make(task.id, job);
    if (task.kind === "simulate") return simulations.make(task.id, job);
    if (task.kind === "import") return imports.make(task, job);
    if (task.kind === "addScene") return predictions.addScene(task, job);
    if (task.kind === "study") return studies.make(task.id, job);
    if (task.kind === "designs") return sweeps.make(task.id, job);
    if (task.kind === "train") return trainings.make(task.id, job);
    if (task.kind === "sweep") return wizard.sweep(task, job);
    const written = await exportRun({ run: workspace.run.contents(task.id), out: task.out, ...task.settings }, job);
    return `Wrote ${counted(written.files.length, "file")} to ${written.path}`;
  }

  const queue: Queue = new Queue(workspace.job, {
    perform,
    describe,
    abandon: (task) => task.kind === "rollout" && runs.abandon(task.id),
    onPause,
    onProgress: (progress) => emit({ event: "progress", progress: { ...progress, frames: runs.liveFrames } }),
    onChange,
  });
  const trainings = new Trainings(workspace, queue, onChange);
  const predictions = new Predictions(workspace, queue, trainings);
  const runs: Runs = new Runs(workspace, queue, predictions, (id, trial) => wizard.framesOf(id, trial));
  const { windows } = runs;
  const simulations = new Simulations(workspace, queue);
  const imports = new Imports(workspace, queue, uploads);
  const studies = new Studies(workspace, queue);
  const sweeps = new Sweeps(workspace, queue, predictions, onChange);
  const wizard: Wizard = new Wizard(workspace, queue, runs, simulations, costOfTrial, onChange);
  const sceneTunings = new SceneTunings(workspace, predictions, wizard);
  queue.advance();

  const handlers: Handlers = {
    workspace: publish,
    capabilities: () => CAPABILITIES,
    preferences: () => workspace.preferences,
    setPreferences(change) {
      workspace.preferences = parseSettings(preferencesSchema.strict(), { ...workspace.preferences, ...change });
    },
    browse: ({ path: folder }) => browse(folder ?? process.cwd()),
    open: ({ path: folder }) => workspace.open(folder),
    upload: ({ upload, folder, file, offset, bytes }) => uploads.append(upload, folder, file, offset, bytes),
    finishUpload: ({ upload, folder }) => uploads.finish(upload, folder),
    addGeometry: ({ upload, folder, file }) => uploads.take(upload, folder, file, (own) => addGeometry(workspace, own)),
    geometryFile({ file }) {
      const { id, dim, unit } = geometryReader(CASE_NAME)(file);
      return { id, dim, unit };
    },
    facets: ({ id }) => drawnFacets(id),
    rename: ({ kind, id, name }) => workspace[kind].update(id, { name }),
    usage: ({ id }) => usageOf(workspace, queue.jobs, id),
    async remove({ kind, id }) {
      workspace[kind].folder(id);
      refuseWhileUsed(workspace, queue.jobs, id);
      await queue.cancelFor(id);
      windows.close(id);
      if (kind === "study" || kind === "sweep") runs.removeInside(workspace[kind].folder(id));
      // Cancelling a run that was never finished has removed it already.
      if (workspace[kind].has(id)) (kind === "run" ? runs : workspace[kind]).remove(id);
    },
    async setForce({ id, externalForce }) {
      refuseWhileUsed(workspace, queue.jobs, id);
      await openDataset(workspace.dataset.contents(id), { externalForce });
      workspace.dataset.update(id, { externalForce });
    },
    saveSetting: ({ modelId, datasetId, ...setting }) =>
      workspace.saveSetting(modelId, { ...setting, dataset: workspace.dataset.read(datasetId).name }),
    restoreSetting: ({ modelId, back }) => workspace.restoreSetting(modelId, back),
    modelZip: async ({ id }) => modelZip(await openModel(workspace.model.contents(id)), workspace.model.read(id).saved),
    addGuide: () => addGuide(workspace),
    previewImport: (order) => nextTurn().then(() => imports.preview(order)),
    startImport: ({ name, ...order }) => imports.order(name, order),
    cases: () => simulations.cases(),
    // Awaiting first puts the timing between two steps of a running job, and not inside one.
    previewSimulation: (order) => nextTurn().then(() => simulations.preview(order, new Ticker({ onPause }))),
    startSimulation: ({ name, ...order }) => simulations.order(name, order),
    resumeSimulation: ({ id }) => simulations.resume(id),
    simulationView: ({ id }) => simulations.view(id),
    datasetCase: ({ id }) => simulations.caseOf(id),
    previewPrediction: (order) => nextTurn().then(() => predictions.preview(order)),
    startPrediction: (order) => predictions.order(order),
    predictionOrder: ({ runId }) => predictions.orderOf(runId),
    checkPrediction: ({ runId }) => predictions.check(runId),
    startFineTuning: (order) => predictions.orderFineTuning(order),
    previewTraining: (order) => nextTurn().then(() => trainings.preview(order, new Ticker({ onPause }))),
    startTraining: ({ name, ...order }) => trainings.order(name, order),
    resumeTraining: ({ id }) => trainings.resume(id),
    trainingView: ({ id }) => trainings.view(id),
    // Loading a device in the middle of a step would change the backend under it.
    doctor: () => nextTurn().then(() => doctor({ workspace: workspace.path }).findings),
    compute: () => nextTurn().then(() => computeInfo()),
    examples() {
      const all = exampleNames().map(readExample);
      return [...all.filter((example) => example.case), ...SCENE_EXAMPLES, ...all.filter((example) => !example.case)];
    },
    addExample: ({ name }) => addExample(workspace, readExample(name)),
    openExample({ name }) {
      if (SCENE_EXAMPLES.some((example) => example.name === name)) return { modelId: USUAL_MODEL, case: name };
      const example = readExample(name);
      const ids = addExample(workspace, example);
      if (example.case) return { modelId: ids.modelId, case: example.case };
      const request = {
        ...ids,
        split: "test",
        steps: example.steps,
        trajectories: 1,
      } as const;
      return runs.order(request, [NO_RELAXATION, example.relaxation]);
    },
    async estimate(request) {
      const plan = await workspace.plan(request);
      const { steps, mostSteps } = plan;
      const warnings = [...plan.warnings, ...(request.split === "valid" ? tuningWarnings(plan) : [])];
      return {
        steps,
        mostSteps,
        windows: plan.windows.length,
        warnings: warnings.map(inInterfaceTerms),
        cost: await costOfStep(request.datasetId, plan),
      };
    },
    startRollouts: ({ relaxations, ...request }) => runs.order(request, relaxations.map(relaxationFrom)),
    startExport: ({ runId: id, out, ...settings }) =>
      queue.add(`Export: ${workspace.run.read(id).name}`, { kind: "export", id, out: resolve(path, out), settings }),
    cancelJob: ({ id }) => queue.cancel(id),
    retryJob: ({ id }) => queue.retry(id),
    clearJobs: () => queue.clearFinished(),
    window: (address) => windows.view(address),
    frame: ({ side, index, extras, ...address }) => windows.frame(address, side, index, extras),
    measure: ({ address, gauge, density }) => windows.measure(address, gauge, density),
    wallNear: ({ address, point }) => windows.wallNear(address, point),
    thumbnail: ({ runId }) => windows.thumbnail(runId),
    series: async ({ runId }) => readSeries(await runAt(workspace.run.contents(runId))),
    histograms: ({ runId }) => windows.histograms(runId),
    previewStudy: (order) => nextTurn().then(() => studies.preview(order, new Ticker({ onPause }))),
    startStudy: (order) => studies.order(order),
    resumeStudy: ({ id }) => studies.resume(id),
    studyReport: ({ id }) => studies.report(id),
    openStudyRows: ({ id, rows }) => studies.openRows(id, rows),
    readDesigns: ({ file, bytes, parameters }) => designsIn(file, decodeText(file, Buffer.from(bytes)), parameters),
    previewSweep: ({ id, ...order }) => nextTurn().then(() => sweeps.preview(order, id, new Ticker({ onPause }))),
    startSweep: (order) => sweeps.order(order, new Ticker({ onPause })),
    reviseSweep: ({ id, ...change }) => sweeps.revise(id, change, new Ticker({ onPause })),
    resumeSweep: ({ id }) => sweeps.resume(id),
    sweepCurves: async ({ id, gauge, designs }) =>
      designCurves(await openSweep(workspace.sweep.contents(id)), gauge, designs),
    openDesigns: ({ id, designs }) => sweeps.openDesigns(id, designs),
    report: (item) => nextTurn().then(() => itemReport(workspace, item)),
    createTuning: (request) => wizard.create(request),
    previewSceneTuning: (order) => nextTurn().then(() => sceneTunings.preview(order)),
    createSceneTuning: (order) => sceneTunings.create(order),
    runStage: ({ id, stage, unattended, candidates }) => wizard.start(id, stage, unattended, candidates),
    choose: ({ id, stage, value }) => wizard.choose(id, stage, value),
  };
  return { handlers, publish, describe };
}
