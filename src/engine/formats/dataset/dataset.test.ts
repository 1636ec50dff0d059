import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { copyOf, edit, editJson, loadCase, reference, refusal, scratch, withHdf5 } from "../../../../test/files.ts";
import { seeded } from "../../../../test/synthetic.ts";
import { InputError, info, openDataset } from "../../index.ts";
import { openSplit } from "./dataset.ts";

const clean = await loadCase("dam2d");

describe("metadata.json", () => {
  const withText = (change) => {
    const folder = copyOf("cases/dam2d");
    edit(join(folder, "metadata.json"), change);
    return folder;
  };

  test.each([
    ["a byte-order mark and CRLF", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["big-endian UTF-16 without a mark", (text) => Buffer.from(text, "utf16le").swap16()],
    ["a legacy code page", (text) => Buffer.from(text.replace("{", '{"note": "Ström",'), "latin1")],
    ["upper case", (text) => text.replace(/"\w+":/g, (key) => key.toUpperCase()).replace("DAM", "dam")],
    ["quoted numbers", (text) => text.replace(/"dx": ([\d.]+)/, '"dx": "$1"')],
    ["Python's NaN in a field that we do not use", (text) => text.replace("{", '{"loss": NaN, "note": "NaN",')],
  ])("reads the same with %s", async (_, change) => {
    expect((await openDataset(withText(change))).flow).toEqual(clean.flow);
  });

  test.each([
    [(text) => text.replace('"dt": 0.0015', '"dt": 1,5'), /metadata\.json: This is not valid JSON on line \d+/],
    [(text) => text.replace('"dt": 0.0015', '"dt": "1,5"'), /dt must be a number, but is "1,5"/],
    [(text) => text.replace('"dt"', '"step"'), /dt is missing/],
    [(text) => text.replace('"dim": 2', '"dim": 3'), /bounds has 2 entries, but dim is 3/],
    [(text) => text.replace('"dx": 0.1', '"dx": 0.001'), /radius is over the limit/],
    [(text) => text.replace('"dx": 0.1', '"dx": -1'), /dx must be above 0/],
    [() => "[]", /does not hold a JSON object/],
    [() => "", /empty/],
    [() => " ".repeat(5e6), /over the limit of 4 MB/],
  ])("names the cause: %#", async (change, message) => {
    expect(await refusal(() => openDataset(withText(change)))).toMatch(message);
  });

  test("one periodic flag wraps every axis", async () => {
    const folder = copyOf("cases/dam2d");
    editJson(join(folder, "metadata.json"), { periodic_boundary_conditions: [false, false, true] });
    expect((await openDataset(folder)).flow.domain.periodic).toEqual([true, true]);
  });
});

describe("the external force", () => {
  const gravity = { kind: "constant", value: [0, -9.81] };
  const step = { kind: "step", axis: 1, threshold: 1, below: [1, 0], above: [-1, 0] };
  const withScript = (source) => {
    const folder = copyOf("cases/tgv2d");
    writeFileSync(join(folder, "force.py"), source);
    return folder;
  };
  const forceOf = async (...options) => (await openDataset(...options)).flow.force;

  test("without force.py, the case names it", async () => {
    expect(await forceOf(reference("cases/rpf2d"))).toEqual(step);
    expect(await forceOf(reference("cases/dam2d"))).toEqual({ kind: "constant", value: [0, -1] });
    expect(await forceOf(reference("cases/tgv2d"))).toBeUndefined();
  });

  test.each([
    [
      '"""Gravity."""\nimport jax.numpy as jnp\n\n\ndef force_fn(r):\n    """Down (#1)."""\n    return jnp.array([0.0, -9.81])  # SI\n',
      gravity,
    ],
    [
      "from jax import numpy as jnp\r\nG = 9.81\r\ndef force_fn(x: jnp.ndarray) -> jnp.ndarray:\r\n\tg = jnp.array((0, -1))\r\n\treturn g * G",
      gravity,
    ],
    [
      "def force_fn(r):\n    return jnp.where(\n        r[1] > 1.0,\n        jnp.array([-1.0, 0.0]),\n        jnp.array([1.0, 0.0]),\n    )\n",
      step,
    ],
    ["def force_fn(p): return -jnp.where(p[1] <= 1, jnp.array([-1, 0]), jnp.array([1., 0]))", step],
  ])("force.py is recognised: %#", async (source, force) => {
    expect(await forceOf(withScript(source))).toEqual(force);
  });

  test.each([
    "def force_fn(r):\n    return jnp.array([0.0, -1.0]) * jnp.sin(r[0])",
    "def force_fn(r):\n    return jnp.array([0.0, -1.0]) / 2",
    "def force_fn(r):\n    return jnp.array([0.0, -1.0]) + 1",
    "def force_fn(r):\n    return jnp.array([r[1], 0.0])",
    "def force_fn(r):\n    return jnp.array([0.0, -1.0, 0.0])",
    "def force_fn(r):\n    if r[0] > 1:\n        return jnp.array([1, 1])\n    return jnp.array([0, 1])",
    "def force_fn(r):\n    g = jnp.array([0, 1])\n    g *= 2\n    return g",
    "G = 1\ndef force_fn(r):\n    return jnp.array([0, G])\nG = 2",
    "def other(r):\n    return jnp.array([0, 1])",
    `def force_fn(r):\n    return ${"(".repeat(50_000)}`,
  ])("any other force.py asks for the force: %#", async (source) => {
    expect(await refusal(() => openDataset(withScript(source)))).toMatch(/force\.py: .*`externalForce`/);
  });

  test("force.py is never run, and the option replaces it", async () => {
    const witness = join(scratch(), "ran");
    const folder = withScript(
      `import os\nos.mkdir(${JSON.stringify(witness)})\ndef force_fn(r):\n    return jnp.array([0, 1])`,
    );
    expect(await refusal(() => openDataset(folder))).toMatch(/os\.mkdir.*never run/);
    expect(existsSync(witness)).toBe(false);
    expect(await forceOf(folder, { externalForce: "0, -9.81" })).toEqual(gravity);
    expect(await forceOf(folder, { externalForce: "y>1 ? -1,0 : 1,0" })).toEqual(step);
    expect(await forceOf(folder, { externalForce: "none" })).toBeUndefined();
    for (const externalForce of ["0,-9,81", "z>1 ? 1,0 : 0,0", "down", ""]) {
      expect(await refusal(() => openDataset(folder, { externalForce }))).toMatch(/not an external force in 2D/);
    }
  });
});

describe("the HDF5 files", () => {
  const flat = clean.frames.flatMap((frame) => [...frame]);
  const rewritten = async ({ position = {}, types = {} }) => {
    const folder = copyOf("cases/dam2d");
    await withHdf5(join(folder, "test.h5"), "w", (file) => {
      const group = file.create_group("00000");
      group.create_dataset({ name: "position", data: Float32Array.from(flat), shape: [11, 352, 2], ...position });
      if (types) group.create_dataset({ name: "particle_type", data: clean.particles.types, ...types });
    });
    return folder;
  };

  test.each([
    ["float64", { position: { data: Float64Array.from(flat) } }],
    ["chunks of three frames", { position: { chunks: [3, 50, 1], compression: "gzip" } }],
    ["types as floats", { types: { data: Float64Array.from(clean.particles.types) } }],
  ])("read the same with %s", async (_, change) => {
    expect(await loadCase("", await rewritten(change))).toEqual(clean);
  });

  test("padding particles are left out", async () => {
    const data = Float32Array.from(clean.frames.flatMap((frame) => [Number.NaN, 0, ...frame]));
    const folder = await rewritten({
      position: { data, shape: [11, 353, 2] },
      types: { data: Int32Array.of(-1, ...clean.particles.types) },
    });
    expect(await loadCase("", folder)).toEqual(clean);
  });

  test.each([
    [{ types: null }, /00000\/particle_type is missing/],
    [{ types: { data: new Int32Array(5) } }, /shape \[5\], but there are 352/],
    [{ types: { data: new Int32Array(352).fill(12) } }, /holds 12/],
    [{ position: { shape: [11, 2, 352] } }, /must be \[frames, particles, 2\]/],
    [
      { position: { data: Float32Array.from(flat).fill(Number.NaN, 3 * 704 + 9, 3 * 704 + 10) } },
      /NaN at frame 3, particle 4/,
    ],
    [{ position: { data: Float32Array.from(flat).fill(0, 9 * 704) } }, /Frame 9 of 00000 is all zeros/],
    [{ position: { data: ["a"], shape: [1] } }, /does not hold integers/],
  ])("name what is wrong: %#", async (change, message) => {
    const folder = await rewritten(change);
    expect(await refusal(() => loadCase("", folder))).toMatch(message);
  });

  test("are read in slices: the last frame of an 80 GB array", async () => {
    const folder = copyOf("cases/dam2d");
    const frames = 30_000_000;
    await withHdf5(join(folder, "test.h5"), "w", (file) => {
      const group = file.create_group("00000");
      const layout = { shape: [1, 352, 2], maxshape: [null, 352, 2], chunks: [4, 352, 2] };
      const positions = group.create_dataset({ name: "position", data: clean.frames[0], ...layout });
      positions.resize([frames, 352, 2]);
      positions.write_slice([[frames - 1, frames]], clean.frames[10]);
      group.create_dataset({ name: "particle_type", data: clean.particles.types });
    });
    using file = await openSplit(await openDataset(folder), "test");
    expect(file.trajectory("00000").frame(frames - 1)).toEqual(clean.frames[10]);
    expect((await info(folder)).splits.test).toEqual({ trajectories: 1, frames });
  });

  test("cut short or damaged in their compressed data, give an error and never other numbers", async () => {
    const bytes = readFileSync(reference("cases/dam2d/test.h5"));
    const random = seeded(5);
    const folder = copyOf("cases/dam2d");
    for (let trial = 0; trial < 40; trial++) {
      const at = Math.floor((trial % 2 ? random() : 0.3 + 0.5 * random()) * bytes.length);
      writeFileSync(
        join(folder, "test.h5"),
        trial % 2 ? bytes.subarray(0, at) : Buffer.from(bytes).fill(0xa5, at, at + 8),
      );
      const outcome = await loadCase("", folder).catch((error) => error);
      if (outcome instanceof InputError) expect(outcome.message).toMatch(/test\.h5: /);
      else expect(outcome).toEqual(clean);
    }
    // The same file, repaired in place, must not be read through anything cached from the failures.
    writeFileSync(join(folder, "test.h5"), bytes);
    expect(await loadCase("", folder)).toEqual(clean);
  });
});

test("a wrong path is explained", async () => {
  const folder = copyOf("cases/dam2d");
  writeFileSync(join(folder, "data.zip"), "PK");
  expect(await refusal(() => openDataset(join(folder, "nowhere")))).toMatch(/no such file or folder/);
  expect(await refusal(() => openDataset(join(folder, "data.zip")))).toMatch(/Unpack it/);
  expect(await refusal(() => openDataset(reference("checkpoints/gns-dam2d")))).toMatch(
    /not a dataset.*order of the arguments/,
  );
  rmSync(join(folder, "valid.h5"));
  expect(await refusal(async () => openSplit(await openDataset(folder), "valid"))).toMatch(
    /no valid split, only train and test/,
  );
  mkdirSync(join(folder, "valid.h5"));
  expect(await refusal(() => info(folder))).toMatch(/valid\.h5: This is not a file/);
});
