// Moves a finished result into its folder. Several files cannot be replaced in one step, so the result is first
// declared by one rename. If the process dies after that, whoever next opens the folder completes the move.
import { lstatSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { z } from "zod";
import { exists, isRunning, writing } from "./files.ts";

const DECLARED = /^\.finished-(\d+)-[0-9a-f]{8}$/;
const ORDER_FILE = ".order.json";

/** Allows only plain names, so that an edited file cannot have anything outside the folder moved or removed. */
const names = z.array(z.string().refine((name) => name === basename(name) && !/^\.*$/.test(name)));
const orderSchema = z.object({ remove: names, move: names });

function complete(folder: string, declared: string): void {
  const orderPath = join(declared, ORDER_FILE);
  const order = orderSchema.safeParse(exists(orderPath) ? JSON.parse(readFileSync(orderPath, "utf8")) : undefined).data;
  const { remove = [], move = [] } = order ?? {};
  const waiting = move.filter((name) => exists(join(declared, name)));
  // What marks a result as complete is last in each list, so it goes first and arrives last.
  if (waiting.length === move.length)
    for (const name of remove.toReversed()) rmSync(join(folder, name), { force: true });
  for (const name of waiting) renameSync(join(declared, name), join(folder, name));
  rmSync(declared, { recursive: true, force: true });
}

/** `staging` is a `.partial-` folder inside `folder` that holds the files `move`. */
export function commitFiles(folder: string, staging: string, order: z.output<typeof orderSchema>): void {
  const declared = join(folder, basename(staging).replace(".partial-", ".finished-"));
  writing(folder, () => {
    writeFileSync(join(staging, ORDER_FILE), JSON.stringify(order));
    renameSync(staging, declared);
    complete(folder, declared);
  });
}

/** Completes what dead processes declared. A folder that cannot be changed is left as it is. */
export function completeCommits(folder: string): void {
  try {
    for (const name of readdirSync(folder)) {
      const pid = Number(DECLARED.exec(name)?.[1]);
      if (pid && (pid === process.pid || !isRunning(pid)) && lstatSync(join(folder, name)).isDirectory())
        complete(folder, join(folder, name));
    }
  } catch {
    // It then reads as a result that has not finished.
  }
}
