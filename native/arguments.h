// How a kernel of src/engine/compute/native-kernels.ts gets its named arguments. A list of fields, each a POINTER or a
// NUMBER, becomes a struct, the function that fills it, and the names that JavaScript orders its values by.

#define POINTER_MEMBER(type, name) type *name;
#define NUMBER_MEMBER(type, name) type name;
#define READ_POINTER(type, name) arguments.name = *values ? (type *)(memory + (size_t)*values) : NULL, values++;
#define READ_NUMBER(type, name) arguments.name = (type)*values++;
#define NAME_OF(type, name) " " #name

#define ARGUMENTS(Type, FIELDS)                                                                                        \
  typedef struct {                                                                                                     \
    FIELDS(POINTER_MEMBER, NUMBER_MEMBER)                                                                              \
  } Type;                                                                                                              \
  static Type read##Type(char *memory, const double *values) {                                                         \
    Type arguments;                                                                                                    \
    FIELDS(READ_POINTER, READ_NUMBER)                                                                                  \
    return arguments;                                                                                                  \
  }                                                                                                                    \
  static const char namesOf##Type[] = "instructions" FIELDS(NAME_OF, NAME_OF);

/** The items that one thread has claimed, and its working space. */
typedef struct {
  int32_t begin, end;
  void *scratch;
} Share;

/** src/engine/space/tile-grid.ts describes these. */
#define GRID_FIELDS(POINTER, NUMBER)                                                                                   \
  POINTER(const float, box) POINTER(const int32_t, shape) POINTER(const float, cellsPerLength)                         \
  POINTER(int32_t, starts) POINTER(float, sorted) POINTER(int32_t, ids) NUMBER(int32_t, count) NUMBER(int, dim)        \
  NUMBER(int, wraps) NUMBER(float, dx)
typedef struct {
  GRID_FIELDS(POINTER_MEMBER, NUMBER_MEMBER)
} Grid;

#define MEMBER_OF_GRID(type, name) .name = a->name,
/** The grid among the arguments `a` of a kernel. */
#define GRID_OF_ARGUMENTS (&(const Grid){GRID_FIELDS(MEMBER_OF_GRID, MEMBER_OF_GRID)})

#define SORTING_FIELDS(POINTER, NUMBER)                                                                                \
  GRID_FIELDS(POINTER, NUMBER) POINTER(const float, points) POINTER(int32_t, cellOf) POINTER(double, crowding)
ARGUMENTS(Sorting, SORTING_FIELDS)

#define DENSITY_FIELDS(POINTER, NUMBER)                                                                                \
  GRID_FIELDS(POINTER, NUMBER) NUMBER(float, sigma) POINTER(float, density) POINTER(float, squaredGradient)
ARGUMENTS(Density, DENSITY_FIELDS)

/** `excesses` (ρ - 1), `volumes` (ρ⁻²) and the three rows of `velocities` are by slot. */
#define RELAXATION_FIELDS(POINTER, NUMBER)                                                                             \
  GRID_FIELDS(POINTER, NUMBER)                                                                                         \
  POINTER(float, points) POINTER(const float, previous) POINTER(float, moves) POINTER(float, excesses)                 \
  POINTER(float, volumes) POINTER(float, velocities) NUMBER(float, sigma) NUMBER(float, alpha) NUMBER(float, beta)     \
  NUMBER(float, momentum) NUMBER(int, closed)
ARGUMENTS(Relaxation, RELAXATION_FIELDS)

/** As in src/engine/compute/assembly/guided-inputs.ts. */
#define GUIDED_FIELDS(POINTER, NUMBER)                                                                                 \
  GRID_FIELDS(POINTER, NUMBER)                                                                                         \
  NUMBER(int, history) POINTER(const float, frames) POINTER(const float, points) POINTER(const float, moves)           \
  POINTER(const float, kicks) POINTER(const float, accelerations) POINTER(const float, samples)                        \
  POINTER(const float, bounds) POINTER(const float, symmetry) NUMBER(float, radius) NUMBER(float, sumRadius)           \
  NUMBER(float, norm) NUMBER(float, sigma) NUMBER(float, speed) POINTER(int32_t, counts) POINTER(const int32_t, rows)  \
  POINTER(const int32_t, firstEdges) POINTER(int32_t, senders) POINTER(int32_t, receivers) POINTER(float, nodes)       \
  NUMBER(int, nodeWidth) POINTER(float, edges) NUMBER(int, edgeWidth)
ARGUMENTS(Guided, GUIDED_FIELDS)

/** src/engine/models/common/narrow-network.ts packs the weights, and describes the rest. */
#define NETWORK_FIELDS(POINTER, NUMBER)                                                                                \
  POINTER(const float, nodes) NUMBER(int, nodeWidth) POINTER(const int32_t, types) POINTER(const float, edges)         \
  NUMBER(int, edgeWidth) POINTER(const int32_t, senders) POINTER(const int32_t, receivers)                             \
  POINTER(const int32_t, offsets) POINTER(float, nodeStates) POINTER(float, edgeStates)                                \
  POINTER(const float, projected) POINTER(float, nextProjected) POINTER(const float, typeBiases)                       \
  POINTER(const float, encoder) POINTER(const float, edgeMlp) POINTER(const float, nodeMlp)                            \
  POINTER(const float, projection) POINTER(const float, decoder) POINTER(float, output) NUMBER(int, dim)
ARGUMENTS(Network, NETWORK_FIELDS)
