import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { reference, refusal, scratch } from "../../../test/files.ts";
import { InputError } from "../base/errors.ts";
import { NUMBERINGS } from "../import/conventions/solvers.ts";
import { frameOf, meaningOf } from "../import/frames/id-and-type-arrays.ts";
import { readerOf } from "./readers.ts";

const twelve = (value) => Array.from({ length: 12 }, (_, i) => value(i));
const POSITIONS = twelve((i) => [-3 + (i % 4) / 8, 0.5, 7 + Math.floor(i / 4) / 8]).flat();
const IDS = twelve((i) => 100 + ((5 * i) % 12));
const TAGS = twelve((i) => Number(i < 4));
const folder = scratch();

/** The last frame of the last set of frames, in plain arrays. */
async function read(path) {
  let cloud;
  let solver;
  for await (const frameSet of readerOf(path)(path, {
    scratchPath: () => join(scratch(), "x"),
    report: async () => {},
    chosen: {},
  })) {
    const last = frameSet.frame(frameSet.length - 1);
    const meaning = meaningOf(last, path, {});
    [cloud, solver] = [frameOf(last, meaning), meaning.solver?.name];
  }
  const { positions, ids, labels } = cloud;
  return {
    ...cloud,
    positions: Array.from(positions),
    ids: ids && Array.from(ids),
    labels: labels && Array.from(labels.values),
    numbering: labels?.numbering,
    solver,
  };
}

function written(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const bytesOf = (name) => readFileSync(reference("particles", name));
const SOUND = readdirSync(reference("particles")).filter((name) => !name.startsWith("lz"));

test.each(SOUND)("%s gives the particles that were written to it", async (name) => {
  const cloud = await read(reference("particles", name));
  expect(cloud.positions).toEqual(POSITIONS);
  if (name.includes(".vt"))
    expect(cloud).toMatchObject({ ids: IDS, labels: TAGS, time: 0.25, numbering: NUMBERINGS["jax-sph"] });
  if (name.endsWith(".h5")) expect(cloud.labels).toEqual(TAGS);
  if (name.startsWith("gns")) expect(cloud).toMatchObject({ labels: TAGS.map((tag) => (tag ? 3 : 5)), solver: "GNS" });
  if (name === "named.npz") expect(cloud).toMatchObject({ ids: IDS, labels: TAGS, time: 0.5 });
});

test("a compression that cannot be read is named", async () => {
  expect(await refusal(() => read(reference("particles/lz4.vtp")))).toMatch(/vtkLZ4DataCompressor.*zlib/);
  expect(await refusal(() => read(reference("particles/lzf.h5")))).toMatch(/compressed with lzf.*gzip/);
});

test.each(["ascii-51.vtk", "ascii.vtp", "base64-zlib.vtu"])("%s survives a Windows editor", async (name) => {
  const text = `\ufeff${bytesOf(name).toString().replaceAll("\n", "\r\n")}`;
  for (const encoding of ["utf8", "utf16le"])
    expect(await read(written(name, Buffer.from(text, encoding)))).toEqual(await read(reference("particles", name)));
});

describe.each(SOUND)("a damaged %s", (name) => {
  const bytes = bytesOf(name);
  const outcomeOf = (content) => read(written(name, content)).catch((error) => error);
  const expectClear = (error) =>
    expect([error instanceof InputError, error.path, error.remedy?.length > 0], error.stack).toEqual([
      true,
      join(folder, name),
      true,
    ]);

  test("that is cut short gives the right positions or a clear error", async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(bytes.length - 1), async (length) => {
        const outcome = await outcomeOf(bytes.subarray(0, length));
        if (outcome instanceof Error) expectClear(outcome);
        // Text can end inside its last number.
        else expect(outcome.positions.slice(0, -1)).toEqual(POSITIONS.slice(0, -1));
      }),
      { numRuns: 60 },
    );
  });

  /** Without a checksum, a changed byte here can describe other numbers as validly as a changed number can. */
  function describesLayout(at) {
    // HDF5 puts its first data at 2,048, and NumPy at 128.
    if (name.endsWith(".h5")) return at < 2048;
    return /^(plain|fortran)/.test(name) && at < 128;
  }

  test("with a changed byte gives a clear error, or changes no more than that byte can", async () => {
    // One character of base64 lies across two bytes, and so perhaps across two numbers.
    const mostChanged = /zlib|npz|gzip/.test(name) ? 0 : name === "inline.vtu" ? 2 : 1;
    await fc.assert(
      fc.asyncProperty(fc.nat(bytes.length - 1), fc.integer({ min: 1, max: 255 }), async (at, flip) => {
        const outcome = await outcomeOf(bytes.map((byte, k) => (k === at ? byte ^ flip : byte)));
        if (outcome instanceof Error) expectClear(outcome);
        else if (describesLayout(at)) expect(outcome.positions.length).toBeLessThanOrEqual(POSITIONS.length);
        else {
          expect(outcome.positions).toHaveLength(POSITIONS.length);
          expect(POSITIONS.filter((x, k) => outcome.positions[k] !== x).length).toBeLessThanOrEqual(mostChanged);
        }
      }),
      { numRuns: Number(process.env.FUZZ_RUNS ?? 150) },
    );
  });
});

test("an array whose header is wider than the file says is refused", async () => {
  const inline = bytesOf("inline.vtu").toString().replace('header_type="UInt64"', "");
  const appended = Buffer.concat([
    Buffer.from(
      '<VTKFile><PolyData><Piece NumberOfPoints="1"><Points><DataArray type="Float32" NumberOfComponents="3" format="appended" offset="0"/></Points></Piece></PolyData><AppendedData encoding="raw">_',
    ),
    new Uint8Array(BigUint64Array.of(12n).buffer),
    new Uint8Array(Float32Array.of(1, 2, 3).buffer),
    Buffer.from("\n</AppendedData></VTKFile>"),
  ]);
  for (const content of [inline, appended])
    expect(await refusal(() => read(written("a.vtu", content)))).toMatch(/is longer than its header says/);
});

test("counts that a file only claims are refused without being allocated", async () => {
  const claims = (name, from, to) =>
    refusal(() => read(written(name, Buffer.from(bytesOf(name).toString("latin1").replace(from, to), "latin1"))));
  expect(await claims("binary-51.vtk", "POINTS 12", "POINTS 9000000000")).toMatch(/over the limit of 2,000,000/);
  expect(await claims("ascii-51.vtk", "POINTS 12", "POINTS 1999999")).toMatch(/ends inside POINTS/);
  expect(await claims("raw-zlib.vtu", 'NumberOfPoints="12"', 'NumberOfPoints="1999999"')).toMatch(/wrong size/);
  expect(await claims("plain.npy", "(12, 3), }     ", "(1999999, 3), }")).toMatch(/cut short/);
  expect(await claims("ascii.vtp", "<VTKFile", '<!DOCTYPE a [<!ENTITY b "c">]><VTKFile')).toMatch(
    /declares a document type/,
  );
});

test("a pickle is never run, and cannot loop or multiply", async () => {
  const header = bytesOf("gns-protocol-2.npy").subarray(0, 128);
  const refused = (pickle) =>
    refusal(() =>
      read(written("a.npz", zipSync({ "x0.npy": Buffer.concat([header, Buffer.from(pickle, "latin1")]) }))),
    );
  const mark = join(folder, "ran");
  expect(await refused(`cos\nsystem\n(S'touch "${mark.replace(/[^ -~]/g, "")}"'\ntR.`)).toMatch(
    /refers to the Python object os.system.*nothing is run/,
  );
  expect(existsSync(mark)).toBe(false);
  expect(await refused("\x80\x03B\xfb\xff\xff\xff.")).toMatch(/a length is negative/);
  expect(await refused("\x80\x03]q\x00h\x00a.")).toMatch(/one list several times/);
});

describe("a table", () => {
  const rows = (format = String, delimiter = ",") =>
    IDS.map((id, i) => [id, ...POSITIONS.slice(3 * i, 3 * i + 3).map(format), TAGS[i]].join(delimiter)).join("\n");
  const commas = (value) => String(value).replace(".", ",");
  const clean = `id,x,y,z,tag\n${rows()}\n`;

  test.each(
    Object.entries({
      "as it is": clean,
      "with a byte-order mark and Windows line ends": `\ufeff${clean.replaceAll("\n", "\r\n")}`,
      "as UTF-16 with tabs": Buffer.from(`\ufeff${clean.replaceAll(",", "\t")}`, "utf16le"),
      "in a legacy code page, with a title": Buffer.from(
        `Résultats: x, y, z à 20 °C\n\nID,X (µm),Y (µm),Z (µm),TAG\n${rows()}`,
        "latin1",
      ),
      "with semicolons and decimal commas": `sep=;\nId;X [m];Y [m];Z [m];Tag;\n${rows(commas, ";").replaceAll("\n", ";\n")};\n;;;;;\n`,
      "with quoted decimal commas": `id,x,y,z,tag\n${rows((value) => `"${commas(value)}"`)}`,
      "from ParaView": `"id","Points:0","Points:1","Points:2","tag"\n${rows()}`,
      "from NumPy": `# id x y z tag\n${rows((value) => value.toExponential(), "  ")}`,
      "with a row of units, blank rows and a true minus": `id, x, y, z, tag\n-,m,m,m,-\n\n${rows(String, ", ").replaceAll("\n", "\n\n").replaceAll("-", "\u2212")}`,
      "with units after the names": `id,x_mm,y / mm,z in mm,tag\n${rows()}`,
    }),
  )("%s gives the clean result", async (_, content) => {
    expect(await read(written("a.csv", content))).toMatchObject({ positions: POSITIONS, ids: IDS, labels: TAGS });
  });

  test("from DualSPHysics gives its time and its numbering", async () => {
    const text = `TimeStep [s];Np;Nbound\n0.75;12;4\n\nIdp;Pos.x [m];Pos.y [m];Pos.z [m];Type;\n${rows(String, ";").replaceAll("\n", ";\n")};`;
    expect(await read(written("a.csv", text))).toMatchObject({
      positions: POSITIONS,
      time: 0.75,
      unit: "m",
      solver: "DualSPHysics",
    });
  });

  test("may hold many frames, thousands separators and types in words", async () => {
    const text = "Time [ms];x;y;T;Type\n20;1.200,5;2;300;Wall\n10;3;4;301;wall\n20;1.300;6;302;Fluid\n10;7;8;303;fluid";
    expect(await read(written("a.csv", text))).toMatchObject({
      positions: [1200.5, 2, 1300, 6],
      components: 2,
      time: 0.02,
      labels: ["wall", "fluid"],
    });
  });

  test.each([
    ["x;y\n1,250;2,500\n3,750;1,000", /x on line 2 is "1,250", and nothing in the file says/],
    ["x;y\n0,5;0.25", /mixes decimal points and commas/],
    ["x,y\n0,5,0,25", /Line 2 has 4 values, and the header has 2. If its numbers have decimal commas/],
    ["x,y,z\n1,2,3\n4,5", /Line 3 has 2 values/],
    ["x,y\n1,2\nTotal,9", /x on line 3 is "Total", which is not a number/],
    ["x,y\n# A note\n1,2\n#N/A,3", /x on line 4 is "#N\/A"/],
    [Buffer.from("x,y,type\n1,2,Flüssig", "latin1"), /legacy encoding/],
    ["x,y\n1,2\n3,", /y on line 3 is ""/],
    ["x [m],y [mm]\n1,2", /different units: m and mm/],
    ["x,y,X\n1,2,3", /Two columns are called x/],
    ["1,2,3\n4,5,6", /No line names the columns/],
    ["t,x,y\n0,1,1\n1,1,2", /follows one point/],
  ])("that is in doubt is refused: %j", async (text, message) => {
    expect(await refusal(() => read(written("a.csv", text)))).toMatch(message);
  });
});
