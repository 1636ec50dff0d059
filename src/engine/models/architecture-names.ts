// Apart from the list in architectures.ts, so that the library's public types do not load those of TensorFlow.js.
export type TrainableName = "gns" | "segnn" | "guided";
export type ArchitectureName = TrainableName | "guide" | "liquid";
