import { create } from "zustand";
import { useApp } from "./app.ts";

/** The colours of what is drawn and exported, where the style sheet's variables do not reach. */
export interface Palette {
  name: "light" | "dark";
  background: string;
  text: string;
  muted: string;
  line: string;
  wall: string;
  /** One for each run or curve, told apart with any colour vision (after Okabe and Ito). */
  series: string[];
}

const PALETTES: Record<Palette["name"], Palette> = {
  light: {
    name: "light",
    background: "#ffffff",
    text: "#1b2029",
    muted: "#59616e",
    line: "#dde1e7",
    wall: "#7d8591",
    series: ["#d55e00", "#0072b2", "#009e73", "#cc79a7", "#b8860b", "#56b4e9"],
  },
  dark: {
    name: "dark",
    background: "#1b1f26",
    text: "#e6e9ee",
    muted: "#9ba4b2",
    line: "#313743",
    wall: "#69727f",
    series: ["#f08a4b", "#56b4e9", "#35c99d", "#e296c0", "#f0d442", "#9d9bf5"],
  },
};

export const FONT = '"Inter Variable", system-ui, sans-serif';

const darkSystem = matchMedia("(prefers-color-scheme: dark)");

// `matches` is read only once: reading it while a change is pending makes Chromium drop that change's event.
const useDarkSystem = create(() => darkSystem.matches);
darkSystem.addEventListener("change", ({ matches }) => useDarkSystem.setState(matches, true));

export function usePalette(): Palette {
  const theme = useApp((state) => state.preferences.theme);
  const dark = useDarkSystem();
  return PALETTES[theme === "system" ? (dark ? "dark" : "light") : theme];
}

export function seriesColour(palette: Palette, index: number): string {
  return palette.series[index % palette.series.length];
}
