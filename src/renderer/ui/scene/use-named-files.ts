import { request } from "../../store/connection.ts";
import { fetchFacets } from "../../store/geometry.ts";
import { useAnswer } from "../../store/use-answer.ts";
import { filesIn } from "./case-files.ts";
import { NAMED_FILES } from "./case-text.ts";

/** One that cannot be read is left out. The engine's own plan says why. */
async function fetchNamed(file: string): Promise<void> {
  try {
    const facts = await request("geometryFile", { file });
    await fetchFacets(facts.id);
    NAMED_FILES.set(file, facts);
  } catch {
    NAMED_FILES.delete(file);
  }
}

/** Fetches the geometry that `text` names, and `more`. The result is a new value each time that is done. `version` asks again. */
export function useNamedFiles(text: string, more: string[] = [], version?: unknown): unknown {
  const files = [...filesIn(text), ...more];
  return useAnswer([files, version], () => Promise.all(files.map(fetchNamed))).data;
}
