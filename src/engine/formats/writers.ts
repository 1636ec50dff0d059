// The formats that a run can be exported in.
import { csv } from "./csv/writer.ts";
import type { FrameWriter } from "./particles/frame-writer.ts";
import { legacyVtk } from "./vtk/legacy-writer.ts";
import { vtp } from "./vtk/xml-writer.ts";

export const WRITERS = { vtp, vtk: legacyVtk, csv } satisfies Record<string, FrameWriter>;
export type WriterName = keyof typeof WRITERS;
export const WRITER_NAMES = Object.keys(WRITERS) as [WriterName, ...WriterName[]];
