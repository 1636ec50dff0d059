// Programs that some tests need. A test whose program is missing is skipped, and says so.
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "@playwright/test";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

const onPath = (...names) =>
  names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name))).find(existsSync);

export const CHROMIUM =
  process.env.CHROMIUM ??
  onPath("chromium", "chromium-browser", "google-chrome") ??
  [chromium.executablePath()].find(existsSync);
export const LAUNCH = {
  executablePath: CHROMIUM,
  args: ["--enable-unsafe-swiftshader", "--disable-quic", "--allow-file-access-from-files"],
};
export const FFPROBE = onPath("ffprobe", "ffprobe.exe");
export const MKSQUASHFS = onPath("mksquashfs");
const daemons = Object.fromEntries(["munged", "slurmctld", "slurmd"].map((name) => [name, onPath(name)]));
/** Its daemons start jobs, which only root may. */
export const SLURM = process.getuid?.() === 0 && Object.values(daemons).every(Boolean) ? daemons : undefined;
/** The Node that Electron embeds. */
export const NODE_24 = process.env.NODE_24 ?? (process.versions.node.startsWith("24.") ? process.execPath : undefined);

/** Found without requiring the package, which would start a download. */
const electronNote = join(ROOT, "node_modules/electron/path.txt");
export const ELECTRON = existsSync(electronNote)
  ? [join(ROOT, "node_modules/electron/dist", readFileSync(electronNote, "utf8"))].find(existsSync)
  : undefined;
