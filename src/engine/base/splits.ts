export const SPLITS = ["train", "valid", "test"] as const;
export type SplitName = (typeof SPLITS)[number];
export const SPLIT_LABELS: Record<SplitName, string> = { train: "Training", valid: "Validation", test: "Test" };
