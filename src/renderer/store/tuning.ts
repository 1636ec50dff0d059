// What the Tuning screen was sent to, and which of its pages is open.
import { create } from "zustand";
import type { Params } from "../../api/contract.ts";
import { prefer } from "./app.ts";

/** The scene that a new tuning is set up for. Without one it is set up for a dataset. */
export const useSceneToTune = create<{ order?: Params<"previewSceneTuning"> }>(() => ({}));

/** The page that a person has turned to. Without one, the wizard follows the work. */
export const useTurned = create<{ id?: string; page?: number }>(() => ({}));

export function newTuning(order?: Params<"previewSceneTuning">): void {
  useSceneToTune.setState({ order });
  prefer({ screen: "tuning", tuning: null });
}
