// The one long-lived thread that runs the engine, for the desktop app and for `serve` alike.
import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { InputError } from "../engine/base/errors.ts";
import { parseSettings } from "../engine/base/parsing.ts";
import { configure } from "../engine/compute/configure.ts";
import type { Message, Request, RequestName } from "./contract.ts";

import type { EngineOptions } from "./host.ts";
import { REQUESTS } from "./requests.ts";
import { startService } from "./service.ts";

/** After any other request, the new state of the workspace goes out before the reply. */
const LEAVES_LISTS_ALONE = new Set<RequestName>([
  "workspace",
  "capabilities",
  "preferences",
  "setPreferences",
  "browse",
  "upload",
  "addGeometry",
  "geometryFile",
  "facets",
  "previewImport",
  "previewStudy",
  "studyReport",
  "report",
  "readDesigns",
  "previewSweep",
  "sweepCurves",
  "modelZip",
  "cases",
  "previewSimulation",
  "simulationView",
  "previewTraining",
  "trainingView",
  "compute",
  "examples",
  "estimate",
  "window",
  "frame",
  "series",
  "histograms",
  "usage",
  "measure",
  "wallNear",
  "thumbnail",
  "previewPrediction",
  "datasetCase",
]);

const port = parentPort as MessagePort;
const send = (message: Message) => port.postMessage(message);
const { workspace, compute } = workerData as EngineOptions;

configure(compute ?? {});
const service = startService(workspace, send, () => {
  for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) answer(next.message as Request);
});

function perform(method: string, params: unknown): unknown {
  if (!Object.hasOwn(REQUESTS, method))
    throw new InputError(undefined, `There is no request called ${method}.`, "Reload the interface.");
  const handler = service.handlers[method as RequestName] as (params: unknown) => unknown;
  const result = handler(parseSettings(REQUESTS[method as RequestName], params));
  return LEAVES_LISTS_ALONE.has(method as RequestName) ? result : Promise.resolve(result).finally(service.publish);
}

/** Replies without a turn of the event loop where it can, because a running step allows none. */
function answer({ id, method, params }: Request): void {
  const succeed = (result: unknown) => send({ id, result: result ?? null });
  const fail = (error: unknown) => send({ id, error: service.describe(error) });
  try {
    const result = perform(method, params);
    if (result instanceof Promise) result.then(succeed, fail);
    else succeed(result);
  } catch (error) {
    fail(error);
  }
}

port.on("message", answer);
