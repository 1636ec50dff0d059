import { create } from "zustand";
import type { Recipe } from "../../api/contract.ts";
import { prefer } from "./app.ts";

export type NumberKey = Exclude<keyof Recipe, "preset" | "model" | "force" | "optimiser" | "schedule">;

interface Draft {
  datasetId?: string;
  /** A network to train anew, or the id of a model to fine-tune. Absent for the recommended network. */
  start?: string;
  preset: Recipe["preset"];
  force: Recipe["force"] | "";
  optimiser?: Recipe["optimiser"];
  typed: Partial<Record<NumberKey | "name", string>>;
  /** The model whose curves are shown instead of the plan. Empty once the plan has been asked for. */
  watched: string | null;
}

/** Outside the screen, so that the form outlasts a visit to another. */
export const useDraft = create<Draft>(() => ({
  preset: "standard",
  force: "",
  typed: {},
  watched: null,
}));

export function watchTraining(id: string): void {
  useDraft.setState({ watched: id });
  prefer({ screen: "train" });
}
