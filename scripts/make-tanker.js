// Writes the two meshes of the bundled case `tanker`, in millimetres with z up.
import { writeFileSync } from "node:fs";

const SIDES = 40;
const [HALF_WIDTH, HALF_HEIGHT, HALF_LENGTH, DISH] = [650, 500, 1050, 150];

/** The oval across the tank at `x`, shrunk to `share` about its middle. */
const ring = (x, share) =>
  Array.from({ length: SIDES }, (_, k) => {
    const angle = (2 * Math.PI * k) / SIDES;
    return [x, share * HALF_WIDTH * Math.cos(angle), HALF_HEIGHT * (1 + share * Math.sin(angle))];
  });

function writeStl(name, rings) {
  const triangles = rings
    .slice(1)
    .flatMap((next, n) =>
      next.flatMap((_, k) => {
        const [a, b, c, d] = [rings[n][k], rings[n][(k + 1) % SIDES], next[(k + 1) % SIDES], next[k]];
        return [
          [a, b, c],
          [a, c, d],
        ];
      }),
    )
    .filter((corners) => new Set(corners.map(String)).size === 3);
  const bytes = Buffer.alloc(84 + 50 * triangles.length);
  bytes.write(`Neural SPH: ${name}, in mm`);
  bytes.writeUInt32LE(triangles.length, 80);
  for (const [k, corners] of triangles.entries())
    for (const [n, x] of corners.flat().entries()) bytes.writeFloatLE(x, 96 + 50 * k + 4 * n);
  writeFileSync(new URL(`../resources/cases/${name}.stl`, import.meta.url), bytes);
}

const shares = [0, 0.3, 0.55, 0.75, 0.9, 0.97, 1];
const end = (sign) => shares.map((share) => ring(sign * (HALF_LENGTH + DISH * Math.sqrt(1 - share ** 2)), share));
writeStl("tanker", [...end(-1), ...end(1).reverse()]);
writeStl("tanker-baffle", [ring(0, 0.55), ring(0, 1)]);
