import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { copyOf, edit, hasOutsideData, outsideData, reference, refusal } from "../../../../test/files.ts";
import { InputError } from "../../base/errors.ts";
import { openModel } from "../model/open.ts";
import { readNpyRecords } from "../numpy/npy.ts";
import { readCheckpointConfig } from "./config.ts";

const clean = await openModel(reference("checkpoints/gns-dam2d"));

function withConfig(change, name = "gns-dam2d") {
  const folder = copyOf("checkpoints", name);
  edit(join(folder, "best/config.yaml"), change);
  return folder;
}

test("the weights settle the inputs, and the config the rest", () => {
  expect(clean.spec).toMatchObject({
    architecture: "gns",
    layers: 6,
    width: 16,
    dim: 2,
    noiseStd: 0.001,
    force: "smooth",
    trainedOn: "DAM",
  });
  expect(clean.spec.inputs).toEqual({ magnitudes: false, bounds: false, force: true, types: true });
});

test("the folder may be given with or without /best", async () => {
  expect(await openModel(reference("checkpoints/gns-dam2d/best"))).toEqual(clean);
});

const flat =
  "model: gns\ndata_dir: C:\\data\\2D_DAM_352_11every100\\\nnum_mp_steps: 6\nlatent_dim: 16\nnoise_std: 1e-3\nis_subtract_ext_force: True\nhas_external_force: false\n";

test.each([
  ["the flat form", () => flat],
  ["dataset_path", (text) => text.replace(/dataset:\n.*\n.*\n/, "dataset_path: datasets/2D_DAM_5740_20kevery100\n")],
  ["UTF-16 and CRLF", (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le")],
  [
    "other spellings",
    (text) => text.replace("name: gns", "Name: GNS").replaceAll("true", "Yes").replaceAll("false", "off"),
  ],
  ["a Python tag", (text) => `${text}hook: !!python/object/apply:os.system ["exit 1"]\n`],
  ["options that only an SEGNN has", (text) => text.replace("lmax_hidden: 1", "lmax_hidden: 2")],
])("reads the same model from %s", async (_, change) => {
  expect((await openModel(withConfig(change))).fingerprint).toBe(clean.fingerprint);
});

test("is_smooth_force: false means the raw force", async () => {
  expect(
    (await openModel(withConfig((text) => text.replace("is_smooth_force: true", "is_smooth_force: false")))).spec.force,
  ).toBe("raw");
});

test.skipIf(!hasOutsideData)("a flat config that LagrangeBench itself wrote is read", () => {
  const config = readCheckpointConfig(outsideData("public-samples/ckp-gns-ht2d-flat/config.yaml"));
  expect(config).toMatchObject({
    architecture: "gns",
    layers: 10,
    width: 128,
    noiseStd: 3e-4,
    force: "keep",
    trainedOn: "HT",
  });
});

test.each([
  ["name: segnn", "name: painn", /model\.name: "painn" is not supported/],
  ["num_mlp_layers: 2", "num_mlp_layers: 3", /num_mlp_layers: 3 is not supported/],
  ["lmax_hidden: 1", "lmax_hidden: 2", /lmax_hidden: 2 is not supported/],
  ["lmax_attributes: 1", "lmax_attributes: 2", /lmax_attributes: 2 is not supported/],
  ["segnn_norm: none", "segnn_norm: batch", /segnn_norm: "batch" is not supported/],
  ["velocity_aggregate: avg", "velocity_aggregate: sum", /velocity_aggregate: "sum" is not supported/],
  ["relaxed: false", "relaxed: true", /relaxed: true is not supported/],
  ["latent_dim: 16", "latent_dim: 32", /do not match config\.yaml.*15 × 8, not 15 × 16/],
  ["num_mp_steps: 2", "num_mp_steps: 3", /layer_2.* is missing/],
  ["num_mp_steps: 2", "num_mp_steps: 1", /layer_1.* has no place/],
  ["input_seq_length: 6", "input_seq_length: 9", /no encoder fits input_seq_length 9/],
  ["noise_std: 0.001", "noise_std: 0,001", /noise_std must be a number, but is "0,001"/],
  ["noise_std: 0.001", "noise: 0.001", /noise_std is missing/],
  ["seed: 0", "seed: [0", /config\.yaml: This is not valid YAML/],
])("refuses %s changed to %s, by name", async (from, to, message) => {
  expect(await refusal(() => openModel(withConfig((text) => text.replace(from, to), "segnn-dam2d")))).toMatch(message);
});

test("a pickle that names any Python object is refused", async () => {
  const folder = copyOf("checkpoints/gns-dam2d");
  writeFileSync(join(folder, "best/params_tree.pkl"), "cos\nsystem\n(S'exit 1'\ntR.");
  expect(await refusal(() => openModel(folder))).toMatch(/params_tree\.pkl: It refers to the Python object os\.system/);
});

test("files from two checkpoints, and diverged weights, are refused", async () => {
  const folder = copyOf("checkpoints/gns-dam2d");
  const weights = join(folder, "best/params_array.npy");
  const bytes = readFileSync(weights);
  bytes.writeFloatLE(Number.NaN, 128);
  writeFileSync(weights, bytes);
  expect(await refusal(() => openModel(folder))).toMatch(/embeddings hold NaN/);
  cpSync(reference("checkpoints/gns-rpf2d/best/params_array.npy"), weights);
  expect(await refusal(() => openModel(folder))).toMatch(/holds 41 arrays, but params_tree\.pkl names 89/);
});

test.each(["params_array.npy", "params_tree.pkl"])(
  "a truncated %s is refused, and a damaged one never crashes",
  async (name) => {
    const folder = copyOf("checkpoints/gns-dam2d");
    const path = join(folder, "best", name);
    const bytes = readFileSync(path);
    await fc.assert(
      fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), async (at, byte) => {
        writeFileSync(path, bytes.subarray(0, at));
        expect(await refusal(() => openModel(folder))).toContain(name);
        writeFileSync(path, Buffer.from(bytes).fill(byte, at, at + 1));
        const outcome = await openModel(folder).catch((error) => error);
        if (!(outcome instanceof InputError)) expect(outcome.spec).toEqual(clean.spec);
      }),
    );
  },
);

test("NumPy records may be big-endian float64 in column-major order, but not objects", async () => {
  const record = (header, data) =>
    Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00${String.fromCharCode(header.length)}\x00${header}`, "latin1"), data]);
  const columns = Buffer.from(Float64Array.of(1, 4, 2, 5, 3, 6).buffer).swap64();
  const [array] = readNpyRecords(
    "a.npy",
    record("{'descr': '>f8', 'fortran_order': True, 'shape': (2, 3), }", columns),
  );
  expect(array).toEqual({ shape: [2, 3], values: Float32Array.of(1, 2, 3, 4, 5, 6) });
  const objects = record("{'descr': '|O', 'fortran_order': False, 'shape': (), }", columns);
  expect(await refusal(() => readNpyRecords("a.npy", objects))).toMatch(/type \|O, which is not supported/);
});
