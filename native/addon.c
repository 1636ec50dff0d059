// The addon, in AVX2, AVX-512 and NEON. It works on the WebAssembly kernels' own memory, and holds two kinds of code:
// functions that those kernels call in place of their own (src/engine/compute/assembly/native.ts), and whole kernels
// (src/engine/compute/native-kernels.ts). All instruction sets add in the same order, so they give the same bits.
#define NAPI_VERSION 6
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "arguments.h"
#include "host.h"

/** The numbers that a kernel passes. A pointer is a byte offset into its memory, and 0 is null. */
typedef struct {
  char *memory;
  uint32_t x[13];
} Call;

static inline void *pointer(const Call *call, int k) { return call->x[k] ? call->memory + call->x[k] : NULL; }

/** c = start + a · b. Strides count floats, and `columns` is a multiple of 8. */
typedef struct {
  size_t rows, columns, inner;
  const float *a;
  size_t aRow, aStep;
  const float *b;
  size_t bRow;
  const float *start;
  size_t startRow;
  float *c;
  size_t cRow;
} Product;

#include "instructions.h"

static Call callOf(napi_env env, napi_callback_info info) {
  napi_value values[13];
  size_t count = 13;
  Call call;
  napi_get_cb_info(env, info, &count, values, NULL, (void **)&call.memory);
  for (size_t k = 0; k < count && k < 13; k++) napi_get_value_uint32(env, values[k], &call.x[k]);
  return call;
}

#define EACH_FUNCTION(DO) DO(product) DO(addPicked) DO(normalise) DO(backThroughNorm)

#define DEFINE(name)                                                                                                   \
  static napi_value name(napi_env env, napi_callback_info info) {                                                      \
    const Call call = callOf(env, info);                                                                               \
    FORM_OF(name, call.x[0])(&call);                                                                                   \
    return NULL;                                                                                                       \
  }
EACH_FUNCTION(DEFINE)

#define MOST_VALUES 48

/** Reads a kernel's values, and returns its memory. They begin with the first item, the end, and the working space. */
static char *readValues(napi_env env, napi_callback_info info, double *values) {
  napi_value given[MOST_VALUES];
  size_t count = MOST_VALUES;
  char *memory;
  napi_get_cb_info(env, info, &count, given, NULL, (void **)&memory);
  for (size_t k = 0; k < count && k < MOST_VALUES; k++) napi_get_value_double(env, given[k], &values[k]);
  return memory;
}

#define ONLY_FORM(name, instructions) name
#define EACH_KERNEL(DO)                                                                                                \
  DO(sortIntoSlots, Sorting, ONLY_FORM) DO(tileDensityField, Density, FORM_OF)                                         \
  DO(tileRelaxDensity, Relaxation, FORM_OF) DO(tileMirrorWalls, Relaxation, FORM_OF)                                   \
  DO(tileRelaxMove, Relaxation, FORM_OF) DO(tileCountSenders, Guided, FORM_OF) DO(tileWriteNodes, Guided, FORM_OF)     \
  DO(tileWriteEdges, Guided, FORM_OF) DO(encodeNodes, Network, FORM_OF) DO(passMessages, Network, FORM_OF)

#define DEFINE_KERNEL(name, Type, FORM)                                                                                \
  static napi_value name##Kernel(napi_env env, napi_callback_info info) {                                              \
    double values[MOST_VALUES];                                                                                        \
    char *memory = readValues(env, info, values);                                                                      \
    const Type arguments = read##Type(memory, values + 4);                                                             \
    FORM(name, values[3])((Share){values[0], values[1], memory + (size_t)values[2]}, &arguments);                      \
    return NULL;                                                                                                       \
  }
EACH_KERNEL(DEFINE_KERNEL)

/** Takes a Uint8Array at the start of a shared WebAssembly memory, which never moves. Returns the functions on it. */
static napi_value attach(napi_env env, napi_callback_info info) {
  napi_value view, functions, bound;
  size_t count = 1;
  void *memory = NULL;
  napi_get_cb_info(env, info, &count, &view, NULL, NULL);
  if (napi_get_typedarray_info(env, view, NULL, NULL, &memory, NULL, NULL) != napi_ok || !memory) {
    napi_throw_type_error(env, NULL, "attach needs a view of the kernels' memory.");
    return NULL;
  }
  napi_create_object(env, &functions);
#define BIND(name)                                                                                                     \
  napi_create_function(env, #name, NAPI_AUTO_LENGTH, name, memory, &bound);                                            \
  napi_set_named_property(env, functions, #name, bound);
  EACH_FUNCTION(BIND)
#define BIND_KERNEL(name, Type, FORM)                                                                                  \
  napi_create_function(env, #name, NAPI_AUTO_LENGTH, name##Kernel, memory, &bound);                                    \
  napi_set_named_property(env, functions, #name, bound);
  EACH_KERNEL(BIND_KERNEL)
  return functions;
}

NAPI_MODULE_INIT() {
  if (!findHost()) return NULL;
  napi_value value;
  napi_create_int32(env, widest(), &value);
  napi_set_named_property(env, exports, "widest", value);
  napi_create_function(env, "attach", NAPI_AUTO_LENGTH, attach, NULL, &value);
  napi_set_named_property(env, exports, "attach", value);
  napi_value parameters;
  napi_create_object(env, &parameters);
#define DESCRIBE(name, Type, FORM)                                                                                     \
  napi_create_string_utf8(env, namesOf##Type, NAPI_AUTO_LENGTH, &value);                                               \
  napi_set_named_property(env, parameters, #name, value);
  EACH_KERNEL(DESCRIBE)
  napi_set_named_property(env, exports, "parameters", parameters);
  return exports;
}
