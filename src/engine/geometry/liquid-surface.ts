// The liquid's surface, from its particles. It runs in a browser.
//
// Each particle spreads its volume over the nodes of a grid, and the surface lies where the liquid fills half of the space.
// Each cell is cut into six tetrahedra, in the same way, which leaves no cell in doubt and so no crack in the surface.

/** The reach of a particle's (1 − r²/R²)³, in dx. A smaller one would make the surface lumpy, and a larger one round its edges. */
const RADIUS = 1.6;
const WEIGHT = { 2: 4 / (Math.PI * RADIUS ** 2), 3: 315 / (64 * Math.PI * RADIUS ** 3) };
const LEVEL = 0.5;
const MARGIN = 3;
/** Particles that have flown far would make the grid too large, so it is then made coarser. */
const MOST_NODES = 2 ** 24;

/** The corners of a cell's tetrahedra, with a bit for each axis. Each is right-handed. */
const TETRAHEDRA = [
  [0, 1, 3, 7],
  [0, 3, 2, 7],
  [0, 2, 6, 7],
  [0, 6, 4, 7],
  [0, 4, 5, 7],
  [0, 5, 1, 7],
];
/** The orders of four corners that keep them right-handed. */
const EVEN_ORDERS = [..."0123 0231 0312 1032 1203 1320 2013 2130 2301 3021 3102 3210".split(" ")].map((order) =>
  [...order].map(Number),
);
/** For each set of wet corners, the edges that its triangles' corners lie on, anticlockwise from outside. */
const CASES = Array.from({ length: 16 }, (_, wet) => {
  const marksOf = (order: number[]) => order.map((corner) => (wet >> corner) & 1).join("");
  const [a, b, c, d] = EVEN_ORDERS.find((order) => ["1000", "0111", "1100"].includes(marksOf(order))) ?? [];
  const edges: Record<string, number[]> = {
    "1000": [a, b, a, c, a, d],
    "0111": [a, b, a, d, a, c],
    "1100": [a, c, a, d, b, d, a, c, b, d, b, c],
  };
  return a === undefined ? [] : edges[marksOf([a, b, c, d])];
});

export interface SurfaceInput {
  dim: 2 | 3;
  dx: number;
  positions: ArrayLike<number>;
  /** The particles that are liquid. */
  ids: ArrayLike<number>;
  /** Each has a value for each particle, and is carried over to the surface. */
  fields?: ArrayLike<number>[];
  /** Only the liquid between these coordinates counts, and the surface closes across the cut. */
  clip?: { axis: number; from: number; to: number } | null;
}

/** Closed in 3D. In 2D its triangles cover the liquid's area. */
export interface LiquidSurface {
  /** `dim` coordinates for each point, and three points for each triangle. */
  points: Float32Array;
  triangles: Int32Array;
  /** Outwards, in 3D. */
  normals: Float32Array;
  fields: Float32Array[];
  /** The particles that are too lonely to have a surface. */
  drops: number[];
}

/** The share of the space that the liquid fills at each node, and the weighted sums of the fields. */
class FillGrid {
  readonly lower: number[];
  readonly strides: number[];
  readonly shape: number[];
  readonly step: number;
  readonly fill: Float32Array;
  readonly weights: Float32Array;
  readonly sums: Float32Array[];

  constructor({ dim, dx, positions, ids, fields = [], clip }: SurfaceInput) {
    const [least, most] = [new Array<number>(dim).fill(Infinity), new Array<number>(dim).fill(-Infinity)];
    for (let k = 0; k < ids.length; k++) {
      for (let axis = 0; axis < dim; axis++) {
        least[axis] = Math.min(least[axis], positions[dim * ids[k] + axis]);
        most[axis] = Math.max(most[axis], positions[dim * ids[k] + axis]);
      }
    }
    const nodes = most.reduce((product, x, axis) => product * ((x - least[axis]) / dx + 2 * MARGIN + 2), 1);
    const step = dx * Math.max(1, (nodes / MOST_NODES) ** (1 / dim));
    // The nodes stay where they are from frame to frame, so that still liquid does not flicker.
    const lower = least.map((x) => step * (Math.floor(x / step) - MARGIN + 0.27));
    const shape = [0, 1, 2].map((axis) => (axis < dim ? Math.ceil((most[axis] - lower[axis]) / step) + MARGIN + 1 : 1));
    const strides = [1, shape[0], shape[0] * shape[1]];
    const weights = new Float32Array(strides[2] * shape[2]);
    const sums = fields.map(() => new Float32Array(weights.length));
    const scale = WEIGHT[dim] * (dx / step) ** dim;
    for (let k = 0; k < ids.length; k++) {
      const i = ids[k];
      const x = (positions[dim * i] - lower[0]) / step;
      const y = (positions[dim * i + 1] - lower[1]) / step;
      const z = dim === 3 ? (positions[dim * i + 2] - lower[2]) / step : 0;
      for (let c = Math.max(0, Math.ceil(z - RADIUS)); c < Math.min(shape[2], z + RADIUS); c++) {
        for (let b = Math.ceil(y - RADIUS); b < y + RADIUS; b++) {
          for (let a = Math.ceil(x - RADIUS); a < x + RADIUS; a++) {
            const rest = 1 - ((a - x) * (a - x) + (b - y) * (b - y) + (c - z) * (c - z)) / (RADIUS * RADIUS);
            if (rest <= 0) continue;
            const node = a + b * strides[1] + c * strides[2];
            const weight = scale * rest * rest * rest;
            weights[node] += weight;
            for (let field = 0; field < sums.length; field++) sums[field][node] += weight * fields[field][i];
          }
        }
      }
    }
    [this.lower, this.shape, this.strides, this.step, this.weights, this.sums] = [
      lower,
      shape,
      strides,
      step,
      weights,
      sums,
    ];
    this.fill = clip
      ? weights.map((weight, node) => {
          const x = this.coordinateOf(node, clip.axis);
          // Gentle enough to stay below the liquid's own fill for a cell, so that the cut comes out flat.
          return Math.min(weight, LEVEL + (0.15 * Math.min(x - clip.from, clip.to - x)) / step);
        })
      : weights;
  }

  coordinateOf(node: number, axis: number): number {
    return this.lower[axis] + this.step * (Math.floor(node / this.strides[axis]) % this.shape[axis]);
  }
}

export function liquidSurface(input: SurfaceInput): LiquidSurface {
  const { dim, positions, fields = [] } = input;
  const ids = Array.from(input.ids).filter((i) =>
    Number.isFinite(positions[dim * i] + positions[dim * i + 1] + positions[dim * i + dim - 1]),
  );
  const [points, normals, triangles]: number[][] = [[], [], []];
  const values = fields.map((): number[] => []);
  const finished = (drops: number[]) => ({
    points: Float32Array.from(points),
    normals: Float32Array.from(normals),
    triangles: Int32Array.from(triangles),
    fields: values.map((own) => Float32Array.from(own)),
    drops,
  });
  if (ids.length === 0) return finished([]);
  const grid = new FillGrid({ ...input, ids });
  const { fill, weights, sums, strides, shape, lower, step } = grid;
  const offsets = Array.from({ length: 2 ** dim }, (_, bits) =>
    strides.reduce((sum, stride, axis) => sum + stride * ((bits >> axis) & 1), 0),
  );

  const numbers = new Map<number, number>();
  /** The point where the surface meets the edge between two corners of a cell, or with one corner twice that corner. */
  function pointOn(cell: number, first: number, second: number): number {
    const [a, b] = [cell + offsets[first & second], cell + offsets[first | second]];
    const key = 8 * a + (first ^ second);
    const known = numbers.get(key);
    if (known !== undefined) return known;
    // Kept off the nodes, so that no triangle has no area.
    const share = a === b ? 0 : Math.max(0.01, Math.min(0.99, (LEVEL - fill[a]) / (fill[b] - fill[a])));
    const between = (own: Float32Array, shift = 0) => (1 - share) * own[a + shift] + share * own[b + shift];
    for (let axis = 0; axis < dim; axis++) {
      points.push(grid.coordinateOf(a, axis) + (((first ^ second) >> axis) & 1) * share * step);
      if (dim === 3) normals.push(between(fill, -strides[axis]) - between(fill, strides[axis]));
    }
    for (let field = 0; field < sums.length; field++) values[field].push(between(sums[field]) / between(weights));
    numbers.set(key, numbers.size);
    return numbers.size - 1;
  }

  function coverTriangle(cell: number, wet: number, corners: number[]): void {
    const outline = corners.flatMap((corner, k) => {
      const next = corners[(k + 1) % 3];
      const [isWet, isNextWet] = [(wet >> corner) & 1, (wet >> next) & 1];
      return [
        ...(isWet ? [pointOn(cell, corner, corner)] : []),
        ...(isWet === isNextWet ? [] : [pointOn(cell, corner, next)]),
      ];
    });
    for (let k = 2; k < outline.length; k++) triangles.push(outline[0], outline[k - 1], outline[k]);
  }

  for (let cell = 0; cell < fill.length - offsets[offsets.length - 1]; cell++) {
    let wet = 0;
    for (let corner = 0; corner < offsets.length; corner++)
      if (fill[cell + offsets[corner]] > LEVEL) wet |= 1 << corner;
    if (wet === 0 || wet === 255) continue;
    for (const corners of dim === 3 ? TETRAHEDRA : TETRAHEDRA.slice(0, 2)) {
      if (dim === 2) {
        coverTriangle(cell, wet, corners.slice(0, 3));
        continue;
      }
      let own = 0;
      for (let k = 0; k < 4; k++) own |= ((wet >> corners[k]) & 1) << k;
      const edges = CASES[own];
      for (let k = 0; k < edges.length; k += 2) triangles.push(pointOn(cell, corners[edges[k]], corners[edges[k + 1]]));
    }
  }
  return finished(
    ids.filter((i) => {
      let cell = 0;
      for (let axis = 0; axis < dim; axis++)
        cell += strides[axis] * Math.min(shape[axis] - 2, Math.floor((positions[dim * i + axis] - lower[axis]) / step));
      return offsets.every((offset) => weights[cell + offset] <= LEVEL);
    }),
  );
}
