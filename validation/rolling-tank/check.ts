import { curveOf, measuredCurve, peakOf, within } from "../curves.ts";

/** When the laboratory's pressure passes 1,000 Pa, in s, and the range of nine in ten of its 102 repeats' peaks, in kPa. */
const IMPACTS = [2.375, 4.05, 5.672, 7.303];
const PEAKS = ["2.7 to 5.0", "3.2 to 7.1", "2.9 to 7.8", "3.3 to 6.5"];

function impactsOf(run) {
  const near = IMPACTS.map((time) => within(curveOf(run, "sensor"), time - 0.4, time + 0.4));
  const times = near.map((points, k) => {
    const time = points.find(([, pressure]) => pressure > 1000)?.[0];
    return time === undefined
      ? "none"
      : `${time.toFixed(3)} (${time < IMPACTS[k] ? "−" : "+"}${Math.abs(time - IMPACTS[k]).toFixed(3)})`;
  });
  return [...times, near.map((points) => (peakOf(points)[1] / 1000).toFixed(1)).join("; ")];
}

export const rollingTank = {
  title: "A rolling tank: SPHERIC's test 10",
  text: "A tank 0.9 m long with 93 mm of water rolls by 4°, and a wave hits the sensor in its left wall four times. An impact's time is when the pressure passes 1,000 Pa. The peaks last milliseconds and trap air, so they scatter: the measured row has the range of nine in ten of 102 repeats. The measurements are by the Model Basin Research Group of the Technical University of Madrid (Souto-Iglesias et al., Ocean Eng. 38, 2011), from the copy in DualSPHysics 5.0 (LGPL-2.1). The table here keeps the highest pressure of each 25 ms.",
  bundled: true,
  head: [...IMPACTS.map((_, k) => `impact ${k + 1} (s)`), "peaks (kPa)"],
  measuredRow: [...IMPACTS.map((time) => time.toFixed(3)), PEAKS.join("; ")],
  row: impactsOf,
  plots: {
    pressure: {
      xLabel: "Time (s)",
      yLabel: "Pressure at the sensor (Pa)",
      measured: measuredCurve(import.meta.url),
      of: (run) => curveOf(run, "sensor"),
    },
  },
};
