// The stages of src/engine/compute/assembly/rows.ts, for rows that are whole cache lines of 16 floats.

#define PER_LINE (16 / LANES)
/** `v` is the place of a vector in its line. A sum is kept for each place, so all instruction sets add alike. */
#define EACH_LINE(k)                                                                                                   \
  for (size_t line = 0; line < width; line += 16)                                                                      \
  _Pragma("GCC unroll 4") for (size_t v = 0, k = line; v < PER_LINE; v++, k += LANES)
#define GET(from) LOAD(from, 0xffff)
#define PUT(to, value) STORE(to, 0xffff, value)
#define LAYER_NORM_EPSILON 1e-5f

TARGET __attribute__((always_inline)) static inline float NAMED(total)(const Vector *line) {
  const Four four = FOLDED(line);
  return (four[0] + four[2]) + (four[1] + four[3]);
}

/** Takes the mean off each row, and writes its inverse deviation. Short loops let the rows overlap in the processor. */
TARGET static void NAMED(centre)(size_t rows, size_t width, float *tile, float *inverses) {
  const float share = 1.0f / width;
  for (size_t r = 0; r < rows; r++) {
    Vector sum[PER_LINE] = {0};
    EACH_LINE(k) sum[v] += GET(tile + r * width + k);
    inverses[r] = share * NAMED(total)(sum);
  }
  for (size_t r = 0; r < rows; r++) {
    Vector squares[PER_LINE] = {0};
    const Vector mean = SPLAT(inverses[r]);
    EACH_LINE(k) {
      const Vector centred = GET(tile + r * width + k) - mean;
      PUT(tile + r * width + k, centred);
      squares[v] = MADD(centred, centred, squares[v]);
    }
    inverses[r] = NAMED(total)(squares);
  }
  for (size_t r = 0; r < rows; r++) inverses[r] = 1 / sqrtf(share * inverses[r] + LAYER_NORM_EPSILON);
}

TARGET static void NAMED(addPicked)(const Call *call) {
  const size_t rows = call->x[1], width = call->x[2], stride = call->x[7];
  const float *a = pointer(call, 3), *b = pointer(call, 5);
  const int32_t *aPicks = pointer(call, 4), *bPicks = pointer(call, 6);
  float *out = pointer(call, 8);
  for (size_t r = 0; r < rows; r++) {
    const float *left = a + (aPicks ? (size_t)aPicks[r] : r) * stride, *right = b + bPicks[r] * stride;
    EACH_LINE(k) PUT(out + r * width + k, GET(left + k) + GET(right + k));
  }
}

TARGET static void NAMED(normalise)(const Call *call) {
  const size_t rows = call->x[1], width = call->x[2];
  float *tile = pointer(call, 3), *out = pointer(call, 7), *sums = pointer(call, 9), inverses[rows];
  const float *scale = pointer(call, 4), *offset = pointer(call, 5), *plus = pointer(call, 6);
  const int32_t *receivers = pointer(call, 8);
  NAMED(centre)(rows, width, tile, inverses);
  for (size_t r = 0, row = 0; r < rows; r++, row += width) {
    const Vector inverse = SPLAT(inverses[r]);
    float *sum = sums ? sums + receivers[r] * width : NULL;
    EACH_LINE(k) {
      const Vector value = MADD(GET(tile + row + k) * inverse, GET(scale + k), GET(offset + k));
      if (plus) PUT(out + row + k, GET(plus + row + k) + value);
      else PUT(out + row + k, value);
      if (sum) PUT(sum + k, GET(sum + k) + value);
    }
  }
}

TARGET static void NAMED(backThroughNorm)(const Call *call) {
  const size_t rows = call->x[1], width = call->x[2];
  float *tile = pointer(call, 3), *dScale = pointer(call, 5), *dOffset = pointer(call, 6), *dOut = pointer(call, 7);
  const float *scale = pointer(call, 4), share = 1.0f / width;
  float inverses[rows], means[rows], moments[rows];
  NAMED(centre)(rows, width, tile, inverses);
  for (size_t r = 0, row = 0; r < rows; r++, row += width) {
    Vector sum[PER_LINE] = {0}, moment[PER_LINE] = {0};
    const Vector inverse = SPLAT(inverses[r]);
    EACH_LINE(k) {
      const Vector unit = GET(tile + row + k) * inverse, d = GET(dOut + row + k), scaled = d * GET(scale + k);
      PUT(dOffset + k, GET(dOffset + k) + d);
      PUT(dScale + k, MADD(d, unit, GET(dScale + k)));
      PUT(dOut + row + k, scaled);
      sum[v] += scaled;
      moment[v] = MADD(scaled, unit, moment[v]);
    }
    means[r] = share * NAMED(total)(sum);
    moments[r] = share * inverses[r] * NAMED(total)(moment);
  }
  for (size_t r = 0, row = 0; r < rows; r++, row += width) {
    const Vector inverse = SPLAT(inverses[r]), mean = SPLAT(means[r]), moment = SPLAT(moments[r]);
    EACH_LINE(k) PUT(dOut + row + k, (GET(dOut + row + k) - MADD(GET(tile + row + k), moment, mean)) * inverse);
  }
}
