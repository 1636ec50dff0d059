// The names of geometry files. It runs in a browser.

export const GEOMETRY_EXTENSIONS = [".stl", ".obj", ".dxf", ".step", ".stp"] as const;

export const geometryExtension = (file: string) =>
  GEOMETRY_EXTENSIONS.find((extension) => file.toLowerCase().endsWith(extension));

/** What a result calls its copy of a file. An id is the file's hash and its extension. */
export const storedName = (id: string) => `geometry-${id}`;
export const GEOMETRY_ID = /^[0-9a-f]{16}\.(stl|obj|dxf|step|stp)$/;

export const idOfStored = (name: string) => name.slice(storedName("").length);
export const isStoredGeometry = (name: string) =>
  name === storedName(idOfStored(name)) && GEOMETRY_ID.test(idOfStored(name));
