// The kernels that only the addon has, with the arguments that native/arguments.h lists. Call them only while `usesAddon()`.
import type { Pointer } from "./kernels.generated.ts";

type Fields<Pointers extends string, Numbers extends string = never> = Record<Pointers, Pointer> &
  Record<Numbers | "instructions", number>;

type Grid = Fields<"box" | "shape" | "cellsPerLength" | "starts" | "sorted" | "ids", "count" | "dim" | "dx"> & {
  wraps: boolean;
};

type Relaxation = Grid &
  Fields<
    "points" | "previous" | "moves" | "excesses" | "volumes" | "velocities",
    "sigma" | "alpha" | "beta" | "momentum"
  > & { closed: boolean };

type Guided = Grid &
  Fields<"frames" | "points" | "moves" | "kicks" | "accelerations" | "samples" | "bounds" | "symmetry", "history"> &
  Fields<never, "radius" | "sumRadius" | "norm" | "sigma" | "speed"> &
  Fields<"counts" | "rows" | "firstEdges" | "senders" | "receivers" | "nodes" | "edges", "nodeWidth" | "edgeWidth">;

type Network = Fields<"nodes" | "types" | "edges" | "senders" | "receivers" | "offsets", "nodeWidth" | "edgeWidth"> &
  Fields<"nodeStates" | "edgeStates" | "projected" | "nextProjected" | "output", "dim"> &
  Fields<"typeBiases" | "encoder" | "edgeMlp" | "nodeMlp" | "projection" | "decoder">;

export interface NativeKernels {
  sortIntoSlots: Grid & Fields<"points" | "cellOf" | "crowding">;
  tileDensityField: Grid & Fields<"density" | "squaredGradient", "sigma">;
  tileRelaxDensity: Relaxation;
  tileMirrorWalls: Relaxation;
  tileRelaxMove: Relaxation;
  tileCountSenders: Guided;
  tileWriteNodes: Guided;
  tileWriteEdges: Guided;
  encodeNodes: Network;
  passMessages: Network;
}
