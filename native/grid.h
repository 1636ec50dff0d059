// Particles sorted into cells, and taken from there in tiles: up to 16 that lie close together. A kernel gives each a
// lane, and goes through the particles near the tile one by one. So it needs no list, and no sum across lanes.

#define TILE 16
/** A tile ends where it would grow past this many dx along x, or across. */
#define TILE_LENGTH 8
#define TILE_WIDTH 3.1f

/** By the spare lane of a point, which is 1 for fluid or for free particles. */
typedef enum { UNMARKED, MARKED, ANY } Kind;

typedef struct {
  int size;
  /** Lanes past `size` repeat the first particle. */
  int32_t slots[TILE];
  float at[3][TILE];
  float least[3], most[3];
  /** The slots of the particles that may be within reach. */
  const int32_t *others;
  int32_t otherCount;
} Tile;

typedef int32_t FourInts __attribute__((vector_size(16)));

#define INLINE __attribute__((always_inline)) static inline

/** Row 0, 1 or 2 has the coordinates by slot, and row 3 the marks. */
INLINE const float *sortedRow(const Grid *grid, int row) { return grid->sorted + (size_t)row * grid->count; }

/** On a periodic axis it may lie outside the grid, until `wrapCell`. NaN is in the lowest cell. */
INLINE int32_t cellAlong(const Grid *grid, int axis, float coordinate) {
  const float cell = (coordinate - grid->box[8 + axis]) * grid->cellsPerLength[axis];
  const int periodic = grid->box[axis] > 0;
  const float least = periodic ? -1e9f : 0, most = periodic ? 1e9f : grid->shape[axis] - 1;
  const float bounded = cell > least ? (cell < most ? cell : most) : least;
  return (int32_t)bounded - ((int32_t)bounded > bounded);
}

INLINE int32_t wrapCell(int32_t cell, int32_t cells) {
  return (uint32_t)cell < (uint32_t)cells ? cell : (cell % cells + cells) % cells;
}

/** A stable counting sort. `crowding` gets the number of pairs that share a cell. */
static void sortIntoSlots(Share share, const Sorting *a) {
  (void)share;
  const Grid *grid = GRID_OF_ARGUMENTS;
  // Copies, which the compiler knows that no store changes.
  const int32_t nx = a->shape[0], ny = a->shape[1], nz = a->shape[2], cells = nx * ny * nz;
  const size_t count = a->count;
  const float *restrict points = a->points;
  float *restrict sorted = a->sorted;
  int32_t *restrict starts = a->starts, *restrict cellOf = a->cellOf, *restrict ids = a->ids;
  const Four lower = {a->box[8], a->box[9], a->box[10], 0}, last = {nx - 1, ny - 1, nz - 1, 0};
  const Four perLength = {a->cellsPerLength[0], a->cellsPerLength[1], a->cellsPerLength[2], 0};
  const int wraps = a->wraps;
  memset(starts, 0, (cells + 1) * sizeof(int32_t));
  for (size_t i = 0; i < count; i++) {
    const Four place = (*(const Four *)(points + 4 * i) - lower) * perLength;
    FourInts cell = __builtin_convertvector(CLAMPED_FOUR(place, last), FourInts);
    for (int axis = 0; wraps && axis < a->dim; axis++)
      cell[axis] = wrapCell(cellAlong(grid, axis, points[4 * i + axis]), a->shape[axis]);
    starts[cellOf[i] = (cell[2] * ny + cell[1]) * nx + cell[0]]++;
  }
  int64_t pairs = 0;
  for (int32_t cell = 0, sum = 0; cell <= cells; cell++) {
    pairs += (int64_t)starts[cell] * starts[cell];
    starts[cell] = sum += starts[cell];
  }
  *a->crowding = pairs;
  for (size_t i = count; i-- > 0;) ids[--starts[cellOf[i]]] = i;
  for (size_t slot = 0; slot < count; slot++) {
    const float *point = points + 4 * (size_t)ids[slot];
    _Pragma("GCC unroll 4") for (int row = 0; row < 4; row++) sorted[row * count + slot] = point[row];
  }
}

/** Takes the next tile of one kind from the slots that are left in `share`, and returns its size. */
static int takeTile(const Grid *grid, Share *share, Kind kind, Tile *tile) {
  const Four limit = {TILE_LENGTH * grid->dx, TILE_WIDTH * grid->dx, TILE_WIDTH * grid->dx, 0};
  const float *marks = sortedRow(grid, 3);
  Four least = {0}, most = {0};
  int size = 0;
  int32_t slot = share->begin;
  for (; slot < share->end && size < TILE; slot++) {
    if (kind != ANY && (marks[slot] != 0) != kind) continue;
    const Four point = {sortedRow(grid, 0)[slot], sortedRow(grid, 1)[slot], sortedRow(grid, 2)[slot], 0};
    const Four low = size ? LESSER_FOUR(least, point) : point, high = size ? GREATER_FOUR(most, point) : point;
    if (size && !ALL_AT_MOST(high - low, limit)) break;
    least = low, most = high;
    for (int axis = 0; axis < 3; axis++) tile->at[axis][size] = point[axis];
    tile->slots[size++] = slot;
  }
  share->begin = slot;
  for (int axis = 0; axis < 3; axis++) tile->least[axis] = least[axis], tile->most[axis] = most[axis];
  for (int lane = size; size && lane < TILE; lane++) {
    tile->slots[lane] = tile->slots[0];
    for (int axis = 0; axis < 3; axis++) tile->at[axis][lane] = tile->at[axis][0];
  }
  return tile->size = size;
}

/** a - b along one axis, by minimum image. */
INLINE float gapAlong(const float *box, int axis, float a, float b) {
  return a - b - box[axis] * __builtin_nearbyintf((a - b) * box[4 + axis]);
}

/** Brings a coordinate into [lower, lower + period) on a periodic axis. */
INLINE float wrapAlong(const float *box, int axis, float x) {
  const float period = box[axis], lower = box[8 + axis];
  if (period == 0) return x;
  const float wrapped = x - period * __builtin_floorf((x - lower) * box[4 + axis]);
  return wrapped >= lower + period || wrapped < lower ? lower : wrapped;
}

INLINE int32_t *packSlots(int32_t *to, int32_t first, uint32_t bits, const int lanes) {
  _Pragma("GCC unroll 8") for (int lane = 0; lane < lanes; lane++) *to = first + lane, to += bits >> lane & 1;
  return to;
}
