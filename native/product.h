// The matrix product of src/engine/compute/assembly/matrix.ts.

/** With constant `rows` and `vectors` the short loops unroll, and all the sums stay in registers. */
TARGET __attribute__((always_inline)) static inline void NAMED(tile)(const Product *p, size_t row, size_t column,
                                                                     const int rows, const int vectors,
                                                                     const uint16_t lastMask) {
#define EACH_ROW _Pragma("GCC unroll 6") for (int r = 0; r < rows; r++)
#define EACH_VECTOR _Pragma("GCC unroll 4") for (int v = 0; v < vectors; v++)
#define MASK (v == vectors - 1 ? lastMask : 0xffff)
  Vector sums[6][MOST_VECTORS], weights[MOST_VECTORS];
  const float *start = p->start + row * p->startRow + column;
  EACH_ROW EACH_VECTOR sums[r][v] = LOAD(start + r * p->startRow + v * LANES, MASK);
  const size_t aRow = p->aRow, aStep = p->aStep, bRow = p->bRow, cRow = p->cRow;
  const float *a = p->a + row * aRow, *b = p->b + column;
  for (size_t k = p->inner; k > 0; k--, a += aStep, b += bRow) {
    // Lanes past the last column are read and never stored. A mask here would cost more than it saves.
    EACH_VECTOR weights[v] = LOAD(b + v * LANES, 0xffff);
    EACH_ROW {
      const Vector x = SPLAT(a[r * aRow]);
      EACH_VECTOR sums[r][v] = MADD(x, weights[v], sums[r][v]);
    }
  }
  float *c = p->c + row * cRow + column;
  EACH_ROW EACH_VECTOR STORE(c + r * cRow + v * LANES, MASK, sums[r][v]);
}

TARGET __attribute__((always_inline)) static inline void NAMED(strip)(const Product *p, size_t column,
                                                                      const int vectors, const uint16_t lastMask) {
  for (size_t row = 0, left; (left = p->rows - row) > 0;) {
    // Eight rows go as two fours: a tile of two has too few sums to keep the multipliers busy.
    if (left >= 6 && left != 8) NAMED(tile)(p, row, column, 6, vectors, lastMask), row += 6;
    else if (left >= 4) NAMED(tile)(p, row, column, 4, vectors, lastMask), row += 4;
    else if (left >= 2) NAMED(tile)(p, row, column, 2, vectors, lastMask), row += 2;
    else NAMED(tile)(p, row, column, 1, vectors, lastMask), row += 1;
  }
}

TARGET static void NAMED(product)(const Call *call) {
  const uint32_t *x = call->x;
  const Product *p = &(Product){
      x[1], x[2], x[3], pointer(call, 4), x[5], x[6], pointer(call, 7), x[8],
      pointer(call, 9), x[10], pointer(call, 11), x[12],
  };
  const size_t most = MOST_VECTORS * LANES;
  for (size_t column = 0; column < p->columns; column += most) {
    const size_t width = p->columns - column < most ? p->columns - column : most;
    const uint16_t lastMask = width % LANES ? 0xff : 0xffff;
    switch ((width + LANES - 1) / LANES) {
    case 1: NAMED(strip)(p, column, 1, lastMask); break;
    case 2: NAMED(strip)(p, column, 2, lastMask); break;
#if MOST_VECTORS == 4
    case 3: NAMED(strip)(p, column, 3, lastMask); break;
    case 4: NAMED(strip)(p, column, 4, lastMask); break;
#endif
    }
  }
}
