// Clusters often limit a process's address space. V8 reserves about 10 GB of it for each WebAssembly memory, unless it is
// told at its start to check bounds instead.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";

const FLAG = "--disable-wasm-trap-handler";
const LIMITS_FILE = "/proc/self/limits";
/** In GB: below the first the flag is needed, and below the second nothing helps. */
const [ROOMY, LEAST] = [100, 8];

function limitInGb(): number {
  const text = existsSync(LIMITS_FILE) ? readFileSync(LIMITS_FILE, "latin1") : "";
  return Number(/^Max address space\s+(\d+)/m.exec(text)?.[1] ?? Infinity) / 1e9;
}

/** Calls `start`, which must be the first to load the engine. Under a limit, it runs the program again with the flag,
 * and so it does if `needed` has variables that only a new process can take. */
export async function runWithinAddressSpace(
  start: () => Promise<unknown>,
  needed: NodeJS.ProcessEnv = {},
): Promise<void> {
  const limit = limitInGb();
  const needsFlag = limit < ROOMY && !process.execArgv.includes(FLAG) && process.allowedNodeEnvironmentFlags.has(FLAG);
  if (limit < LEAST) {
    process.stderr.write(
      `Error: The address space is limited to ${limit.toFixed(1)} GB, and Neural SPH needs ${LEAST} GB, of which it fills little. Raise \`ulimit -v\`, or ask the cluster for more memory.\n`,
    );
    process.exitCode = 2;
  } else if (!needsFlag && Object.keys(needed).length === 0) {
    await start();
  } else {
    const child = spawn(
      process.execPath,
      [...(needsFlag ? [FLAG] : []), ...process.execArgv, ...process.argv.slice(1)],
      {
        stdio: "inherit",
        // The C library reserves 64 MB for each of its arenas, and makes eight for each core.
        env: { ...(needsFlag && { MALLOC_ARENA_MAX: "2" }), ...process.env, ...needed },
      },
    );
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill("SIGTERM"));
    const [code] = await once(child, "exit");
    process.exitCode = code ?? 1;
  }
}
