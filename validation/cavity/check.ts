import { valueAt } from "../curves.ts";
import { GHIA } from "../flows.ts";
import { profileOf } from "../profiles.ts";

const LINES = ["u", "v"];

export const cavity = {
  title: "The lid-driven cavity",
  text: "At Re = 100, with 50 particles along a side, the steady speeds on the two centre lines should be those that Ghia, Ghia and Shin computed (J. Comput. Phys. 48, 1982).",
  head: LINES.map((name) => `largest error of ${name}, over the lid's speed`),
  row: (run) =>
    LINES.map((name) =>
      Math.max(...GHIA[name].map(([at, speed]) => Math.abs(valueAt(profileOf(run, name), at) - speed))).toFixed(3),
    ),
  plots: Object.fromEntries(
    LINES.map((name) => [
      name,
      {
        xLabel: name === "u" ? "y, at x = 0.5" : "x, at y = 0.5",
        yLabel: name,
        of: (run) => profileOf(run, name),
        measured: GHIA[name],
        measuredName: "Ghia et al.",
      },
    ]),
  ),
};
