// The method written plainly, in float64. Tests take expected values from here, and the benchmark its baselines.

function separation(domain, a, i, b, j) {
  return domain.lower.map((lower, axis) => {
    const d = a[i * domain.dim + axis] - b[j * domain.dim + axis];
    const period = domain.upper[axis] - lower;
    return domain.periodic[axis] ? d - period * Math.round(d / period) : d;
  });
}

function squaredDistance({ dim, lower, upper, periodic }, a, i, b, j) {
  let sum = 0;
  for (let axis = 0; axis < dim; axis++) {
    let d = a[i * dim + axis] - b[j * dim + axis];
    const period = upper[axis] - lower[axis];
    if (periodic[axis] && Math.abs(d) > period / 2) d -= period * Math.round(d / period);
    sum += d * d;
  }
  return sum;
}

export function plainNeighbours(domain, frame, radius) {
  const count = frame.length / domain.dim;
  return Array.from({ length: count }, (_, i) => {
    const list = [];
    for (let j = 0; j < count; j++) if (squaredDistance(domain, frame, i, frame, j) < radius * radius) list.push(j);
    return list;
  });
}

function spline(dim, q, power) {
  const term = (edge) => Math.max(0, edge - q) ** power;
  return (dim === 2 ? 7 / 478 : 3 / 359) * ((term(3) - 6 * term(2) + 15 * term(1)) / Math.PI);
}

/** One relaxation loop. It does not wrap. */
export function plainLoop(
  { domain, dx, types },
  frame,
  before,
  { alpha, beta, sparse = 1 },
  lists = plainNeighbours(domain, frame, 3 * dx),
) {
  const { dim } = domain;
  const pairs = lists.map((list, i) =>
    list.map((j) => {
      const x = separation(domain, frame, i, frame, j).map((d) => d / dx);
      const r = Math.hypot(...x);
      return { j, x, w: spline(dim, r, 5), f: r > 0 ? (-5 * spline(dim, r, 4)) / r : 0 };
    }),
  );
  const sum = (list, term) => list.reduce((total, pair) => total + term(pair), 0);
  const fluidP = pairs
    .map((list) => sum(list, ({ w }) => w))
    .map((rho) => 100 * ((rho < 0.98 ? sparse : Math.min(rho, 1.02)) - 1));
  const ownU = pairs.map((_, i) => separation(domain, frame, i, before, i).map((d) => d / dx));
  const wallAverage = (i, field) => {
    const fluid = pairs[i].filter(({ j }) => types[j] === 0);
    return sum(fluid, ({ j, w }) => w * field(j)) / (sum(fluid, ({ w }) => w) || 1);
  };
  const p = fluidP.map((value, i) => (types[i] === 0 ? value : wallAverage(i, (j) => fluidP[j])));
  const u = ownU.map((own, i) =>
    types[i] === 0 ? own : own.map((x, axis) => 2 * x - wallAverage(i, (j) => ownU[j][axis])),
  );
  const rho = p.map((value) => 1 + value / 100);
  return Float64Array.from(frame, (position, k) => {
    const [i, axis] = [Math.floor(k / dim), k % dim];
    if (types[i] !== 0) return position;
    const a = sum(pairs[i], ({ j, x, f }) => {
      const pressure = (rho[j] * p[i] + rho[i] * p[j]) / (rho[i] + rho[j]);
      return (rho[i] ** -2 + rho[j] ** -2) * f * (-pressure * x[axis] + beta * (u[i][axis] - u[j][axis]));
    });
    return position + alpha * a * dx;
  });
}

/** The Sinkhorn divergence with dense N × N matrices, iterated until the marginals are within `tolerance`. */
export function plainSinkhorn(domain, x, y, tolerance = 1e-7) {
  const count = x.length / domain.dim;
  const costs = (a, b) => {
    const matrix = new Float64Array(count * count);
    for (let i = 0; i < count; i++)
      for (let j = 0; j < count; j++) matrix[i * count + j] = squaredDistance(domain, a, i, b, j);
    return matrix;
  };
  const epsilon = (0.05 * costs(x, y).reduce((sum, cost) => sum + cost)) / count ** 2;
  const gibbs = (a, b) => costs(a, b).map((cost) => Math.exp(-cost / epsilon));
  const reply = (kernel, scaling) =>
    scaling.map((_, i) => {
      let sum = 0;
      for (let j = 0; j < count; j++) sum += kernel[i * count + j] * scaling[j];
      return count / sum;
    });
  const meanLog = (scaling) => scaling.reduce((sum, value) => sum + Math.log(value), 0) / count;
  const transport = (a, b) => {
    const forward = gibbs(a, b);
    const backward = a === b ? forward : gibbs(b, a);
    let u = new Float64Array(count).fill(1);
    for (let iteration = 0; iteration < 20_000; iteration++) {
      const v = reply(backward, u);
      const next = a === b ? v.map((value, i) => Math.sqrt(value * u[i])) : reply(forward, v);
      const error = next.reduce((sum, value, i) => sum + Math.abs(u[i] / value - 1), 0) / count;
      if (error < tolerance) return meanLog(u) + meanLog(v);
      if (Number.isNaN(error)) break;
      u = next;
    }
    throw new Error("The plain Sinkhorn iteration did not converge.");
  };
  return epsilon * (transport(x, y) - transport(x, x) / 2 - transport(y, y) / 2);
}

export function plainChamfer(domain, x, y) {
  const open = { ...domain, periodic: domain.periodic.map(() => false) };
  const count = x.length / domain.dim;
  let sum = 0;
  for (const [a, b] of [
    [x, y],
    [y, x],
  ]) {
    for (let i = 0; i < count; i++) {
      let best = Infinity;
      for (let j = 0; j < count; j++) best = Math.min(best, squaredDistance(open, a, i, b, j));
      sum += Math.sqrt(best);
    }
  }
  return sum / count;
}

/** The largest difference of any value, by minimum image when a domain is given. */
export function largestGap(a, b, domain?) {
  if (a.length !== b.length || a.length === 0) return Infinity;
  let largest = 0;
  for (let k = 0; k < a.length; k++) {
    const gap = domain
      ? separation(domain, a, Math.floor(k / domain.dim), b, Math.floor(k / domain.dim))[k % domain.dim]
      : a[k] - b[k];
    largest = Math.max(largest, Math.abs(gap));
  }
  return largest;
}

export function spread(values) {
  const mean = values.reduce((sum, x) => sum + x, 0) / values.length;
  return Math.sqrt(values.reduce((sum, x) => sum + (x - mean) ** 2, 0) / values.length);
}
