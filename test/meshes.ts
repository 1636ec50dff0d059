// Small meshes for tests, and the files that hold them. A triangle is three points.
import { writeFileSync } from "node:fs";

const quad = (a, b, c, d) => [
  [a, b, c],
  [a, c, d],
];

/** Facing outwards. `without` lists the sides to leave out, as -x, +x, -y, +y, -z and +z. */
export function boxMesh(from, to, without = []) {
  return [0, 1, 2].flatMap((axis) =>
    [0, 1].flatMap((end) => {
      if (without.includes("-+"[end] + "xyz"[axis])) return [];
      const corner = (u, v) => from.map((x, k) => ([end, u, v][(k + 3 - axis) % 3] ? to[k] : x));
      const corners = [corner(0, 0), corner(1, 0), corner(1, 1), corner(0, 1)];
      return quad(...(end ? corners : corners.toReversed()));
    }),
  );
}

export const sheetMesh = (...corners) => quad(...corners);

export const flipped = (triangle) => triangle.toReversed();

/** Without a lid, with z up. */
export function bucketMesh(from, to, wall) {
  const [low, high] = [from.map((x) => x + wall), [to[0] - wall, to[1] - wall, to[2]]];
  const rim = (a, b) => [
    [a[0], a[1], to[2]],
    [b[0], a[1], to[2]],
    [b[0], b[1], to[2]],
    [a[0], b[1], to[2]],
  ];
  const [outer, inner] = [rim(from, to), rim(low, high)];
  return [
    ...boxMesh(from, to, ["+z"]),
    ...boxMesh(low, high, ["+z"]).map(flipped),
    ...outer.flatMap((_, k) => quad(outer[k], outer[(k + 1) % 4], inner[(k + 1) % 4], inner[k])),
  ];
}

/** Upright about the z axis, from z = 0. `isHole` says which panels of its wall to leave out. */
export function cylinderMesh({ radius, height, sides = 48, rings = 10, isHole = (_side, _ring) => false }) {
  const at = (side, ring) => {
    const angle = (2 * Math.PI * (side % sides)) / sides;
    return [radius * Math.cos(angle), radius * Math.sin(angle), (height * ring) / rings];
  };
  return Array.from({ length: sides }, (_, k) => [
    [[0, 0, 0], at(k + 1, 0), at(k, 0)],
    [[0, 0, height], at(k, rings), at(k + 1, rings)],
    ...Array.from({ length: rings }, (_, j) =>
      isHole(k, j) ? [] : quad(at(k, j), at(k + 1, j), at(k + 1, j + 1), at(k, j + 1)),
    ).flat(),
  ]).flat();
}

export const movedMesh = (mesh, by) => mesh.map((triangle) => triangle.map((point) => point.map((x, k) => x + by[k])));

export function binaryStl(mesh, header = "") {
  const bytes = Buffer.alloc(84 + 50 * mesh.length);
  bytes.write(header, 0, 80);
  bytes.writeUInt32LE(mesh.length, 80);
  for (const [k, triangle] of mesh.entries())
    for (const [n, x] of triangle.flat().entries()) bytes.writeFloatLE(x, 96 + 50 * k + 4 * n);
  return bytes;
}

export function textStl(mesh, name = "part") {
  const facet = (triangle) =>
    ` facet normal 0 0 0\n  outer loop\n${triangle.map((point) => `   vertex ${point.join(" ")}\n`).join("")}  endloop\n endfacet\n`;
  return `solid ${name}\n${mesh.map(facet).join("")}endsolid ${name}\n`;
}

export function objText(mesh) {
  return mesh.map((triangle) => `${triangle.map((point) => `v ${point.join(" ")}\n`).join("")}f -3 -2 -1\n`).join("");
}

/** Each entity is its type and then its groups, as code, value, code, value. */
export function dxfText(entities, { blocks = [], units = 0, layers = [] } = {}) {
  const section = (name, groups) => [0, "SECTION", 2, name, ...groups, 0, "ENDSEC"];
  const records = (list) => list.flatMap((record) => [0, ...record]);
  return `${[
    ...section("HEADER", [9, "$INSUNITS", 70, units]),
    ...section("TABLES", records([["TABLE", 2, "LAYER"], ...layers, ["ENDTAB"]])),
    ...section("BLOCKS", records(blocks)),
    ...section("ENTITIES", records(entities)),
    ...[0, "EOF"],
  ].join("\n")}\n`;
}

export function saved(path, content) {
  writeFileSync(path, content);
  return path;
}
