// What the guided network sees, on tiles. The twin of src/engine/compute/assembly/guided-inputs.ts, which explains it.

/** A free particle counts all its senders. A wall only asks whether a free particle is near. */
VECTOR_INLINE void NAMED(tileCountSendersIn)(Share all, const Guided *a, const int dim, const int wraps) {
  const Grid *grid = GRID_OF_ARGUMENTS;
  const Vector limit = SPLAT(a->radius * a->radius);
  for (int isFree = 0; isFree < 2; isFree++) {
    Share share = all;
    for (Tile tile; takeTile(grid, &share, isFree ? MARKED : UNMARKED, &tile);) {
      NAMED(findOthers)(grid, &tile, a->radius, isFree ? ANY : MARKED, share.scratch);
      EACH_VECTOR_OF(tile) {
        Vector near = SPLAT(0), gap[3];
        EACH_OTHER_OF(tile) {
          near += IF_LESS(NAMED(gapTo)(grid, &tile, first, j, gap, dim, wraps), limit, SPLAT(1), SPLAT(0));
        }
        EACH_LANE_OF(tile) {
          // A free particle has found itself too.
          const int32_t found = near[lane], senders = found > 1 ? found - 1 : 1;
          a->counts[a->ids[tile.slots[first + lane]]] = isFree ? senders : found ? 0 : -1;
        }
      }
    }
  }
}
TILE_KERNEL(tileCountSenders, Guided)

VECTOR_INLINE Vector NAMED(damping)(Vector squares) {
  return SPLAT(1) / SQRT(SQRT(MADD(squares, SPLAT(1.0f / 9), SPLAT(1))));
}

/** Writes one column of the lanes' rows, and moves on to the next. Lanes that are not wanted share a spare row. */
VECTOR_INLINE void NAMED(putColumn)(float *const *rows, int *column, Vector values) {
  float lanes[LANES];
  PUT(lanes, values);
  _Pragma("GCC unroll 16") for (int lane = 0; lane < LANES; lane++) rows[lane][*column] = lanes[lane];
  ++*column;
}

TARGET static void NAMED(putScalar)(float *const *rows, int *column, Vector value) {
  NAMED(putColumn)(rows, column, value * NAMED(damping)(value * value));
}

TARGET static void NAMED(putVector)(const Guided *a, float *const *rows, int *column, const Vector *vector,
                                    float scale) {
  const Vector factor = SPLAT(scale) * NAMED(damping)(NAMED(dot)(vector, vector, a->dim) * SPLAT(scale * scale));
  for (int axis = 0; axis < a->dim; axis++) {
    const int source = ((const uint8_t *)a->symmetry)[4 * axis] / 4;
    NAMED(putColumn)(rows, column, vector[source] * SPLAT(a->symmetry[4 + axis]) * factor);
  }
}

#define PUT_SCALAR(value) NAMED(putScalar)(rows, &column, value)
#define PUT_VECTOR(vector, scale) NAMED(putVector)(a, rows, &column, vector, scale)
#define PICK(vector, values, stride, ids) EACH_AXIS(vector)[axis] = NAMED(picked)((values) + axis, stride, ids)

/** The inputs that need no neighbours. It returns how many there are. */
VECTOR_INLINE int NAMED(putOwnInputs)(const Guided *a, const int32_t *ids, float *const *rows, const int dim) {
  const size_t frameLength = (size_t)a->count * dim;
  int column = 0;
  Vector later[3], from[3], to[3], vector[3];
  PICK(later, a->moves, 4, ids);
  PUT_VECTOR(later, 1 / a->speed);
  PUT_SCALAR(SQRT(NAMED(dot)(later, later, dim)) / SPLAT(a->speed));
  PICK(to, a->frames + (a->history - 2) * frameLength, dim, ids);
  for (int frame = a->history - 3; frame >= 0; frame--) {
    PICK(from, a->frames + frame * frameLength, dim, ids);
    EACH_AXIS {
      const Vector move = NAMED(nearestImage)(a->box, axis, to[axis] - from[axis]);
      vector[axis] = later[axis] - move, later[axis] = move, to[axis] = from[axis];
    }
    PUT_VECTOR(vector, 1 / a->sigma);
  }
  PICK(vector, a->accelerations, 4, ids);
  PUT_VECTOR(vector, 1 / a->sigma);
  PICK(vector, a->kicks, dim, ids);
  PUT_VECTOR(vector, 1 / a->sigma);
  PUT_SCALAR(NAMED(picked)(a->samples, 2, ids) / SPLAT(20 * a->dx * a->sigma));
  PUT_SCALAR(SPLAT(3) * (NAMED(picked)(a->samples + 1, 2, ids) - SPLAT(1)));
  PICK(to, a->points, 4, ids);
  EACH_AXIS {
    const Vector below = to[axis] - SPLAT(a->bounds[axis]), above = SPLAT(a->bounds[4 + axis]) - to[axis];
    vector[axis] = LESSER(SPLAT(1), above / SPLAT(2 * a->dx)) - LESSER(SPLAT(1), below / SPLAT(2 * a->dx));
  }
  PUT_VECTOR(vector, 2);
  return column;
}

/** The SPH sums, now and after a step of the guide alone. */
VECTOR_INLINE void NAMED(putSums)(const Guided *a, const Tile *tile, int first, const int32_t *ids, float *const *rows,
                                  int column, const int dim, const int wraps) {
  const Grid *grid = GRID_OF_ARGUMENTS;
  const float dx = a->dx, norm = a->norm, sigma = a->sigma;
  const Vector perDx = SPLAT(1 / dx), limit = SPLAT(a->sumRadius * a->sumRadius), outside = SPLAT(3);
  Vector rho = SPLAT(0), wall = rho, spread = rho, ahead = rho, move[3], guide[3], gap[3], u[3];
  Vector slope[3] = {0}, wallSlope[3] = {0}, drag[3] = {0}, along[3] = {0}, aheadSlope[3] = {0};
  PICK(move, a->moves, 4, ids);
  PICK(guide, a->accelerations, 4, ids);
  EACH_OTHER_OF(*tile) {
    const size_t other = 4 * (size_t)a->ids[j];
    const Vector squares = NAMED(gapTo)(grid, tile, first, j, gap, dim, wraps);
    const Vector isFree = SPLAT(sortedRow(grid, 3)[j]), isWall = SPLAT(1) - isFree;
    const Vector q = IF_LESS(squares, limit, SQRT(squares) * perDx, outside);
    const Vector w = NAMED(quinticW)(q), f = NAMED(quinticF)(q);
    EACH_AXIS u[axis] = move[axis] - SPLAT(a->moves[other + axis]);
    const Vector parting = f * NAMED(dot)(gap, u, dim), viscous = parting * isFree / MADD(q, q, SPLAT(0.01f));
    rho += w, spread += parting, wall = MADD(w, isWall, wall);
    EACH_AXIS {
      slope[axis] = MADD(f, gap[axis], slope[axis]);
      wallSlope[axis] = MADD(f * isWall, gap[axis], wallSlope[axis]);
      drag[axis] = MADD(f, u[axis], drag[axis]);
      along[axis] = MADD(viscous, gap[axis], along[axis]);
      gap[axis] = gap[axis] + u[axis] + (guide[axis] - SPLAT(a->accelerations[other + axis]));
    }
    const Vector qAhead = IF_LESS(squares, limit, SQRT(NAMED(dot)(gap, gap, dim)) * perDx, outside);
    const Vector fAhead = NAMED(quinticF)(qAhead);
    ahead += NAMED(quinticW)(qAhead);
    EACH_AXIS aheadSlope[axis] = MADD(fAhead, gap[axis], aheadSlope[axis]);
  }
  PUT_SCALAR(SPLAT(30) * (SPLAT(norm) * rho - SPLAT(1)));
  PUT_SCALAR(SPLAT(norm * dx / sigma) * (ahead - rho));
  PUT_SCALAR(SPLAT(5 * norm) * wall);
  PUT_SCALAR(SPLAT(norm / (dx * sigma)) * spread);
  // The sums themselves can stay in registers only if no function is given their addresses.
  Vector sums[5][3];
  EACH_AXIS {
    sums[0][axis] = slope[axis], sums[1][axis] = aheadSlope[axis] - slope[axis], sums[2][axis] = wallSlope[axis];
    sums[3][axis] = drag[axis], sums[4][axis] = along[axis];
  }
  const float scales[] = {20 * norm / dx, norm / sigma, 4 * norm / dx, norm / sigma, 2 * norm / (dx * dx * sigma)};
  for (int k = 0; k < 5; k++) PUT_VECTOR(sums[k], scales[k]);
}

/** Writes the lanes' edges by particle. It never writes more than `tileCountSenders` made room for. */
VECTOR_INLINE void NAMED(listSenders)(const Guided *a, const Tile *tile, int first, const int32_t *ids, const int dim,
                                      const int wraps) {
  const Grid *grid = GRID_OF_ARGUMENTS;
  int32_t next[LANES], end[LANES];
  uint32_t lanes = 0;
  EACH_LANE_OF(*tile) {
    lanes |= 1u << lane;
    next[lane] = a->firstEdges[a->rows[ids[lane]]], end[lane] = next[lane] + a->counts[ids[lane]];
    // One that is alone keeps itself as its sender.
    for (int32_t edge = next[lane]; edge < end[lane]; edge++) a->senders[edge] = a->receivers[edge] = ids[lane];
  }
  EACH_OTHER_OF(*tile) {
    Vector gap[3];
    const Vector squares = NAMED(gapTo)(grid, tile, first, j, gap, dim, wraps);
    for (uint32_t near = lanes & LESS_BITS(squares, SPLAT(a->radius * a->radius)); near; near &= near - 1) {
      const int lane = __builtin_ctz(near);
      if (a->ids[j] != ids[lane] && next[lane] < end[lane]) a->senders[next[lane]++] = a->ids[j];
    }
  }
}

VECTOR_INLINE void NAMED(tileWriteNodesIn)(Share all, const Guided *a, const int dim, const int wraps) {
  const Grid *grid = GRID_OF_ARGUMENTS;
  float spare[a->nodeWidth], *rows[LANES];
  for (int isFree = 0; isFree < 2; isFree++) {
    Share share = all;
    for (Tile tile; takeTile(grid, &share, isFree ? MARKED : UNMARKED, &tile);) {
      int32_t ids[TILE], isNode = 0;
      for (int lane = 0; lane < TILE; lane++) isNode |= a->counts[ids[lane] = a->ids[tile.slots[lane]]] >= 0;
      if (!isNode) continue;
      NAMED(findOthers)(grid, &tile, a->sumRadius, ANY, share.scratch);
      EACH_VECTOR_OF(tile) {
        for (int lane = 0; lane < LANES; lane++) {
          const int32_t i = ids[first + lane], isWanted = first + lane < tile.size && a->counts[i] >= 0;
          rows[lane] = isWanted ? a->nodes + (size_t)a->rows[i] * a->nodeWidth : spare;
        }
        const int column = NAMED(putOwnInputs)(a, ids + first, rows, dim);
        NAMED(putSums)(a, &tile, first, ids + first, rows, column, dim, wraps);
        if (isFree) NAMED(listSenders)(a, &tile, first, ids + first, dim, wraps);
      }
    }
  }
}
TILE_KERNEL(tileWriteNodes, Guided)

/** Its items are edges. It also turns their particles into rows. */
VECTOR_INLINE void NAMED(tileWriteEdgesIn)(Share share, const Guided *a, const int dim, const int wraps) {
  float spare[a->edgeWidth], *rows[LANES];
  for (int32_t first = share.begin; first < share.end; first += LANES) {
    int32_t to[LANES], from[LANES];
    for (int lane = 0; lane < LANES; lane++) {
      const int32_t edge = first + lane;
      const int isEdge = edge < share.end;
      to[lane] = isEdge ? a->receivers[edge] : 0, from[lane] = isEdge ? a->senders[edge] : 0;
      rows[lane] = isEdge ? a->edges + (size_t)edge * a->edgeWidth : spare;
      if (isEdge) a->receivers[edge] = a->rows[to[lane]], a->senders[edge] = a->rows[from[lane]];
    }
    Vector gap[3], relative[3], next[3];
#define DIFFERENCE(points) (NAMED(picked)((points) + axis, 4, to) - NAMED(picked)((points) + axis, 4, from))
    EACH_AXIS {
      gap[axis] = DIFFERENCE(a->points);
      if (wraps) gap[axis] = NAMED(nearestImage)(a->box, axis, gap[axis]);
      relative[axis] = DIFFERENCE(a->moves);
      next[axis] = gap[axis] + relative[axis] + DIFFERENCE(a->accelerations);
    }
    const Vector length = SQRT(NAMED(dot)(gap, gap, dim));
    int column = 0;
    PUT_VECTOR(gap, 1.5f / a->radius);
    PUT_VECTOR(relative, 0.5f / a->sigma);
    PUT_SCALAR(SPLAT(4) * (length / SPLAT(a->radius) - SPLAT(0.8f)));
    PUT_SCALAR(SPLAT(0.5f / (a->radius * a->sigma)) * NAMED(dot)(gap, relative, dim));
    PUT_SCALAR(SPLAT(0.5f / a->sigma) * (SQRT(NAMED(dot)(next, next, dim)) - length));
  }
}
TILE_KERNEL(tileWriteEdges, Guided)
