// The geometry files that the interface has fetched, and the one that has just been dropped.
import { create } from "zustand";
import { meshesOf, type Results, type Scene, shelve } from "../../api/contract.ts";
import { showDialog } from "./app.ts";
import { request } from "./connection.ts";
import { sendFiles } from "./opening.ts";

const fetched = new Map<string, Promise<void>>();

/** Puts a file's facets on the shelf. */
export function fetchFacets(id: string): Promise<void> {
  const own = fetched.get(id) ?? request("facets", { id }).then((facets) => shelve(id, () => facets));
  fetched.set(id, own);
  own.catch(() => fetched.delete(id));
  return own;
}

export const fetchGeometry = (scene: Scene) => Promise.all(meshesOf(scene).map(({ mesh }) => fetchFacets(mesh.id)));

export const useDropped = create<{ added?: Results["addGeometry"] }>(() => ({}));

/** Copies it into the workspace, and asks what it is for. */
export async function addGeometryFile(own: File, onProgress?: (share: number) => void): Promise<void> {
  const file = own.name.replace(/[\\/:]/g, "-").replace(/^\./, "_");
  const place = await sendFiles("geometry", [[file, own]], onProgress);
  useDropped.setState({ added: await request("addGeometry", { ...place, file }) });
  showDialog("geometry");
}
