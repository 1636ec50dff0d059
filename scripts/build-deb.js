// Makes the .deb from the app as electron-builder has unpacked it. Its own target would put a space into the path, and give no
// command line.
// Usage: node scripts/build-deb.js [FOLDER OF THE INSTALLERS [COMPRESSION]]
import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const [given = join(root, "release"), compression = "xz"] = process.argv.slice(2);
const release = resolve(given);
const { version, description, author } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const architecture = process.arch === "x64" ? "amd64" : process.arch;

/** What Electron needs. Since Ubuntu 24.04, some names end in t64. */
const DEPENDS = "libgtk-3-0 | libgtk-3-0t64, libnss3, libgbm1, libasound2 | libasound2t64, libxtst6, libnotify4";
/** Where each file of resources/installer goes, and its mode. */
const PLACES = {
  "deb/postinst": ["DEBIAN/postinst", 0o755],
  "deb/postrm": ["DEBIAN/postrm", 0o755],
  "deb/neural-sph": ["usr/bin/neural-sph", 0o755],
  "deb/apparmor-profile": ["opt/neural-sph/resources/apparmor-profile", 0o644],
  "deb/neural-sph.desktop": ["usr/share/applications/neural-sph.desktop", 0o644],
  "icon.png": ["usr/share/pixmaps/neural-sph.png", 0o644],
};

process.umask(0o022);
const stage = mkdtempSync(join(release, ".deb-"));
try {
  chmodSync(stage, 0o755);
  const unpacked = join(release, process.arch === "x64" ? "linux-unpacked" : `linux-${process.arch}-unpacked`);
  cpSync(unpacked, join(stage, "opt/neural-sph"), { recursive: true, verbatimSymlinks: true });
  for (const [source, [place, mode]] of Object.entries(PLACES)) {
    mkdirSync(dirname(join(stage, place)), { recursive: true });
    cpSync(join(root, "resources/installer", source), join(stage, place));
    chmodSync(join(stage, place), mode);
  }
  const control = {
    Package: "neural-sph",
    Version: version,
    Architecture: architecture,
    Maintainer: author,
    Section: "science",
    Depends: DEPENDS,
    Description: description,
  };
  writeFileSync(
    join(stage, "DEBIAN/control"),
    Object.entries(control)
      .map(([key, value]) => `${key}: ${value}\n`)
      .join(""),
  );
  const target = join(release, `neural-sph-${version}-linux-${architecture}.deb`);
  execFileSync("dpkg-deb", ["--root-owner-group", `-Z${compression}`, "--build", stage, target], {
    stdio: ["ignore", 2, 2],
  });
} finally {
  rmSync(stage, { recursive: true, force: true });
}
