// The first start of a checkout, with stand-ins for npm, for an old Node, and for the server that has Electron.
import { execFile, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { cpSync, mkdirSync, readFileSync, readlinkSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { connect } from "node:net";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { addonFlags, appArchitecture } from "../scripts/addon-flags.js";
import { ROOT, scratch } from "../test/files.ts";

const onUnix = test.skipIf(process.platform === "win32");

function withProgram(name, script) {
  const folder = scratch();
  writeFileSync(join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return folder + delimiter + process.env.PATH;
}

onUnix("a checkout installs without any install script, and no package of the product has one to run", () => {
  const root = scratch();
  for (const folder of ["src", "native"]) mkdirSync(join(root, folder));
  for (const file of ["scripts/setup.js", "package.json", "package-lock.json"])
    cpSync(join(ROOT, file), join(root, file));
  const env = { PATH: withProgram("npm", 'echo "npm $*"') };
  const { stderr } = spawnSync(process.execPath, [join(root, "scripts/setup.js")], { env, encoding: "utf8" });
  expect(stderr).toMatch(/npm ci .*--ignore-scripts.*npm run -s build/s);
  const { packages } = JSON.parse(readFileSync(join(root, "package-lock.json"), "utf8"));
  expect(Object.keys(packages).filter((name) => packages[name].hasInstallScript && !packages[name].dev)).toEqual([]);
});

test.each([
  ["scripts/check-node.cjs", ["18.20.4", "20.18.3", "21.7.3", "22.11.0"], ["20.19.0", "22.12.0", "24.0.0"]],
  ["dist/cli/main.js", ["18.20.4", "21.7.3"], []],
])("%s says in one sentence that a Node is too old", (script, refused, taken) => {
  for (const version of [...refused, ...taken]) {
    const pretend = `data:text/javascript,Object.defineProperty(process.versions,"node",{value:"${version}"})`;
    const { status, stderr } = spawnSync(process.execPath, ["--import", pretend, join(ROOT, script)], {
      encoding: "utf8",
    });
    expect([status, stderr]).toEqual(
      refused.includes(version)
        ? [2, expect.stringMatching(`^Neural SPH needs Node 20.19.* Node ${version}, so [^\n]*\n$`)]
        : [0, ""],
    );
  }
});

test.runIf(process.platform === "linux")(
  "Electron is fetched through npm's proxy, with its progress, and unpacked without a native module",
  async () => {
    const withMode = (text, mode) => [Buffer.from(text), { os: 3, attrs: mode << 16 }];
    const zip = zipSync({
      version: Buffer.from("45.0.0"),
      electron: withMode("#!/bin/sh", 0o100755),
      "lib/link": withMode("../electron", 0o120777),
    });
    const folder = scratch();
    writeFileSync(join(folder, "package.json"), '{ "version": "45.0.0" }');
    const checksums = {
      [`electron-v45.0.0-linux-${process.arch}.zip`]: createHash("sha256").update(zip).digest("hex"),
    };
    writeFileSync(join(folder, "checksums.json"), JSON.stringify(checksums));

    // One server is both the mirror and the proxy.
    let proxied = 0;
    const server = createServer((request, response) => {
      if (request.url.startsWith("http")) proxied++;
      response.writeHead(200, { "content-length": zip.length }).end(zip);
    }).on("connect", (_request, socket) => {
      proxied++;
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      socket.pipe(connect(server.address().port, "127.0.0.1")).pipe(socket);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    const address = `http://127.0.0.1:${server.address().port}/`;
    const env = { ELECTRON_MIRROR: address, npm_config_proxy: address, electron_config_cache: scratch() };
    const fetched = () =>
      promisify(execFile)(process.execPath, [join(ROOT, "scripts/fetch-electron.js"), folder], { env });
    const [first, second] = [await fetched(), await fetched()];
    server.close();
    expect([first.stdout.trim(), first.stderr, second.stderr, proxied]).toEqual([
      join(folder, "dist/electron"),
      expect.stringMatching(/Downloading Electron \(1 MB\): 100%/),
      "",
      1,
    ]);
    expect([statSync(join(folder, "dist/electron")).mode & 0o100, readlinkSync(join(folder, "dist/lib/link"))]).toEqual(
      [0o100, "../electron"],
    );
  },
);

onUnix("the addon's flags follow the compiler, and under Rosetta it is built for the app's processor too", () => {
  expect(addonFlags("win32", "x64", "gcc (MinGW-W64) 13.2").join()).toContain("-Wa,");
  expect(addonFlags("win32", "x64", "clang version 18.1").join()).not.toContain("-Wa,");
  expect(addonFlags("darwin", "arm64", "Apple clang").slice(-2)).toEqual(["-arch", "arm64"]);
  const { PATH } = process.env;
  const found = ["0", "1"].map((isTranslated) => {
    process.env.PATH = withProgram("sysctl", `echo ${isTranslated}`);
    return appArchitecture({ platform: "darwin", arch: "x64" });
  });
  process.env.PATH = PATH;
  expect(found).toEqual(["x64", "arm64"]);
});
