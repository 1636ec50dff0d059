// Fetches the Electron binary if it is missing, and prints its path. Its own installer shows no progress for half a minute, and
// unpacks with a native module that a fresh Windows cannot load.
// Usage: node scripts/fetch-electron.js [FOLDER OF THE PACKAGE]
import { createWriteStream, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { downloadArtifact, initializeProxy } from "@electron/get";
import yauzl from "yauzl";
import { appArchitecture } from "./addon-flags.js";

const [folder = fileURLToPath(new URL("../node_modules/electron", import.meta.url))] = process.argv.slice(2);
/** Electron's own variable for a copy that is already on the machine. */
const ownCopy = process.env.ELECTRON_OVERRIDE_DIST_PATH;
const dist = ownCopy || join(folder, "dist");
const BINARY =
  { darwin: "Electron.app/Contents/MacOS/Electron", win32: "electron.exe" }[process.platform] ?? "electron";
const [FILE_KIND, SYMBOLIC_LINK] = [0o170000, 0o120000];

const readIn = (name) => (existsSync(join(folder, name)) ? readFileSync(join(folder, name), "utf8") : "");
const { version } = JSON.parse(readIn("package.json"));

/** npm hands its own settings to a script, and the download knows only the usual variables. */
function useProxy({ env } = process) {
  const proxy = env.npm_config_https_proxy || env.npm_config_proxy;
  for (const [name, value] of Object.entries({
    HTTPS_PROXY: proxy,
    HTTP_PROXY: proxy,
    NO_PROXY: env.npm_config_noproxy,
  }))
    if (value && !env[name] && !env[name.toLowerCase()]) env[name] = value;
  if (Object.keys(env).some((name) => /^https?_proxy$/i.test(name))) initializeProxy();
}

function download() {
  let shown = -1;
  function getProgressCallback({ percent, total }) {
    const tenths = Math.floor(10 * percent);
    if (tenths > shown)
      console.error(`Downloading Electron${total ? ` (${Math.ceil(total / 1e6)} MB)` : ""}: ${10 * tenths}%`);
    shown = tenths;
  }
  return downloadArtifact({
    ...{ version, artifactName: "electron", platform: process.platform, arch: appArchitecture() },
    checksums: JSON.parse(readIn("checksums.json")),
    cacheRoot: process.env.electron_config_cache,
    downloadOptions: { quiet: true, getProgressCallback },
  });
}

/** The download's checksum has been checked, and yauzl refuses a name that leads out of the folder. */
async function unpack(path) {
  const zip = await promisify(yauzl.open)(path, { autoClose: false });
  const entries = [];
  await new Promise((resolve, reject) =>
    zip
      .on("entry", (entry) => entries.push(entry))
      .on("end", resolve)
      .on("error", reject),
  );
  rmSync(dist, { recursive: true, force: true });
  for (const entry of entries.filter(({ fileName }) => !fileName.endsWith("/"))) {
    const [target, mode] = [join(dist, entry.fileName), entry.externalFileAttributes >>> 16];
    mkdirSync(dirname(target), { recursive: true });
    const content = await promisify(zip.openReadStream).call(zip, entry);
    if ((mode & FILE_KIND) === SYMBOLIC_LINK) symlinkSync(await text(content), target);
    else await pipeline(content, createWriteStream(target, { mode: mode & 0o777 || 0o644 }));
  }
  zip.close();
}

try {
  const isInstalled = readIn("dist/version").replace(/^v/, "") === version && readIn("path.txt") === BINARY;
  if (!ownCopy && !isInstalled) {
    rmSync(join(folder, "path.txt"), { force: true });
    useProxy();
    await unpack(await download());
    writeFileSync(join(folder, "path.txt"), BINARY);
  }
  console.log(join(dist, BINARY));
} catch (error) {
  console.error(
    `Electron ${version} could not be put into ${relative("", dist)}: ${error.message}${error.cause ? ` (${error.cause.message})` : ""}`,
  );
  process.exitCode = 1;
}
