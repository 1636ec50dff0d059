// What the kernels on tiles share, and the density field. They are the twins of src/engine/compute/assembly/pairs.ts.

#define VECTOR_INLINE TARGET INLINE
#define EACH_AXIS _Pragma("GCC unroll 3") for (int axis = 0; axis < dim; axis++)
/** A tile is one vector of AVX-512, and several narrower ones. */
#define EACH_VECTOR_OF(tile) for (int first = 0; first < (tile).size; first += LANES)
#define EACH_LANE_OF(tile) for (int lane = 0; lane < LANES && first + lane < (tile).size; lane++)
#define EACH_OTHER_OF(tile) for (int32_t k = 0, j; k < (tile).otherCount && (j = (tile).others[k], 1); k++)

/** Defines a kernel from `name##In`, which is compiled for each dimension, with and without periodic axes. */
#define TILE_KERNEL(name, Type)                                                                                        \
  TARGET static void NAMED(name)(Share share, const Type *a) {                                                         \
    if (a->dim == 2) a->wraps ? NAMED(name##In)(share, a, 2, 1) : NAMED(name##In)(share, a, 2, 0);                     \
    else a->wraps ? NAMED(name##In)(share, a, 3, 1) : NAMED(name##In)(share, a, 3, 0);                                 \
  }

VECTOR_INLINE Vector NAMED(nearestImage)(const float *box, int axis, Vector gap) {
  return gap - SPLAT(box[axis]) * NEAREST(gap * SPLAT(box[4 + axis]));
}

/** Appends those of the slots `from` to `to` that are of `kind`, and within `radius` of the tile's bounding box. */
VECTOR_INLINE int32_t *NAMED(keepNear)(const Grid *grid, const Tile *tile, float radius, Kind kind, int32_t from,
                                       int32_t to, int32_t *kept, const int dim, const int wraps) {
  for (int32_t slot = from; slot < to; slot += LANES) {
    Vector squares = SPLAT(0);
    EACH_AXIS {
      const float half = 0.5f * (tile->most[axis] - tile->least[axis]);
      Vector gap = GET(sortedRow(grid, axis) + slot) - SPLAT(tile->least[axis]) - SPLAT(half);
      if (wraps) gap = NAMED(nearestImage)(grid->box, axis, gap);
      const Vector beyond = GREATER(SPLAT(0), GREATER(gap, -gap) - SPLAT(half));
      squares = MADD(beyond, beyond, squares);
    }
    uint32_t near = LESS_BITS(squares, SPLAT(radius * radius));
    if (kind != ANY) near &= LESS_BITS(SPLAT(0), GET(sortedRow(grid, 3) + slot)) ^ (kind == MARKED ? 0 : 0xffff);
    if (to - slot < LANES) near &= (1u << (to - slot)) - 1;
    kept = PACK_SLOTS(kept, slot, near);
  }
  return kept;
}

/** Lists the tile's `others`, each once, in `room`. */
VECTOR_INLINE void NAMED(findOthersIn)(const Grid *grid, Tile *tile, float reach, Kind kind, int32_t *room,
                                       const int dim) {
  const int wraps = grid->wraps;
  // The margin covers rounding. The kernels test each pair themselves.
  const float radius = 1.001f * reach;
  int32_t from[3] = {0, 0, 0}, span[3] = {1, 1, 1}, *kept = room;
  EACH_AXIS {
    const int32_t low = cellAlong(grid, axis, tile->least[axis] - radius);
    const int64_t cells = (int64_t)cellAlong(grid, axis, tile->most[axis] + radius) - low + 1;
    span[axis] = cells < grid->shape[axis] ? cells : grid->shape[axis];
    from[axis] = span[axis] == grid->shape[axis] ? 0 : wrapCell(low, grid->shape[axis]);
  }
  const int32_t nx = grid->shape[0], ny = grid->shape[1], end = from[0] + span[0];
  for (int32_t z = 0; z < span[2]; z++) {
    for (int32_t y = 0; y < span[1]; y++) {
      const int32_t *row = grid->starts + (wrapCell(from[2] + z, grid->shape[2]) * ny + wrapCell(from[1] + y, ny)) * nx;
      kept = NAMED(keepNear)(grid, tile, radius, kind, row[from[0]], row[end < nx ? end : nx], kept, dim, wraps);
      if (wraps && end > nx) kept = NAMED(keepNear)(grid, tile, radius, kind, row[0], row[end - nx], kept, dim, wraps);
    }
  }
  tile->others = room;
  tile->otherCount = kept - room;
}

TARGET __attribute__((noinline)) static void NAMED(findOthers)(const Grid *grid, Tile *tile, float reach, Kind kind,
                                                               int32_t *room) {
  if (grid->dim == 2) NAMED(findOthersIn)(grid, tile, reach, kind, room, 2);
  else NAMED(findOthersIn)(grid, tile, reach, kind, room, 3);
}

VECTOR_INLINE Vector NAMED(dot)(const Vector *a, const Vector *b, const int dim) {
  const Vector planar = MADD(a[1], b[1], a[0] * b[0]);
  if (dim == 2) return planar;
  return MADD(a[2], b[2], planar);
}

/** Writes x_ij between the tile's lanes from `first` on and slot `j` to `gap`, and returns its squared length. */
VECTOR_INLINE Vector NAMED(gapTo)(const Grid *grid, const Tile *tile, int first, int32_t j, Vector *gap, const int dim,
                                  const int wraps) {
  EACH_AXIS {
    gap[axis] = GET(tile->at[axis] + first) - SPLAT(sortedRow(grid, axis)[j]);
    if (wraps) gap[axis] = NAMED(nearestImage)(grid->box, axis, gap[axis]);
  }
  return NAMED(dot)(gap, gap, dim);
}

/** `values[stride · index]` for each lane's index. */
TARGET static Vector NAMED(picked)(const float *values, size_t stride, const int32_t *indices) {
#define AT(lane) values[stride * indices[lane]]
#define FOUR_AT(lane) AT(lane), AT(lane + 1), AT(lane + 2), AT(lane + 3)
#if LANES == 16
  return (Vector){FOUR_AT(0), FOUR_AT(4), FOUR_AT(8), FOUR_AT(12)};
#elif LANES == 8
  return (Vector){FOUR_AT(0), FOUR_AT(4)};
#else
  return (Vector){FOUR_AT(0)};
#endif
}

/** (edge - q)₊ to the fourth power, or the fifth. */
VECTOR_INLINE Vector NAMED(ramp)(float edge, Vector q, const int power) {
  const Vector x = GREATER(SPLAT(0), SPLAT(edge) - q), fourth = (x * x) * (x * x);
  if (power == 4) return fourth;
  return fourth * x;
}

VECTOR_INLINE Vector NAMED(quinticW)(Vector q) {
  return MADD(SPLAT(15), NAMED(ramp)(1, q, 5), MADD(SPLAT(-6), NAMED(ramp)(2, q, 5), NAMED(ramp)(3, q, 5)));
}

/** F = W'(q)/q, and 0 at q = 0. */
VECTOR_INLINE Vector NAMED(quinticF)(Vector q) {
  const Vector slope = MADD(SPLAT(30), NAMED(ramp)(2, q, 4), SPLAT(-5) * NAMED(ramp)(3, q, 4));
  const Vector inner = MADD(q * q, MADD(SPLAT(-50), q, SPLAT(120)), SPLAT(-120));
  return IF_LESS(SPLAT(0), q, IF_LESS(q, SPLAT(1), inner, slope / q), SPLAT(0));
}

VECTOR_INLINE void NAMED(tileDensityFieldIn)(Share share, const Density *a, const int dim, const int wraps) {
  const Grid *grid = GRID_OF_ARGUMENTS;
  const Vector perDx = SPLAT(1 / a->dx);
  for (Tile tile; takeTile(grid, &share, ANY, &tile);) {
    NAMED(findOthers)(grid, &tile, 3 * a->dx, ANY, share.scratch);
    EACH_VECTOR_OF(tile) {
      Vector sum = SPLAT(0), slope[3] = {0}, gap[3];
      EACH_OTHER_OF(tile) {
        const Vector q = SQRT(NAMED(gapTo)(grid, &tile, first, j, gap, dim, wraps)) * perDx, f = NAMED(quinticF)(q);
        sum += NAMED(quinticW)(q);
        EACH_AXIS slope[axis] = MADD(f, gap[axis], slope[axis]);
      }
      EACH_AXIS slope[axis] *= SPLAT(a->sigma / (a->dx * a->dx));
      const Vector squares = NAMED(dot)(slope, slope, dim);
      EACH_LANE_OF(tile) {
        const int32_t i = a->ids[tile.slots[first + lane]];
        a->density[i] = a->sigma * sum[lane];
        a->squaredGradient[i] = squares[lane];
      }
    }
  }
}
TILE_KERNEL(tileDensityField, Density)
