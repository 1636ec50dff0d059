// The workspace's copies of geometry files, which the cases in the app name.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, parse } from "node:path";
import { isScalar, parseDocument, visit } from "yaml";
import { caseKey } from "../formats/case/keys.ts";
import { geometryBytes } from "../formats/geometry/geometry-file.ts";
import { meshesOf, type Scene } from "../scene/scene.ts";
import { exists, writing } from "../storage/files.ts";
import type { Workspace } from "./workspace.ts";

const FOLDER = "geometry";

/** Returns what a case calls the copy. Another file of that name stays, because earlier cases may name it. */
export function keepGeometry({ path: root }: Workspace, file: string, bytes: Uint8Array): string {
  const { name, ext } = parse(file.replace(/.*[\\/:]/, ""));
  for (let number = 1; ; number++) {
    const own = `${name}${number > 1 ? `-${number}` : ""}${ext}`;
    const path = join(root, FOLDER, own);
    if (exists(path) && !readFileSync(path).equals(bytes)) continue;
    if (!exists(path))
      writing(path, () => {
        mkdirSync(join(root, FOLDER), { recursive: true });
        writeFileSync(path, bytes);
      });
    return `${FOLDER}/${own}`;
  }
}

/** The case of a result that was made elsewhere, naming the workspace's copies of the geometry that came with it. */
export function withKeptGeometry(workspace: Workspace, text: string, scenes: Scene[]): string {
  const ids = new Map(scenes.flatMap(meshesOf).map(({ mesh }) => [mesh.file, mesh.id]));
  if (ids.size === 0) return text;
  const document = parseDocument(text);
  visit(document, {
    Pair(_, { key, value }) {
      if (!isScalar(key) || !isScalar(value) || !["mesh", "outline", "container"].includes(caseKey(String(key.value))))
        return;
      const id = ids.get(String(value.value).trim());
      if (id) value.value = keepGeometry(workspace, String(value.value).trim(), geometryBytes(id));
    },
  });
  return document.toString({ lineWidth: 0 });
}
