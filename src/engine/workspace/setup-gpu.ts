// Sets up the cuda device. The binding of @tensorflow/tfjs-node-gpu ships with a TensorFlow for CUDA 11.2, so it is
// compiled here against conda-forge's, which brings CUDA 12 with it.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { parseSettings } from "../base/parsing.ts";
import type { Cuda } from "../compute/cuda.ts";
import { setupGpuSettings } from "../compute/settings.ts";
import {
  missingPreload,
  PACKAGE,
  SETUP_FILE,
  type TensorFlowSetup,
  tensorFlowFolder,
} from "../compute/tensorflow-environment.ts";
import { exists, writing } from "../storage/files.ts";
import { writeJsonAtomically } from "../storage/staging.ts";

export type SetupGpuOptions = z.input<typeof setupGpuSettings>;

export interface GpuSetup extends TensorFlowSetup {
  path: string;
  /** False if it works, but on the processor. */
  gpu: boolean;
}

const VERSIONS = { binding: "4.22.0", library: "2.19.1" };
const INSTALLERS = ["micromamba", "mamba", "conda"];
/** The newest version of Node-API that the package looks for a binding of. */
const BINDING = "lib/napi-v8/tfjs_binding.node";

const isOnPath = (program: string) => !spawnSync(program, ["--version"]).error;

function programAmong(names: string[], remedy: string): string {
  const found = names.find(isOnPath);
  if (found) return found;
  throw new InputError(undefined, `Setting up a GPU needs ${names.join(" or ")}, which is not on the path.`, remedy);
}

/** Its output goes to stderr, so that stdout stays the command's. */
async function run(program: string, args: string[], cwd: string, remedy: string): Promise<void> {
  const [status] = await once(spawn(program, args, { cwd, stdio: ["ignore", 2, 2] }), "exit");
  if (status !== 0) throw new InputError(undefined, `${program} has failed, as it says above.`, remedy);
}

async function compileBinding(compiler: string, folder: string, library: string): Promise<void> {
  const source = join(folder, "node_modules", PACKAGE);
  const { include_dir: headers } = createRequire(import.meta.url)("node-api-headers") as { include_dir: string };
  const lib = join(library, "lib");
  writing(source, () => mkdirSync(dirname(join(source, BINDING)), { recursive: true }));
  const flags = ["-std=c++17", "-O1", "-w", "-shared", "-fPIC", "-I", headers, "-I", join(library, "include")];
  const links = ["-L", lib, "-ltensorflow", "-ltensorflow_framework", "-Xlinker", "-rpath", "-Xlinker", lib];
  const sources = ["binding/tfjs_backend.cc", "binding/tfjs_binding.cc"];
  await run(
    compiler,
    [...flags, ...sources, "-o", BINDING, ...links],
    source,
    `Check that the library is TensorFlow ${VERSIONS.library}, with its headers.`,
  );
}

/** In a process of its own, because a library cannot be unloaded, and a wrong one may crash. */
function tried(folder: string, preload?: string): Cuda {
  const program =
    "const { loadCudaFrom } = await import(process.argv[1]); console.log(JSON.stringify(loadCudaFrom(process.argv[2])));";
  const args = ["--input-type=module", "--eval", program, new URL("../compute/cuda.js", import.meta.url).href, folder];
  const env = { ...process.env, ...(preload && missingPreload(preload)) };
  const { stdout, stderr, status } = spawnSync(process.execPath, args, { env, encoding: "utf8" });
  return status === 0
    ? JSON.parse(stdout.trim().split("\n").at(-1) ?? "")
    : { obstacle: `it crashes (${stderr.trim().split("\n").at(-1)})` };
}

/** `say` gets a sentence before each step. Repeating it goes on from what has been downloaded. */
export async function setupGpu(options: SetupGpuOptions, say: (sentence: string) => void): Promise<GpuSetup> {
  const { library: given, cpu } = parseSettings(setupGpuSettings, options);
  if (process.platform !== "linux" || process.arch !== "x64")
    throw new InputError(
      undefined,
      "TensorFlow can use a GPU only on Linux, on x86-64.",
      "On Windows, run Neural SPH in WSL 2. Elsewhere, go on with the processor.",
    );
  const folder = tensorFlowFolder();
  const library = given ? resolve(given) : join(folder, cpu ? "library-cpu" : "library-cuda");
  const hasLibrary =
    exists(join(library, "lib/libtensorflow.so")) && exists(join(library, "include/tensorflow/c/c_api.h"));
  if (given && !hasLibrary)
    throw new InputError(
      library,
      "It has no lib/libtensorflow.so with its headers in include.",
      "Give the folder of TensorFlow's C library, or leave `library` out.",
    );
  const compiler = programAmong([process.env.CXX ?? "g++"], "Install g++, or name a C++ compiler in CXX.");
  const npm = programAmong(["npm"], "Install Node, which brings it.");
  const installer = hasLibrary
    ? undefined
    : programAmong(INSTALLERS, "Install micromamba, or give a TensorFlow that you have with `library`.");
  writing(folder, () => {
    mkdirSync(folder, { recursive: true });
    rmSync(join(folder, SETUP_FILE), { force: true });
  });

  if (installer) {
    say(
      `Downloading TensorFlow ${VERSIONS.library} from conda-forge into ${library}. It takes ${cpu ? "about 1 GB" : "several GB, with CUDA"}.`,
    );
    const wanted = `libtensorflow=${VERSIONS.library}=${cpu ? "cpu" : "cuda"}*`;
    const remedy =
      "Check the network. The build for a GPU needs a driver for CUDA 12, and on a machine without one, such as a login node, CONDA_OVERRIDE_CUDA=12.";
    await run(
      installer,
      ["create", "--yes", "--prefix", library, "--override-channels", "--channel", "conda-forge", wanted],
      folder,
      remedy,
    );
  }
  say(`Installing ${PACKAGE}, without its own TensorFlow.`);
  const quiet = ["--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
  await run(
    npm,
    ["install", "--prefix", folder, ...quiet, `${PACKAGE}@${VERSIONS.binding}`],
    folder,
    "Check the network, and npm's registry.",
  );
  say("Compiling its binding, and trying it.");
  await compileBinding(compiler, folder, library);

  const plain = tried(folder);
  const preload = "obstacle" in plain ? [join(library, "lib/libstdc++.so.6")].find(exists) : undefined;
  const cuda = preload ? tried(folder, preload) : plain;
  if ("obstacle" in cuda)
    throw new InputError(
      folder,
      `TensorFlow is installed, but ${cuda.obstacle}.`,
      "Remove that folder, and go on with the processor.",
    );
  writeJsonAtomically(folder, SETUP_FILE, { library, preload } satisfies TensorFlowSetup);
  return { path: folder, library, preload, gpu: cuda.gpu };
}
