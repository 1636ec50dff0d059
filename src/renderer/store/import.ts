import { create } from "zustand";
import { showDialog } from "./app.ts";

/** What the import dialog is about. The paths are those of the engine's machine. */
export const useImport = create(() => ({ paths: [] as string[], name: "" }));

export function startImport(paths: string[], name: string): void {
  useImport.setState({ paths, name });
  showDialog("import");
}
