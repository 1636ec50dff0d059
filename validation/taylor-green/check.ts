import { mean } from "../curves.ts";
import { gap } from "../page.ts";

const RATE = 8 * Math.PI ** 2 * 0.01;

/** The amplitude of u = −sin(2π y) along x = 0, over time. */
function amplitudesOf({ gauges: [{ times, values, distances }] }) {
  return times.map((time, k) => [
    time,
    -2 * mean(distances.slice(1).map((y, at) => values[k][at + 1] * Math.sin(2 * Math.PI * y))),
  ]);
}

export const taylorGreen = {
  title: "The Taylor-Green vortex",
  text: "At Re = 100, with 50 particles along a side, its speed should decay at the rate 8π²ν.",
  head: ["rate of decay up to t = 2"],
  row(run) {
    const amplitudes = amplitudesOf(run);
    const [[start, first], [end, last]] = [amplitudes[1], amplitudes.at(-1)];
    return [gap(Math.log(first / last) / (end - start), RATE)];
  },
  plots: {
    decay: {
      xLabel: "Time",
      yLabel: "Amplitude of the speed",
      of: amplitudesOf,
      measured: Array.from({ length: 11 }, (_, k) => [k / 5, Math.exp((-RATE * k) / 5)]),
      measuredName: "closed form",
    },
  },
};
