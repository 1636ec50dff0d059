// What this machine offers, and what to do where it falls short.
import { accessSync, constants, statfsSync } from "node:fs";
import { availableParallelism, release, totalmem } from "node:os";
import { dirname, resolve } from "node:path";
import { counted, diskSize } from "../base/text.ts";
import { VERSION } from "../base/version.ts";
import { ADDON_PATH, ADDON_SCRIPT, addon, PRODUCT_LABELS, PRODUCTS } from "../compute/addon.ts";
import { type ComputeInfo, computeInfo, wantedDevice } from "../compute/device.ts";
import { threadCount } from "../compute/pool.ts";
import { hasNvidiaDriver } from "../compute/tensorflow-environment.ts";
import { exists, statOf } from "../storage/files.ts";
import { defaultWorkspace, workspaceHolder } from "./location.ts";

export interface Finding {
  name: string;
  state: string;
  /** Only where something is amiss. */
  remedy?: string;
}

/** A dataset of a bundled case takes a few GB. */
const LEAST_FREE_BYTES = 5e9;

function versions(): Finding {
  const { node, electron } = process.versions;
  const host = electron ? `Electron ${electron}, ` : "";
  const system = `${process.platform} ${release()} on ${process.arch}, with ${diskSize(totalmem())} of memory`;
  return { name: "Versions", state: `Neural SPH ${VERSION}, ${host}Node ${node}, ${system}` };
}

function threads(): Finding {
  const [used, cores] = [threadCount(), availableParallelism()];
  const remedy = used > cores ? `Threads that share a core wait for each other. Use at most ${cores}.` : undefined;
  return { name: "Threads", state: `${used}, on ${counted(cores, "core")}`, remedy };
}

function nativeAddon(): Finding {
  if (addon.widest > 0) return { name: "Addon", state: `In use, with ${PRODUCT_LABELS[PRODUCTS[addon.widest]]}` };
  const compiler = process.platform === "win32" ? "MinGW-w64's gcc" : "a C compiler";
  const remedy = exists(ADDON_PATH)
    ? "Everything works, and networks are slower. On Windows, Smart App Control blocks a library that is not signed."
    : exists(ADDON_SCRIPT) && ["x64", "arm64"].includes(process.arch)
      ? `Install ${compiler}, and run node ${ADDON_SCRIPT}. Networks then run several times faster.`
      : "There is none for this machine. Everything works, and networks are slower.";
  return { name: "Addon", state: `Not in use: ${addon.obstacle}`, remedy };
}

function device(): Finding {
  const [paper, guided] = [computeInfo(), computeInfo({ isGuided: true })];
  const text = ({ device: name, gpu, reason }: ComputeInfo) =>
    `${name}, on the ${gpu ? "GPU" : "processor"}, because ${reason}`;
  const state =
    text(paper) === text(guided) ? text(paper) : `GNS and SEGNN: ${text(paper)}. Guided models: ${text(guided)}`;
  const isAmiss = !paper.gpu && wantedDevice() !== "simd" && (hasNvidiaDriver() || wantedDevice() === "cuda");
  const remedy =
    "To train GNS or SEGNN on the GPU, run neural-sph setup-gpu, as docs/install.md describes. Nothing else needs one.";
  return { name: "GPU", state, remedy: isAmiss ? remedy : undefined };
}

/** The workspace, or the nearest folder above it that exists. */
const nearestExisting = (path: string): string =>
  exists(path) || dirname(path) === path ? path : nearestExisting(dirname(path));

function disk(path: string): Finding {
  const { bavail, bsize } = statfsSync(nearestExisting(path));
  const remedy =
    bavail * bsize < LEAST_FREE_BYTES
      ? "Free some space, or set NEURAL_SPH_WORKSPACE to a folder on another disk."
      : undefined;
  return { name: "Disk", state: `${diskSize(bavail * bsize)} free`, remedy };
}

function isWritableFolder(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return Boolean(statOf(path)?.isDirectory());
  } catch {
    return false;
  }
}

function workspaceAt(path: string): Finding {
  const name = "Workspace";
  if (!isWritableFolder(nearestExisting(path)))
    return {
      name,
      state: `${path} cannot be written`,
      remedy: "Set NEURAL_SPH_WORKSPACE to a folder that you may write to.",
    };
  const holder = workspaceHolder(path);
  if (!holder) return { name, state: exists(path) ? path : `${path}, which the app will make` };
  const state = `${path} is open in process ${holder.pid}${holder.host ? ` on ${holder.host}` : ""}`;
  return { name, state, remedy: "Use that Neural SPH, or close it before you start another on this workspace." };
}

/** It changes nothing. */
export function doctor({ workspace = defaultWorkspace() }: { workspace?: string } = {}): { findings: Finding[] } {
  const path = resolve(workspace);
  return { findings: [versions(), threads(), nativeAddon(), device(), disk(path), workspaceAt(path)] };
}
