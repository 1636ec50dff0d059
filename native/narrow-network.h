// GNS's forward pass at a width of 32. Rows that narrow stay in registers from one layer to the next, a few at a time.
// A layer is a bias and then a row of weights for each input. An MLP is two layers, and LayerNorm's scale and offset.

#define WIDTH 32
#define PARTS (WIDTH / LANES)
/** As many as leave registers for a row of weights. */
#define BLOCK (LANES == 16 ? 12 : 3)
#define EACH_BLOCK_ROW _Pragma("GCC unroll 12") for (int r = 0; r < BLOCK; r++)
#define EACH_PART _Pragma("GCC unroll 8") for (int v = 0; v < PARTS; v++)
#define PART_OF(row) ((row) + v * LANES)
#define ROW_OF(rows, index) ((rows) + (size_t)(index) * WIDTH)
/** The rows of a block that are there. The others are computed from whatever follows in memory, and are not stored. */
#define EACH_REAL_ROW EACH_BLOCK_ROW if (r < size)

/** block += x · weights, where the rows of `x` are `stride` apart. */
VECTOR_INLINE void NAMED(addProduct)(Vector block[BLOCK][PARTS], const float *x, size_t stride, int inputs,
                                     const float *weights) {
  for (int k = 0; k < inputs; k++) {
    Vector row[PARTS];
    EACH_PART row[v] = GET(PART_OF(ROW_OF(weights, k)));
    EACH_BLOCK_ROW {
      const Vector value = SPLAT(x[r * stride + k]);
      EACH_PART block[r][v] = MADD(value, row[v], block[r][v]);
    }
  }
}

VECTOR_INLINE void NAMED(applyLayer)(Vector block[BLOCK][PARTS], const float *x, size_t stride, int inputs,
                                     const float *layer) {
  EACH_BLOCK_ROW EACH_PART block[r][v] = GET(PART_OF(layer));
  NAMED(addProduct)(block, x, stride, inputs, layer + WIDTH);
}

/** ReLU, and then the second layer of an MLP whose first has `inputs`. It returns where that layer ends. */
VECTOR_INLINE const float *NAMED(secondLayer)(Vector block[BLOCK][PARTS], const float *mlp, int inputs) {
  float hidden[BLOCK * WIDTH] __attribute__((aligned(64)));
  EACH_BLOCK_ROW EACH_PART PUT(PART_OF(ROW_OF(hidden, r)), GREATER(SPLAT(0), block[r][v]));
  NAMED(applyLayer)(block, hidden, WIDTH, WIDTH, ROW_OF(mlp, 1 + inputs));
  return ROW_OF(mlp, 1 + inputs + 1 + WIDTH);
}

/** The rest of an MLP. Its second layer was packed to give rows with a mean of 0. */
VECTOR_INLINE void NAMED(finishMlp)(Vector block[BLOCK][PARTS], const float *mlp, int inputs) {
  const float *norm = NAMED(secondLayer)(block, mlp, inputs);
  float inverses[16] = {0};
  EACH_BLOCK_ROW {
    Vector squares[PER_LINE];
    _Pragma("GCC unroll 4") for (int v = 0; v < PER_LINE; v++) squares[v] =
        MADD(block[r][v], block[r][v], block[r][PER_LINE + v] * block[r][PER_LINE + v]);
    inverses[r] = NAMED(total)(squares);
  }
  PUT(inverses, SPLAT(1) / SQRT(MADD(GET(inverses), SPLAT(1.0f / WIDTH), SPLAT(LAYER_NORM_EPSILON))));
  EACH_BLOCK_ROW EACH_PART block[r][v] =
      MADD(block[r][v] * SPLAT(inverses[r]), GET(PART_OF(norm)), GET(PART_OF(norm + WIDTH)));
}

/** Keeps the nodes' new states, and then writes their shares of the next block's messages, or else the output. */
VECTOR_INLINE void NAMED(finishNodes)(Vector block[BLOCK][PARTS], const Network *a, int32_t first, int size) {
  float *states = ROW_OF(a->nodeStates, first);
  EACH_REAL_ROW EACH_PART PUT(PART_OF(ROW_OF(states, r)), block[r][v]);
  if (a->projection) {
    for (int side = 0; side < 2; side++) {
      NAMED(applyLayer)(block, states, WIDTH, WIDTH, ROW_OF(a->projection, side * (1 + WIDTH)));
      EACH_REAL_ROW EACH_PART PUT(PART_OF(ROW_OF(a->nextProjected, 2 * (first + r) + side)), block[r][v]);
    }
    return;
  }
  NAMED(applyLayer)(block, states, WIDTH, WIDTH, a->decoder);
  NAMED(secondLayer)(block, a->decoder, WIDTH);
  EACH_REAL_ROW {
    float outputs[LANES];
    PUT(outputs, block[r][0]);
    for (int axis = 0; axis < a->dim; axis++) a->output[(size_t)(first + r) * a->dim + axis] = outputs[axis];
  }
}

TARGET static void NAMED(encodeNodes)(Share share, const Network *a) {
  for (int32_t first = share.begin; first < share.end; first += BLOCK) {
    const int size = share.end - first;
    Vector block[BLOCK][PARTS];
    EACH_BLOCK_ROW EACH_PART block[r][v] = GET(PART_OF(ROW_OF(a->typeBiases, a->types[r < size ? first + r : first])));
    NAMED(addProduct)(block, a->nodes + (size_t)first * a->nodeWidth, a->nodeWidth, a->nodeWidth, a->encoder + WIDTH);
    NAMED(finishMlp)(block, a->encoder, a->nodeWidth);
    NAMED(finishNodes)(block, a, first, size);
  }
}

/** One block of message passing, into the share's nodes. With an `encoder`, it first encodes their edges. */
TARGET static void NAMED(passMessages)(Share share, const Network *a) {
  float *sums = share.scratch;
  Vector block[BLOCK][PARTS];
  memset(sums, 0, (share.end - share.begin) * WIDTH * sizeof(float));
  for (int32_t first = a->offsets[share.begin], end = a->offsets[share.end]; first < end; first += BLOCK) {
    const int size = end - first;
    float *states = ROW_OF(a->edgeStates, first);
    if (a->encoder) {
      NAMED(applyLayer)(block, a->edges + (size_t)first * a->edgeWidth, a->edgeWidth, a->edgeWidth, a->encoder);
      NAMED(finishMlp)(block, a->encoder, a->edgeWidth);
      EACH_REAL_ROW EACH_PART PUT(PART_OF(ROW_OF(states, r)), block[r][v]);
    }
    EACH_BLOCK_ROW {
      const int32_t edge = r < size ? first + r : first;
      const float *sender = ROW_OF(a->projected, 2 * a->senders[edge]);
      const float *receiver = ROW_OF(a->projected, 2 * a->receivers[edge] + 1);
      EACH_PART block[r][v] = GET(PART_OF(sender)) + GET(PART_OF(receiver));
    }
    // The next block's rows come from far away in memory, which the products leave time for.
    for (int32_t edge = first + BLOCK; edge < first + 2 * BLOCK && edge < end; edge++) {
      for (int line = 0; line < WIDTH; line += 16) {
        __builtin_prefetch(ROW_OF(a->projected, 2 * a->senders[edge]) + line);
        __builtin_prefetch(ROW_OF(a->edgeStates, edge) + line);
      }
    }
    NAMED(addProduct)(block, states, WIDTH, WIDTH, a->edgeMlp + WIDTH);
    NAMED(finishMlp)(block, a->edgeMlp, WIDTH);
    EACH_REAL_ROW {
      float *sum = ROW_OF(sums, a->receivers[first + r] - share.begin), *state = ROW_OF(states, r);
      EACH_PART PUT(PART_OF(sum), GET(PART_OF(sum)) + block[r][v]);
      // After the last block nothing reads the edges.
      if (a->projection) EACH_PART PUT(PART_OF(state), GET(PART_OF(state)) + block[r][v]);
    }
  }
  for (int32_t first = share.begin; first < share.end; first += BLOCK) {
    const float *states = ROW_OF(a->nodeStates, first);
    NAMED(applyLayer)(block, states, WIDTH, WIDTH, a->nodeMlp);
    NAMED(addProduct)(block, ROW_OF(sums, first - share.begin), WIDTH, WIDTH, ROW_OF(a->nodeMlp, 1 + WIDTH));
    NAMED(finishMlp)(block, a->nodeMlp, 2 * WIDTH);
    EACH_BLOCK_ROW EACH_PART block[r][v] += GET(PART_OF(ROW_OF(states, r)));
    NAMED(finishNodes)(block, a, first, share.end - first);
  }
}
