export interface PointField {
  name: string;
  components: 1 | 3;
  values: Float32Array | Int32Array;
  unit?: string;
}

/** One frame as the export formats take it. Points and vectors always have three components. */
export interface ParticleFrame {
  time: number;
  /** Absent without units. With them, the time is in seconds. */
  lengthUnit?: string;
  points: Float32Array | Float64Array;
  fields: PointField[];
}

/** A file of a series, and its physical time. */
export interface SeriesEntry {
  name: string;
  time: number;
}

export interface FrameWriter {
  /** What a person chooses it by. */
  label: string;
  extension: string;
  encode(frame: ParticleFrame): string | Uint8Array;
  /** The file that ties the frames to their times, if the format has one. */
  index?: { extension: string; encode(entries: SeriesEntry[]): string };
}
