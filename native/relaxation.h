// One loop of the relaxation, on tiles. The equations are in src/engine/compute/assembly/relaxation.ts.

#define FREE_SURFACE_BELOW 0.98f
#define DENSITY_CAP 1.02f
#define STIFFNESS 100
#define VELOCITY(axis) (a->velocities + (size_t)(axis) * a->count)

VECTOR_INLINE void NAMED(tileRelaxDensityIn)(Share share, const Relaxation *a, const int dim, const int wraps) {
  const Grid *grid = GRID_OF_ARGUMENTS;
  const Vector perDx = SPLAT(1 / a->dx), one = SPLAT(1), surface = SPLAT(FREE_SURFACE_BELOW);
  for (int32_t slot = share.begin; a->beta != 0 && slot < share.end; slot++) {
    const float *before = a->previous + 4 * (size_t)a->ids[slot];
    EACH_AXIS VELOCITY(axis)[slot] = gapAlong(a->box, axis, sortedRow(grid, axis)[slot], before[axis]);
  }
  for (Tile tile; takeTile(grid, &share, MARKED, &tile);) {
    NAMED(findOthers)(grid, &tile, 3 * a->dx, ANY, share.scratch);
    EACH_VECTOR_OF(tile) {
      Vector sum = SPLAT(0), gap[3];
      EACH_OTHER_OF(tile) sum += NAMED(quinticW)(SQRT(NAMED(gapTo)(grid, &tile, first, j, gap, dim, wraps)) * perDx);
      sum *= SPLAT(a->sigma);
      const Vector rho = IF_LESS(sum, surface, a->closed ? surface : one, LESSER(SPLAT(DENSITY_CAP), sum));
      const Vector excess = rho - one, volume = one / (rho * rho);
      EACH_LANE_OF(tile) {
        a->excesses[tile.slots[first + lane]] = excess[lane];
        a->volumes[tile.slots[first + lane]] = volume[lane];
      }
    }
  }
}
TILE_KERNEL(tileRelaxDensity, Relaxation)

/** For each wall: p = ⟨p⟩_w and u = 2u - ⟨u⟩_w, over the fluid. */
VECTOR_INLINE void NAMED(tileMirrorWallsIn)(Share share, const Relaxation *a, const int dim, const int wraps) {
  const Grid *grid = GRID_OF_ARGUMENTS;
  const Vector perDx = SPLAT(1 / a->dx), zero = SPLAT(0), one = SPLAT(1);
  for (Tile tile; takeTile(grid, &share, UNMARKED, &tile);) {
    NAMED(findOthers)(grid, &tile, 3 * a->dx, MARKED, share.scratch);
    EACH_VECTOR_OF(tile) {
      Vector weight = zero, excess = zero, u[3] = {0}, gap[3];
      EACH_OTHER_OF(tile) {
        const Vector w = NAMED(quinticW)(SQRT(NAMED(gapTo)(grid, &tile, first, j, gap, dim, wraps)) * perDx);
        weight += w;
        excess = MADD(w, SPLAT(a->excesses[j]), excess);
        if (a->beta != 0) EACH_AXIS u[axis] = MADD(w, SPLAT(VELOCITY(axis)[j]), u[axis]);
      }
      weight = IF_LESS(zero, weight, weight, one);
      excess /= weight;
      const Vector volume = one / ((one + excess) * (one + excess));
      EACH_LANE_OF(tile) {
        const int32_t slot = tile.slots[first + lane];
        a->excesses[slot] = excess[lane];
        a->volumes[slot] = volume[lane];
        if (a->beta != 0) EACH_AXIS VELOCITY(axis)[slot] = 2 * VELOCITY(axis)[slot] - u[axis][lane] / weight[lane];
      }
    }
  }
}
TILE_KERNEL(tileMirrorWalls, Relaxation)

VECTOR_INLINE void NAMED(tileRelaxMoveIn)(Share share, const Relaxation *a, const int dim, const int wraps) {
  const Grid *grid = GRID_OF_ARGUMENTS;
  const Vector perDx = SPLAT(1 / a->dx), one = SPLAT(1);
  for (Tile tile; takeTile(grid, &share, MARKED, &tile);) {
    NAMED(findOthers)(grid, &tile, 3 * a->dx, ANY, share.scratch);
    EACH_VECTOR_OF(tile) {
      const int32_t *slots = tile.slots + first;
      const Vector excess = NAMED(picked)(a->excesses, 1, slots), volume = NAMED(picked)(a->volumes, 1, slots);
      const Vector rho = one + excess;
      Vector sum[3] = {0}, u[3] = {0}, gap[3];
      if (a->beta != 0) EACH_AXIS u[axis] = NAMED(picked)(VELOCITY(axis), 1, slots);
      EACH_OTHER_OF(tile) {
        const Vector q = SQRT(NAMED(gapTo)(grid, &tile, first, j, gap, dim, wraps)) * perDx;
        const Vector weight = (volume + SPLAT(a->volumes[j])) * NAMED(quinticF)(q);
        const Vector excessJ = SPLAT(a->excesses[j]), rhoJ = one + excessJ;
        const Vector along = weight * SPLAT(-STIFFNESS) * (MADD(rhoJ, excess, rho * excessJ) / (rho + rhoJ));
        EACH_AXIS sum[axis] = MADD(along, gap[axis], sum[axis]);
        if (a->beta != 0)
          EACH_AXIS sum[axis] = MADD(weight * SPLAT(a->beta), u[axis] - SPLAT(VELOCITY(axis)[j]), sum[axis]);
      }
      EACH_LANE_OF(tile) EACH_AXIS {
        const size_t place = 4 * (size_t)a->ids[slots[lane]] + axis;
        float move = a->alpha * a->sigma * sum[axis][lane];
        if (a->moves) a->moves[place] = move += a->momentum * a->moves[place];
        a->points[place] = wraps ? wrapAlong(a->box, axis, a->points[place] + move) : a->points[place] + move;
      }
    }
  }
}
TILE_KERNEL(tileRelaxMove, Relaxation)
