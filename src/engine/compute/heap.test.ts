import * as tf from "@tensorflow/tfjs-core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { refusal } from "../../../test/files.ts";
import { activateDevice } from "./device.ts";
import { heap } from "./heap.ts";
import { lookUp } from "./ops/mlp.ts";

test("live blocks never overlap, and freeing them all leaves no gap", () => {
  const first = heap.allocate(Int32Array, 1);
  heap.free(first);
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.boolean(), fc.nat(50_000)), { maxLength: 60 }), (actions) => {
      const live = [];
      for (const [allocate, n] of actions) {
        if (allocate || live.length === 0) live.push(heap.allocate(Int32Array, n));
        else heap.free(live.splice(n % live.length, 1)[0]);
        const sorted = live.toSorted((a, b) => a.byteOffset - b.byteOffset);
        expect(
          sorted.slice(1).every((block, k) => block.byteOffset >= sorted[k].byteOffset + sorted[k].byteLength),
        ).toBe(true);
      }
      for (const block of live) heap.free(block);
      const whole = heap.allocate(Int32Array, 4_000_000);
      heap.free(whole);
      expect(whole.byteOffset).toBe(first.byteOffset);
    }),
  );
});

test("a request past 4 GB is refused", async () => {
  expect(await refusal(() => heap.allocate(Float64Array, 2 ** 29))).toMatch(/4 GB/);
});

test("values read or sliced from a tensor outlive its heap block", async () => {
  await activateDevice();
  const rows = (values) => lookUp({ table: tf.tensor2d(values, [2, 2]), indices: tf.tensor1d([0, 1], "int32") }, {})[0];
  const source = rows([1, 2, 3, 4]);
  const values = source.dataSync();
  const slice = tf.slice(source, [1, 0], [1, 2]);
  source.dispose();
  heap.allocate(Float32Array, 4).fill(9);
  expect([...values, ...slice.dataSync()]).toEqual([1, 2, 3, 4, 3, 4]);
});
