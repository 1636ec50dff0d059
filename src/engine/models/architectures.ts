export const ARCHITECTURES = ["gns", "segnn"] as const;
export type Architecture = (typeof ARCHITECTURES)[number];
