// The datasets of DeepMind's learning_to_simulate: a SequenceExample for each trajectory, with the particle types as
// int64 in its context, and the positions of each frame as float32.
import { decodeNumbers } from "../binary/binary.ts";
import { checkCount, NoParticlesError, type Reader } from "../particles/cloud.ts";
import { damagedRecords, fieldsAlong, recordsOf } from "./records.ts";

/** The numbers of the fields, from TensorFlow's example.proto and feature.proto. */
const FIELD = { context: 1, featureLists: 2, entry: 1, key: 1, value: 2, feature: 1, bytesList: 1, bytes: 1 };

export const readTfRecord: Reader = async function* (path, context) {
  let index = 0;
  for (const record of recordsOf(path)) {
    const valuesOf = (map: number, key: string, ...inner: number[]) =>
      fieldsAlong(path, record, map, FIELD.entry)
        .filter((entry) => fieldsAlong(path, entry, FIELD.key)[0]?.toString() === key)
        .flatMap((entry) => fieldsAlong(path, entry, FIELD.value, ...inner, FIELD.bytesList, FIELD.bytes));
    const [types] = valuesOf(FIELD.context, "particle_type");
    const frames = valuesOf(FIELD.featureLists, "position", FIELD.feature);
    const name = `trajectory ${index++}`;
    if (!types || frames.length === 0)
      throw new NoParticlesError(
        path,
        `Its ${name} has no position and particle_type.`,
        "Give a dataset of learning_to_simulate.",
      );
    const count = types.length / 8;
    const components = frames[0].length / 4 / count;
    if (
      !Number.isInteger(count) ||
      (components !== 2 && components !== 3) ||
      frames.some(({ length }) => length !== frames[0].length)
    )
      throw damagedRecords(path, `the positions of ${name} do not fit its particle types`);
    checkCount(path, count);
    const particleTypes = decodeNumbers(types, "i8", true);
    const arrays = { names: ["particle_type"], read: () => particleTypes };
    await context.report();
    yield {
      name,
      length: frames.length,
      frame: (step) => ({ positions: decodeNumbers(frames[step], "f4", true), components, arrays, signature: "GNS" }),
    };
  }
};
