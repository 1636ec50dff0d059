// Which files of a dropped folder a browser sends. It runs in a browser.
import { isStoredGeometry } from "../engine/formats/geometry/names.ts";
import { isNamedAsDump, withoutGzip } from "../engine/formats/lammps/names.ts";

const OUR_FILE =
  /^((metadata|model|run|series|readings|simulation|tuning|sweep|result|import|relaxation)\.json|model\.safetensors|force\.py|config\.yaml|params_tree\.pkl)$/;

/** PySPH's log states the gravity. Its name is that of the run. */
const isRunLog = (file: string) => file.endsWith(".log");

/** `extensions` are those that an import takes. */
export function isImportable(name: string, extensions: string[]): boolean {
  const file = withoutGzip(name);
  return isNamedAsDump(file) || extensions.some((extension) => file.toLowerCase().endsWith(extension));
}

/** Whether a file of a dropped folder is sent, by its path in that folder. No such path leads out of it. */
export function isUploaded(path: string, extensions: string[]): boolean {
  const parts = path.split("/");
  const file = parts[parts.length - 1];
  return (
    parts.length <= 4 &&
    parts.every((part) => /^[^.\\:\0][^\\:\0]*$/.test(part)) &&
    (OUR_FILE.test(file) || isRunLog(file) || isStoredGeometry(file) || isImportable(file, extensions))
  );
}

export const UPLOAD_CHUNK = 4 * 2 ** 20;
