// All that an interface knows of the engine: its requests, their results, its events, and the pure helpers
// that keep both sides saying the same thing. This file and its imports must run in a browser.

import type { z } from "zod";
import { LIMITS } from "../engine/base/limits.ts";
import type { ComputeInfo } from "../engine/compute/device.ts";
import type { GeometryReader } from "../engine/formats/case/case-meshes.ts";
import type { DatasetInfo } from "../engine/formats/dataset/info.ts";
import type { GeometryInfo } from "../engine/formats/geometry/info.ts";
import type { ModelInfo } from "../engine/formats/model/info.ts";
import type { SavedSetting } from "../engine/formats/model/saved-setting.ts";
import type { GaugeResult } from "../engine/gauges/curves.ts";
import type { Box, Facets } from "../engine/geometry/facets.ts";
import type { FlowPreview, ImportPreview } from "../engine/import/preview.ts";
import type { Role } from "../engine/import/series/roles.ts";
import type { Metrics } from "../engine/metrics/names.ts";
import type { Verdict } from "../engine/metrics/verdict.ts";
import type { Recipe, TrainingRecord } from "../engine/models/training-record.ts";
import type { StepCost } from "../engine/rollout/cost.ts";
import type { Histogram, HistogramField } from "../engine/rollout/distributions.ts";
import type { FrameSpace, Side } from "../engine/rollout/frames.ts";
import type { PredictionRecord, Run, RunSeries } from "../engine/rollout/run.ts";
import type { Scene } from "../engine/scene/scene.ts";
import type { Shape } from "../engine/scene/shapes.ts";
import type { Flaw } from "../engine/simulation/geometry-checks.ts";
import type { Picture } from "../engine/simulation/preview.ts";
import type { Relaxation } from "../engine/sph/relaxation.ts";
import type { Study } from "../engine/study/manifest.ts";
import type { DesignCurves } from "../engine/sweep/curves.ts";
import type { Sweep } from "../engine/sweep/manifest.ts";
import type { ListedDesign } from "../engine/sweep/settings.ts";
import type { Trust } from "../engine/trust/levels.ts";
import type { TuningCost } from "../engine/tuning/tuning-cost.ts";
import type { Listing } from "../engine/workspace/browse.ts";
import type { Finding } from "../engine/workspace/doctor.ts";
import type {
  JobEntry,
  Outline,
  PredictionOrder,
  Preferences,
  StudyOrder,
  SweepOrder,
  TrainingOrder,
  TuningEntry,
} from "../engine/workspace/entries.ts";
import type { Opened } from "../engine/workspace/workspace.ts";
import type { CAPABILITIES } from "./capabilities.ts";
import type { REQUESTS } from "./requests.ts";

export { type Axis, linearAxis, logAxis, tickText } from "../engine/base/axes.ts";
export { messageOf } from "../engine/base/errors.ts";
export { isRecord } from "../engine/base/fields.ts";
export { sourceText } from "../engine/base/found.ts";
export { groupBy, rangeOf } from "../engine/base/lists.ts";
export { wordSettings } from "../engine/base/mentions.ts";
export { describeFault, numberIn } from "../engine/base/parsing.ts";
export { fieldOfSetting } from "../engine/base/settings.ts";
export { SPLIT_LABELS, type SplitName } from "../engine/base/splits.ts";
export {
  counted,
  diskSize,
  duration,
  extentOf,
  factor,
  figure,
  percent,
  short,
  signedPercent,
} from "../engine/base/text.ts";
export {
  bareLength,
  LENGTH_UNIT_NAMES,
  type LengthUnit,
  labelled,
  labelledInSI,
  shownUnit,
  tidy,
  volumeText,
  withUnit,
} from "../engine/base/units.ts";
export { plainCase } from "../engine/formats/case/case-file.ts";
export { sceneOf } from "../engine/formats/case/case-scene.ts";
export { caseKey, readCaseFields } from "../engine/formats/case/keys.ts";
export { plainNumber, vocabularyOf } from "../engine/formats/case/numbers.ts";
export { sheetCsv } from "../engine/formats/csv/sheet.ts";
export { GEOMETRY_EXTENSIONS, geometryExtension } from "../engine/formats/geometry/names.ts";
export { flawsOf, sizeText } from "../engine/formats/geometry/summary.ts";
export { abscissaOf, type GaugeCurve, linesOf } from "../engine/gauges/curves.ts";
export { centreOf, countOf, lengthsOf } from "../engine/geometry/facets.ts";
export { type LiquidSurface, liquidSurface } from "../engine/geometry/liquid-surface.ts";
export { shelve } from "../engine/geometry/shelf.ts";
export { chainsOf, creasesOf } from "../engine/geometry/welding.ts";
export { FACT_LABELS, type ImportFact } from "../engine/import/facts.ts";
export type { BodyPicture } from "../engine/import/preview.ts";
export { importSettings } from "../engine/import/settings.ts";
export { measureSettings } from "../engine/measure/settings.ts";
export { improvement } from "../engine/metrics/improvement.ts";
export {
  METRIC_HEADS,
  METRIC_HELP,
  METRIC_NAMES,
  METRICS,
  type MetricName,
  TRIAL_METRICS,
} from "../engine/metrics/names.ts";
export { type Band, metricLabel, seriesUnit } from "../engine/metrics/series.ts";
export { ACCURACY_LIMITS } from "../engine/metrics/verdict.ts";
export type { TrainableName } from "../engine/models/architecture-names.ts";
export { LIQUID_MODELS, predictSettings, REFINEMENT, SOLVER, USUAL_MODEL } from "../engine/prediction/settings.ts";
export { checkSentence, estimateSentence, unitsSentence } from "../engine/prediction/summary.ts";
export { rolloutSettings } from "../engine/rollout/settings.ts";
export { containerName, nameKey, obstacleName } from "../engine/scene/bodies.ts";
export { PRESSURE_CAVEAT, quantityOf } from "../engine/scene/gauge-labels.ts";
export {
  GAUGE_KINDS,
  GAUGE_LABELS,
  GAUGE_SYNTAX,
  type Gauge,
  type GaugeKind,
  parseGauge,
} from "../engine/scene/gauges.ts";
export type { FrameOfReference } from "../engine/scene/laboratory.ts";
export { type Affine, applied, type Motion, moverOf, turned, vectorOf } from "../engine/scene/motion.ts";
export { startingSurface } from "../engine/scene/pouring.ts";
export { hasWalls, inFrames, inScene, meshesOf, movingBodies, obstaclesOf, tankBox } from "../engine/scene/scene.ts";
export { facetsOf } from "../engine/scene/shape-facets.ts";
export { boxAround, isMesh, kindOf, mapShape, type ShapeKind } from "../engine/scene/shapes.ts";
export { functionOf, RADIANS_PER_DEGREE, type Signal, type SignalKind } from "../engine/scene/signal.ts";
export { cavityOf } from "../engine/scene/solids.ts";
export { naturalPeriod, settledDepth } from "../engine/scene/tank-frame.ts";
export { simulateSettings } from "../engine/simulation/settings.ts";
export { AXES, RESERVED_WORDS } from "../engine/space/formula.ts";
export { FLUID, isWall, MOVING_WALL } from "../engine/space/particles.ts";
export { DENSITY_BAND } from "../engine/sph/kernel.ts";
export {
  describeRelaxation,
  isSameSetting,
  METHOD_NAMES,
  METHODS,
  type MethodName,
  methodField,
  NO_RELAXATION,
  relaxationFlags,
  relaxationWarnings,
} from "../engine/sph/relaxation.ts";
export { studyFields } from "../engine/study/fields.ts";
export { studyNotes, studyTable } from "../engine/study/table.ts";
export { designChart, MOST_LINES } from "../engine/sweep/charts.ts";
export {
  type Criterion,
  criterionOf,
  findingsOf,
  gaugesOf,
  methodSentence,
  moreRepeats,
  rankingOf,
} from "../engine/sweep/comparison.ts";
export { FIGURE_NAMES, FIGURES } from "../engine/sweep/figures.ts";
export { sweepSettings } from "../engine/sweep/settings.ts";
export { type Cell, comparisonTable, sweepCsv } from "../engine/sweep/table.ts";
export { trainFields } from "../engine/training/fields.ts";
export { rateAt } from "../engine/training/schedule.ts";
export { TRUST_CAVEAT, TRUST_LABELS } from "../engine/trust/levels.ts";
export { clumpingOf, faultOf, plainReason, testSentence, trialName } from "../engine/tuning/plain-reason.ts";
export { CANDIDATES_OF, RECIPE, settingAfter, stageStandings, valuesOf } from "../engine/tuning/recipe.ts";
export { tuneSettings } from "../engine/tuning/settings.ts";
export { type Exclusion, isBetter, type Standings } from "../engine/tuning/standings.ts";
export { SYMBOLS } from "../engine/tuning/sweep.ts";
export { isPhysical, physicalText, settingOf, type Trial, trialFrom } from "../engine/tuning/trial.ts";
export { type TrialPoint, trialChart } from "../engine/tuning/trial-chart.ts";
export {
  costSentence,
  type Range,
  secondsRange,
  secondsText,
  trialCost,
  trialRange,
  trialsText,
} from "../engine/tuning/tuning-cost.ts";
export { COMMANDS, type Command } from "./commands.ts";
export { isImportable, isUploaded, UPLOAD_CHUNK } from "./uploads.ts";
export { decodeMessage, encodeMessage } from "./wire.ts";
export type {
  Box,
  Facets,
  Finding,
  Flaw,
  FlowPreview,
  GaugeResult,
  GeometryReader,
  Histogram,
  HistogramField,
  ImportPreview,
  ListedDesign,
  Listing,
  Opened,
  Picture,
  Preferences,
  Recipe,
  Relaxation,
  Role,
  RunSeries,
  Scene,
  Shape,
  Side,
  StepCost,
  Sweep,
  TrainingRecord,
  Trust,
  Verdict,
};

export const MOST_CASE_CHARACTERS = LIMITS.caseCharacters;

/** A thing in the workspace. It has either `facts` or a `problem`, unless it is still to be made. */
export interface Item<Facts> {
  id: string;
  name: string;
  created: string;
  path: string;
  /** Whether its files lie outside the workspace, where deleting it leaves them. */
  linked: boolean;
  facts: Facts | null;
  problem: string | null;
}

export type DatasetItem = Item<DatasetInfo> & {
  externalForce?: string;
  /** Whether our solver made it, so that its case can be opened again. */
  hasCase?: boolean;
};
export type ModelItem = Item<ModelInfo> & {
  /** The setting that is saved in the model's folder, or else in the workspace. */
  saved?: SavedSetting;
  order?: TrainingOrder;
  /** The name of the bundled example that it is a copy of. */
  example?: string;
};
export type StudyItem = Item<Study> & { order?: StudyOrder };
export type SweepItem = Item<Sweep> & { order?: SweepOrder };
export type TuningItem = Item<TuningEntry>;

export interface PredictionFacts extends Pick<PredictionRecord, "units" | "seconds" | "check" | "isSolver"> {
  /** Whether it was made from a case, and not from the end of a dataset. */
  hasCase: boolean;
  /** The spacing and the frame time in the model's units. */
  modelScale: { dx: number; frameTime: number };
}

export interface RunFacts extends Outline {
  isPrediction: boolean;
  isSolver?: boolean;
  dataset: string;
  model: string;
  /** Null until the run is finished. */
  result: {
    metrics: Metrics;
    verdict: Verdict;
    warnings: string[];
    frameTime: number;
    scene?: Scene;
    trust?: Trust;
    /** The steps from which each window goes wrong, where the run has recorded them. */
    windowVerdicts: Run["windows"][number]["failures"][];
    prediction?: PredictionFacts;
  } | null;
}
export type RunItem = Item<RunFacts>;

export interface JobProgress {
  id: string;
  stage: string;
  share: number;
  secondsLeft: number | null;
  /** The frames that each window of a rollout has so far. */
  frames: number[];
}
export type JobItem = JobEntry & { id: string };

export const isActive = ({ state }: JobEntry) => state === "queued" || state === "running";

export interface WorkspaceState {
  path: string;
  datasets: DatasetItem[];
  models: ModelItem[];
  runs: RunItem[];
  tunings: TuningItem[];
  studies: StudyItem[];
  sweeps: SweepItem[];
  jobs: JobItem[];
}

export interface WindowView extends FrameSpace {
  scene: Scene;
  inputFrames: number;
  /** The place of its first frame in the trajectory, and the steps from one frame that is kept to the next. */
  firstFrame: number;
  stride: number;
  types: Int32Array;
  ids: Int32Array;
  lengths: Record<Side, number>;
  /** These four repeat the scene's `axes`, `frameOrigin`, axis of `up` and `hasFreeSurface`. */
  axes: string[];
  origin: number[];
  upAxis: number;
  hasFreeSurface: boolean;
  /** The gauges to show until a person places their own. */
  usualGauges: string[];
  /** The upper ends of the colour ranges, which hold for the whole window. */
  ranges: { speed: number; error: number; neighbours: number; pressure: number; vorticity: number };
}

/** One value per particle, and `dim` for a position. */
export interface FrameData {
  positions: Float32Array;
  density: Float32Array;
  speed: Float32Array;
  error: Float32Array;
  neighbours: Float32Array;
  leaked: Int32Array;
  /** These three take time, so they are there only if they were asked for. `pressure` is at the scene's density. */
  pressure?: Float32Array;
  vorticity?: Float32Array;
  velocity?: Float32Array;
}
export type FrameExtra = "pressure" | "vorticity" | "velocity";

export interface Estimate {
  steps: number;
  mostSteps: number;
  windows: number;
  cost: StepCost;
  warnings: string[];
}

/** A scene as the engine has understood it. `fluid` is absent where the fluid fills the domain. */
export interface SceneOutline extends Scene {
  walls: string[];
  dx: number;
  /** How long its motions are previewed for. */
  duration: number;
  fluid?: Shape[];
  obstacles: Shape[];
  /** The holes and the narrow gaps that the warnings name. */
  flaws: Flaw[];
}

export interface PredictionPreview {
  scene: SceneOutline;
  particles: number;
  /** What the liquid's particles really hold. */
  fluidVolume: number;
  frameTime: number;
  frames: number;
  units: PredictionRecord["units"];
  /** About how long it will take, if that is known. */
  seconds?: number;
  trust: Trust;
  warnings: string[];
}

export interface SceneTuningPreview {
  name: string;
  scene: Scene;
  particles: number;
  steps: number;
  frameTime: number;
  cost: TuningCost;
  warnings: string[];
}

export interface SimulationPreview {
  scene: SceneOutline;
  picture: Picture;
  dim: number;
  particles: number;
  dx: number;
  frameTime: number;
  /** Training, validation and test. */
  splits: { trajectories: number; frames: number }[];
  seconds: number | null;
  bytes: number;
  warnings: string[];
}

export interface TrainingPreview {
  recipe: Recipe;
  /** Its name, such as GNS-5-64. */
  network: string;
  parameters: number;
  /** The training's peak memory, in bytes. */
  bytes: number;
  stepSeconds: number;
  /** What it would run on, in words. */
  compute: string;
  warnings: string[];
}

export interface Results {
  workspace: WorkspaceState;
  capabilities: typeof CAPABILITIES;
  preferences: Preferences;
  setPreferences: null;
  browse: Listing;
  open: Opened[];
  upload: null;
  finishUpload: Opened[];
  /** `file` is what a case calls its copy in the workspace. `up` is a guess. */
  addGeometry: { file: string; info: GeometryInfo; up: "y" | "z" };
  /** Of a file that a case names. */
  geometryFile: ReturnType<GeometryReader>;
  /** Enough of a file's facets for a picture. */
  facets: Facets;
  rename: null;
  /** The names of the queued and running jobs that read a dataset or a model, and of the items that were made from it. */
  usage: { jobs: string[]; items: string[] };
  remove: null;
  setForce: null;
  saveSetting: null;
  restoreSetting: null;
  /** The model and its saved setting, as the bytes of a zip. */
  modelZip: Uint8Array;
  /** The id of the guide alone, as a model in the workspace. */
  addGuide: string;
  previewImport: ImportPreview;
  startImport: null;
  cases: { name: string; title: string; text: string }[];
  previewSimulation: SimulationPreview;
  /** The dataset's id. */
  startSimulation: string;
  resumeSimulation: null;
  /** Null until the solver has made a frame. `replaced` has a sentence for each run that blew up. */
  simulationView: { picture: Picture; replaced: string[] } | null;
  /** The YAML that a dataset was simulated from. */
  datasetCase: string;
  previewPrediction: PredictionPreview;
  /** The run's id. A prediction that the workspace already has is not made again. */
  startPrediction: string;
  predictionOrder: PredictionOrder;
  /** The id of the run that has the solver's frames beside the prediction. */
  checkPrediction: string;
  startFineTuning: null;
  previewTraining: TrainingPreview;
  /** The model's id. */
  startTraining: string;
  resumeTraining: null;
  /** Null unless the model is being trained. */
  trainingView: TrainingRecord | null;
  compute: ComputeInfo;
  doctor: Finding[];
  examples: { name: string; title: string; description: string }[];
  /** Puts an example's dataset and model into the workspace. */
  addExample: { datasetId: string; modelId: string };
  /** The ids of its plain and its relaxed run, or the model and the case to predict with. */
  openExample: string[] | { modelId: string; case: string };
  estimate: Estimate;
  /** The runs' ids. A run that the workspace already has is not made again. */
  startRollouts: string[];
  startExport: null;
  cancelJob: null;
  retryJob: null;
  clearJobs: null;
  window: WindowView;
  frame: FrameData;
  measure: GaugeResult;
  /** The name of a side or an obstacle, as a force gauge takes it. */
  wallNear: string;
  thumbnail: Picture;
  series: RunSeries;
  histograms: Record<Side, Record<HistogramField, Histogram>>;
  previewStudy: { variants: string[]; trainings: number; steps: number; windows: number; seconds: number };
  /** The study's id. */
  startStudy: string;
  resumeStudy: null;
  /** The report, as HTML. */
  studyReport: string;
  /** The ids of the runs of those rows. */
  openStudyRows: string[];
  /** The rows of a CSV file. */
  readDesigns: ListedDesign[];
  /** `estimate` is a sentence on its runs and their time. */
  previewSweep: { designs: number; window: number; estimate: string; warnings: string[] };
  /** The sweep's id. */
  startSweep: string;
  reviseSweep: null;
  resumeSweep: null;
  sweepCurves: DesignCurves;
  /** The ids of a run of each. */
  openDesigns: string[];
  /** As HTML. */
  report: string;
  createTuning: string;
  previewSceneTuning: SceneTuningPreview;
  createSceneTuning: string;
  runStage: null;
  choose: null;
}

export type RequestName = keyof Results;
export type Params<M extends RequestName> = z.input<(typeof REQUESTS)[M]>;

/** A window of a run or of a trial, or a trajectory of a dataset. */
export type WindowAddress = Params<"window">;

export interface Request {
  id: number;
  method: string;
  params: unknown;
}

export type Reply = { id: number; result: unknown } | { id: number; error: string };

export type EngineEvent =
  | { event: "workspace"; state: WorkspaceState }
  | { event: "progress"; progress: JobProgress }
  /** The host sends this when the engine stopped unexpectedly. It starts it again, unless that keeps failing. */
  | { event: "crashed"; cause: string; restarting: boolean };

export type Message = Reply | EngineEvent;

/** What the desktop app's preload script puts on `window.desktop`. */
export interface DesktopBridge {
  request(method: string, params: unknown): Promise<Reply>;
  onEvent(listener: (event: EngineEvent) => void): void;
  onCommand(listener: (command: string) => void): void;
  chooseFolder(title: string): Promise<string | null>;
  chooseFiles(title: string): Promise<string[]>;
  pathOf(file: File): string;
}
