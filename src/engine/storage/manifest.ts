import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { fieldOf, parseFields } from "../base/fields.ts";
import { LIMITS } from "../base/limits.ts";
import { readJson } from "./documents.ts";

export const FORMAT_VERSION = 4;
/** Each version only adds to the one before, so one schema reads them all. */
const READ_VERSIONS = [1, 2, 3, FORMAT_VERSION] as const;

/** What every manifest has. */
export interface Manifest {
  formatVersion: number;
  /** The release that wrote it. */
  version: string;
  /** The other files of the result. */
  files: string[];
}

export const manifestFields = {
  formatVersion: z.literal(READ_VERSIONS),
  version: z.string(),
  files: z.array(z.string()),
};

export function readManifest<S extends z.ZodType>(path: string, schema: S): z.output<S> {
  return parseManifest(path, readJson(path, { limit: LIMITS.largeFileBytes, exact: true }), schema);
}

export function parseManifest<S extends z.ZodType>(path: string, json: unknown, schema: S): z.output<S> {
  const version = fieldOf(json, "formatVersion");
  if (typeof version === "number" && version > FORMAT_VERSION) {
    throw new InputError(
      path,
      `It has format version ${version}, and this release reads up to ${FORMAT_VERSION}.`,
      "Update neural-sph.",
    );
  }
  return parseFields(path, schema, json, "Restore the file, or make the result again.");
}
