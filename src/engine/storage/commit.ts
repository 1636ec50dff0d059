// Moves a finished result into its folder. Several files cannot be replaced in one step, so the result is first
// declared, by an order in its staging folder. If the move is then cut short, whoever next opens the folder completes it.
import { lstatSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { z } from "zod";
import { InputError, messageOf } from "../base/errors.ts";
import { exists, writing } from "./files.ts";
import { hostMark, isRunning } from "./owner.ts";
import { rename, retryWhileHeld } from "./retry-rename.ts";

/** With a process id and a host. Format versions 1 and 2 named no host, and renamed a declared folder to .finished-. */
const STAGED = /^\.(?:partial|finished)-(\d+)-[0-9a-f]{8}(?:-([0-9a-f]{6}))?$/;
const ORDER_FILE = ".order.json";
/** How long another host may leave a declared result, and one that it is still making, untouched. */
const PATIENCE_MS = { declared: 60_000, unfinished: 7 * 86_400_000 };

/** Allows only plain names, so that an edited file cannot have anything outside the folder moved or removed. */
const names = z.array(z.string().refine((name) => name === basename(name) && !/^\.*$/.test(name)));
const orderSchema = z.object({ remove: names, move: names });
type Order = z.output<typeof orderSchema>;

function orderIn(staging: string): Order | undefined {
  try {
    return lstatSync(staging).isDirectory()
      ? orderSchema.parse(JSON.parse(readFileSync(join(staging, ORDER_FILE), "utf8")))
      : undefined;
  } catch {
    return undefined;
  }
}

/** Removes what was staged, unless it is a finished result. */
export function discardUnfinished(staging: string): void {
  if (!orderIn(staging)) retryWhileHeld(() => rmSync(staging, { recursive: true, force: true }));
}

function complete(folder: string, staging: string, { remove, move }: Order): void {
  try {
    const waiting = move.filter((name) => exists(join(staging, name)));
    // What marks a result as complete is last in each list, so it goes first and arrives last.
    if (waiting.length === move.length)
      for (const name of remove.toReversed()) retryWhileHeld(() => rmSync(join(folder, name), { force: true }));
    for (const name of waiting) rename(join(staging, name), join(folder, name));
    retryWhileHeld(() => rmSync(staging, { recursive: true, force: true }));
  } catch (error) {
    throw new InputError(
      folder,
      `The result is finished, but cannot be moved into place (${messageOf(error).split(",")[0]}). It is kept in ${basename(staging)}.`,
      "Close any program that has this folder's files open, and open the folder again, which completes the move.",
    );
  }
}

/** `staging` is a `.partial-` folder inside `folder` that holds the files `move`. */
export function commitFiles(folder: string, staging: string, order: Order): void {
  writing(folder, () => writeFileSync(join(staging, ORDER_FILE), JSON.stringify(order)));
  complete(folder, staging, order);
}

/** What is staged in a folder and has no owner any longer. This process's own counts only once it is declared. */
function abandoned(folder: string, kind: keyof typeof PATIENCE_MS): string[] {
  return readdirSync(folder).flatMap((name) => {
    const [, pid, host = hostMark()] = STAGED.exec(name) ?? [];
    if (pid === undefined) return [];
    const path = join(folder, name);
    const age = Date.now() - (lstatSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
    if (host !== hostMark()) return age > PATIENCE_MS[kind] ? [path] : [];
    const isOwnerGone = Number(pid) === process.pid ? kind === "declared" : !isRunning(Number(pid));
    // No move takes this long, so the id may by now be another process's.
    return isOwnerGone || (kind === "declared" && age > PATIENCE_MS.declared) ? [path] : [];
  });
}

/** Removes what processes that have died were in the middle of writing. */
export function removeLeftovers(folder: string): void {
  for (const staging of abandoned(folder, "unfinished")) discardUnfinished(staging);
}

/** Completes what was declared and not moved, or says why it cannot. */
export function requireCommits(folder: string): void {
  for (const staging of abandoned(folder, "declared")) {
    const order = orderIn(staging);
    if (order) complete(folder, staging, order);
  }
}

/** As `requireCommits`, but a folder that cannot be changed is left as it is. */
export function completeCommits(folder: string): void {
  try {
    requireCommits(folder);
  } catch {
    // It then reads as a result that has not finished.
  }
}
