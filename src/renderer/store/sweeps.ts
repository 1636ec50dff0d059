import { create } from "zustand";
import { prefer } from "./app.ts";

/** Until a choice is made, the latest sweep is shown. */
export const useChosenSweep = create<{ id?: string }>(() => ({}));

export function showSweep(id: string): void {
  useChosenSweep.setState({ id });
  prefer({ screen: "sweep" });
}
