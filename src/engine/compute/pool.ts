// Runs kernels on every thread. The calling thread works too and waits only for chunks that a helper has
// already claimed, so a helper that is slow to start, or cannot start at all, costs speed and nothing else.
// Each item is computed whole by one thread, which makes results independent of the number of threads.
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { addon } from "./addon.ts";
import { Crowding } from "./crowding.ts";
import { heap } from "./heap.ts";
import { BINARY, PARAMETERS, type ParallelKernels, type Pointer, type SerialKernels } from "./kernels.generated.ts";
import type { NativeKernels } from "./native-kernels.ts";

type Kernel = (...values: number[]) => void;
type Arguments = Record<string, Pointer | number | boolean>;

/** Slots of the int32 control block. */
const UNCLAIMED = 0;
const UNFINISHED = 16;
const FAILED = 18;
/** Helpers from this number on rest, because the machine is crowded. */
const ACTIVE = 2;
/** 1 while the caller is in a kernel, and 2 once a helper has found that it is still there long after the last chunk. */
const CALLING = 19;
/** These count the threads asleep on UNCLAIMED and on UNFINISHED. Waking takes a lock, so it needs a sleeper. */
const HELPERS_ASLEEP = 1;
const CALLER_ASLEEP = 17;
/** From here on, each thread's share of the chunks: its next one and its end, on a cache line of their own. */
const SHARES = 32;
const LINE = 16;
/** Polls before a thread sleeps. Kernels come in bursts, and a wake-up costs more than a small kernel. */
const SPINS = 30_000;
const DEFAULT_MOST_THREADS = 16;
/** A helper runs a few lines of JavaScript, and would otherwise reserve half a gigabyte of address space for them. */
const HELPER_LIMITS = { codeRangeSizeMb: 32 };

/**
 * Claims and runs chunks until none is left. The job is read after the claim, because it cannot change while
 * a claimed chunk is unfinished. A thread takes from its own share first, so that from kernel to kernel it
 * meets the items that are already in its cache. This is source text because every thread needs it, and a helper started
 * from text needs no file that a bundler might move.
 */
const DRAIN = `(control, job, kernels, thread) => {
  for (let left; (left = Atomics.load(control, ${UNCLAIMED})) > 0; ) {
    if (Atomics.compareExchange(control, ${UNCLAIMED}, left, left - 1) !== left) continue;
    let share = ${SHARES} + ${LINE} * thread;
    let chunk;
    while ((chunk = Atomics.add(control, share, 1)) >= control[share + 1]) {
      share = share + ${LINE} < control.length ? share + ${LINE} : ${SHARES};
    }
    const begin = chunk * job[2];
    const values = [begin, Math.min(job[1], begin + job[2]), job[3] + thread * job[4]];
    for (let k = 0; k < job[5]; k++) values.push(job[6 + k]);
    try {
      kernels[job[0]](...values);
    } catch {
      Atomics.store(control, ${FAILED}, 1);
    }
    const last = Atomics.sub(control, ${UNFINISHED}, 1) === 1;
    if (last && Atomics.load(control, ${CALLER_ASLEEP})) Atomics.notify(control, ${UNFINISHED});
  }
}`;

/** Without the addon its functions are never called, but must be there. */
const NO_ADDON = "new Proxy({}, { get: () => () => {} })";

const HELPER = `
  const { code, memory, addonPath, names, control, job, thread } = require("node:worker_threads").workerData;
  const native = addonPath ? require(addonPath).attach(new Uint8Array(memory.buffer)) : ${NO_ADDON};
  const instance = new WebAssembly.Instance(code, { env: { memory }, native });
  const kernels = names.map((name) => instance.exports[name] ?? native[name]);
  const drain = ${DRAIN};
  for (;;) {
    for (let active; (active = Atomics.load(control, ${ACTIVE})) <= thread; ) Atomics.wait(control, ${ACTIVE}, active);
    for (let spin = 0; Atomics.load(control, ${UNCLAIMED}) === 0; spin++) {
      if (spin < ${SPINS}) continue;
      if (Atomics.load(control, ${UNFINISHED}) === 0) Atomics.compareExchange(control, ${CALLING}, 1, 2);
      Atomics.add(control, ${HELPERS_ASLEEP}, 1);
      Atomics.wait(control, ${UNCLAIMED}, 0);
      Atomics.sub(control, ${HELPERS_ASLEEP}, 1);
      spin = 0;
    }
    drain(control, job, kernels, thread);
  }`;

const parameters: Record<string, string[]> = {
  ...PARAMETERS,
  ...Object.fromEntries(Object.entries(addon.parameters).map(([name, keys]) => [name, keys.split(" ")])),
};
const names = Object.keys(parameters);
const numbers = new Map(names.map((name, index) => [name, index]));
const code = new WebAssembly.Module(Buffer.from(BINARY, "base64"));
const instance = new WebAssembly.Instance(code, {
  env: { memory: heap.memory },
  native: addon.functions ?? new Function(`return ${NO_ADDON}`)(),
});
const kernels = names.map((name) => (instance.exports[name] ?? addon.functions?.[name]) as Kernel);
const drain = new Function(`return ${DRAIN}`)() as (c: Int32Array, j: Float64Array, k: Kernel[], t: number) => void;

/** A set of helpers with their own control block, so that a dismissed set can never claim later work. */
class HelperThreads {
  readonly control: Int32Array;
  /** kernel, items, chunk size, scratch address, scratch bytes per thread, argument count, arguments */
  readonly job = new Float64Array(new SharedArrayBuffer(8 * 64));
  readonly crowding: Crowding;
  private readonly helpers: Worker[] = [];

  constructor(threads: number) {
    this.control = new Int32Array(new SharedArrayBuffer(4 * (SHARES + LINE * threads)));
    this.control[ACTIVE] = threads;
    this.crowding = new Crowding(threads, performance.now());
    for (let thread = 1; thread < threads; thread++) {
      const workerData = {
        code,
        memory: heap.memory,
        addonPath: addon.path,
        names,
        control: this.control,
        job: this.job,
        thread,
      };
      try {
        const helper = new Worker(HELPER, { eval: true, execArgv: [], workerData, resourceLimits: HELPER_LIMITS });
        helper.on("error", warnOfLostHelper).unref();
        this.helpers.push(helper);
      } catch (error) {
        warnOfLostHelper(error);
        break;
      }
    }
  }

  dismiss(): void {
    for (const helper of this.helpers) void helper.terminate();
  }
}

function warnOfLostHelper(error: unknown): void {
  process.emitWarning(`A compute thread could not start, so the work runs on fewer: ${String(error)}`);
}

let threads = Math.min(availableParallelism(), DEFAULT_MOST_THREADS);
let helperThreads: HelperThreads | undefined;

export function threadCount(): number {
  return threads;
}

export function setThreadCount(count: number): void {
  if (count === threads) return;
  helperThreads?.dismiss();
  helperThreads = undefined;
  threads = count;
}

/** Appends a kernel's arguments to `values`, in its own order. */
function marshal(name: string, named: Arguments, values: number[]): number[] {
  for (const key of parameters[name]) {
    const value = named[key];
    if (typeof value !== "object" || value === null) values.push(Number(value));
    else if (value.buffer instanceof SharedArrayBuffer) values.push(value.byteOffset);
    else throw new Error(`${name}: ${key} is not on the heap.`);
  }
  return values;
}

export function runSerial<K extends keyof SerialKernels>(name: K, named: SerialKernels[K]): void {
  kernels[numbers.get(name) as number](...marshal(name, named, []));
}

export interface Work {
  items: number;
  /** Items that a thread claims at a time. */
  chunk: number;
  /** Float32 slots of working space for each thread. */
  scratch?: number;
}

type SharedKernels = ParallelKernels & NativeKernels;

export function runParallel<K extends keyof SharedKernels>(name: K, work: Work, named: SharedKernels[K]): void {
  if (work.items === 0) return;
  const kernel = numbers.get(name) as number;
  const slots = 32 * Math.ceil((work.scratch ?? 0) / 32) + 32;
  const isAlone = threads === 1 || work.items <= work.chunk;
  const scratch = heap.allocate(Float32Array, slots * (isAlone ? 1 : threads));
  try {
    const header = isAlone
      ? [0, 0, scratch.byteOffset]
      : [kernel, work.items, work.chunk, scratch.byteOffset, 4 * slots, parameters[name].length];
    const values = marshal(name, named as Arguments, header);
    const succeeded = isAlone ? runAlone(kernels[kernel], work, values) : share(work, values);
    if (!succeeded) throw new Error(`The kernel ${name} failed.`);
  } finally {
    heap.free(scratch);
  }
}

/** Returns whether every chunk succeeded. One thread needs none of DRAIN's claims. */
function runAlone(kernel: Kernel, { items, chunk }: Work, values: number[]): boolean {
  try {
    for (let begin = 0; begin < items; begin += chunk) {
      values[0] = begin;
      values[1] = Math.min(items, begin + chunk);
      kernel(...values);
    }
    return true;
  } catch {
    return false;
  }
}

/** Runs a job on the active threads, and returns whether every chunk succeeded. */
function share({ items, chunk }: Work, values: number[]): boolean {
  helperThreads ??= new HelperThreads(threads);
  const { control, job, crowding } = helperThreads;
  const chunks = Math.ceil(items / chunk);
  job.set(values);
  const active = crowding.threads;
  if (control[ACTIVE] !== active) {
    Atomics.store(control, ACTIVE, active);
    Atomics.notify(control, ACTIVE);
  }
  for (let thread = 0; thread < threads; thread++) {
    control[SHARES + LINE * thread] = Math.ceil((Math.min(thread, active) * chunks) / active);
    control[SHARES + LINE * thread + 1] = Math.ceil((Math.min(thread + 1, active) * chunks) / active);
  }
  Atomics.store(control, UNFINISHED, chunks);
  Atomics.store(control, CALLING, 1);
  const startedAt = performance.now();
  Atomics.store(control, UNCLAIMED, chunks);
  if (Atomics.load(control, HELPERS_ASLEEP)) Atomics.notify(control, UNCLAIMED, Math.min(chunks, active) - 1);
  drain(control, job, kernels, 0);
  const drainedAt = performance.now();
  awaitHelpers(control);
  const now = performance.now();
  // Waiting for about the time of one chunk is usual.
  const chunkMs = ((drainedAt - startedAt) * Math.min(active, chunks)) / chunks;
  const lostItsCore = Atomics.exchange(control, CALLING, 0) === 2;
  crowding.note(lostItsCore ? now - startedAt : Math.max(0, now - drainedAt - 2 * chunkMs), now);
  return Atomics.exchange(control, FAILED, 0) === 0;
}

function awaitHelpers(control: Int32Array): void {
  for (let spin = 0, left = 1; left > 0; spin++) {
    left = Atomics.load(control, UNFINISHED);
    if (left === 0 || spin < SPINS) continue;
    Atomics.store(control, CALLER_ASLEEP, 1);
    Atomics.wait(control, UNFINISHED, left);
    Atomics.store(control, CALLER_ASLEEP, 0);
  }
}
