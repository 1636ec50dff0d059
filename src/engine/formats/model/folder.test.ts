import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { edit, editJson, ROOT, refusal, scratch } from "../../../../test/files.ts";
import { InputError } from "../../base/errors.ts";
import { readSafetensors, safetensorsBytes } from "../safetensors/safetensors.ts";
import { openModel } from "./open.ts";

function storedModel() {
  const folder = scratch();
  cpSync(join(ROOT, "test/stored/v1/model"), folder, { recursive: true });
  return folder;
}

function fileOf(header, data) {
  const path = join(scratch(), "a.safetensors");
  const text = Buffer.from(JSON.stringify(header));
  writeFileSync(
    path,
    Buffer.concat([Buffer.from(BigUint64Array.of(BigInt(text.length)).buffer), text, Buffer.from(data.buffer)]),
  );
  return path;
}

test("a file laid out by hand is read, and other number types are refused", async () => {
  const header = {
    b: { dtype: "F32", shape: [1], data_offsets: [8, 12] },
    a: { dtype: "F32", shape: [2, 1], data_offsets: [0, 8] },
  };
  const { arrays } = readSafetensors(fileOf(header, Float32Array.of(1, 2, 3)), 1e3);
  expect(Object.fromEntries(arrays)).toEqual({
    a: { shape: [2, 1], values: Float32Array.of(1, 2) },
    b: { shape: [1], values: Float32Array.of(3) },
  });
  const half = fileOf({ a: { dtype: "F16", shape: [2], data_offsets: [0, 4] } }, Uint16Array.of(1, 2));
  expect(await refusal(() => readSafetensors(half, 1e3))).toMatch(/a is stored as F16. Save the weights as float32/);
});

test("weights that are cut short or changed anywhere give the same model or a clear error", async () => {
  const folder = storedModel();
  const path = join(folder, "model.safetensors");
  const [bytes, { fingerprint }] = [readFileSync(path), await openModel(folder)];
  await fc.assert(
    fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), async (at, change) => {
      writeFileSync(
        path,
        change < 40 ? bytes.subarray(0, at) : bytes.map((byte, k) => (k === at ? byte ^ change : byte)),
      );
      const outcome = await openModel(folder).catch((error) => error);
      expect(outcome instanceof InputError ? outcome.path : outcome.fingerprint).toBe(
        outcome instanceof InputError ? path : fingerprint,
      );
    }),
    { numRuns: 300 },
  );
});

test("a model opens by either of its files, and with its manifest saved as UTF-16", async () => {
  const folder = storedModel();
  const { fingerprint } = await openModel(folder);
  edit(join(folder, "model.json"), (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"));
  for (const file of ["model.json", "model.safetensors"])
    expect((await openModel(join(folder, file))).fingerprint).toBe(fingerprint);
});

test("a manifest and weights that do not belong together are refused", async () => {
  const refusedWith = async (change) => {
    const folder = storedModel();
    await change(folder, JSON.parse(readFileSync(join(folder, "model.json"), "utf8")).spec);
    return refusal(() => openModel(folder));
  };
  const specWith = (fields) => (folder, spec) => editJson(join(folder, "model.json"), { spec: { ...spec, ...fields } });
  expect(await refusedWith(specWith({ width: 9 }))).toMatch(/do not match model.json: .* is 28 × 8, not 28 × 9/);
  expect(await refusedWith(specWith({ layers: 0 }))).toMatch(/block0.* has no place in that network/);
  expect(await refusedWith(specWith({ dim: 3 }))).toMatch(/one entry for each axis/);
  expect(await refusedWith((folder) => editJson(join(folder, "model.json"), { formatVersion: 99 }))).toMatch(
    /Update neural-sph/,
  );
  expect(await refusedWith((folder) => rmSync(join(folder, "model.json")))).toMatch(/model.json: This file is missing/);
  const spoil = (folder) => {
    const tensors = readSafetensors(join(folder, "model.safetensors"), 1e6);
    tensors.arrays.get("decoder.b2").values[0] = Number.NaN;
    writeFileSync(join(folder, "model.safetensors"), safetensorsBytes(tensors));
  };
  expect(await refusedWith(spoil)).toMatch(/decoder.b2 holds NaN/);
});
