import { create } from "zustand";
import type { FrameOfReference, GaugeKind, SplitName } from "../../api/contract.ts";
import { prefer } from "./app.ts";

export type Vector = [number, number, number];

export interface Camera {
  /** The vector from the middle of the domain to the middle of the view. */
  offset: Vector;
  zoom: number;
  /** Radians. They are ignored in 2D. */
  yaw: number;
  pitch: number;
}

export const HOME: Camera = { offset: [0, 0, 0], zoom: 1, yaw: 0.55, pitch: 0.35 };

export const STANDARD_VIEWS = {
  Front: { ...HOME, yaw: 0, pitch: 0 },
  Side: { ...HOME, yaw: Math.PI / 2, pitch: 0 },
  Top: { ...HOME, yaw: 0, pitch: Math.PI / 2 },
  Oblique: HOME,
};

export type ColourField = "density" | "speed" | "pressure" | "vorticity" | "error" | "neighbours" | "type";

/** A slice of a 3D domain. Its centre and thickness are shares of the domain. */
export interface Slab {
  axis: number;
  centre: number;
  thickness: number;
}

export interface ViewerState {
  /** 1 is the first predicted frame, and the input frames are 0 and below. */
  step: number;
  windowIndex: number;
  playing: boolean;
  loop: boolean;
  /** Frames per second. */
  speed: number;
  field: ColourField;
  /** Ranges that a person has set. */
  ranges: Partial<Record<ColourField, [number, number]>>;
  walls: boolean;
  /** Whether the fluid is drawn as a filled body, or in 3D as a surface. Null leaves it to the flow: one with a free surface is. */
  filled: boolean | null;
  arrows: boolean;
  /** From where a moving tank is seen. */
  frame: FrameOfReference;
  showsGauges: boolean;
  /** Where the gauges lie, in the case's coordinates. */
  gaugeMarks: { number: number; kind: GaugeKind; from: number[]; to: number[] }[];
  slab: Slab | null;
  /** In place of a slab: a plane, in front of which nothing is shown. `centre` is a share of the domain. */
  cut: Omit<Slab, "thickness"> | null;
  camera: Camera;
  /** A particle, by its index, and the panel in which the camera would follow it. */
  selected: { particle: number; panel: number } | null;
  follow: boolean;
}

export const FRAME_CHOICES = [
  ["laboratory", "Laboratory"],
  ["tank", "Tank"],
] as const;

export const SPEEDS = [2, 5, 10, 20, 30, 60];

export const useViewer = create<ViewerState>(() => ({
  step: 0,
  windowIndex: 0,
  playing: false,
  loop: true,
  speed: 20,
  field: "density",
  ranges: {},
  walls: true,
  filled: null,
  arrows: false,
  frame: "laboratory",
  showsGauges: false,
  gaugeMarks: [],
  slab: null,
  cut: null,
  camera: HOME,
  selected: null,
  follow: false,
}));

/** Shows runs from their start, playing. */
export function watchRuns(runs: string[]): void {
  useViewer.setState({ step: 0, windowIndex: 0, playing: true });
  prefer({ runs, screen: "viewer" });
}

export function watchDataset(id: string, split: SplitName): void {
  useViewer.setState({ step: 0, windowIndex: 0, playing: false });
  prefer({ dataset: { id, split }, screen: "viewer" });
}

export function showStep(step: number): void {
  useViewer.setState({ step: Math.round(step), playing: false });
  prefer({ screen: "viewer", dataset: null });
}
