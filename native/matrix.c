// The matrix product of src/engine/compute/assembly/matrix.ts, in AVX2 and AVX-512. The WebAssembly kernels call
// it in place of their own, on their own memory. Both forms add in the same order, so they give the same bits.
#define NAPI_VERSION 6
#include <immintrin.h>
#include <node_api.h>
#include <stddef.h>
#include <stdint.h>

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

#define NAMED(name) name##Avx2
#define TARGET __attribute__((target("avx2,fma")))
#define LANES 8
#define MOST_VECTORS 2
#define Vector __m256
#define LOAD(from, mask) ((void)(mask), _mm256_loadu_ps(from))
#define STORE(to, mask, value) ((void)(mask), _mm256_storeu_ps(to, value))
#define SPLAT _mm256_set1_ps
#define MADD _mm256_fmadd_ps
#include "tiles.h"

#define NAMED(name) name##Avx512
#define TARGET __attribute__((target("avx512f")))
#define LANES 16
#define MOST_VECTORS 4
#define Vector __m512
#define LOAD(from, mask) _mm512_maskz_loadu_ps(mask, from)
#define STORE _mm512_mask_storeu_ps
#define SPLAT _mm512_set1_ps
#define MADD _mm512_fmadd_ps
#include "tiles.h"

enum { NONE, AVX2, AVX512 };

/** The instructions, then the fields of a Product, with byte offsets for its pointers. */
static napi_value multiply(napi_env env, napi_callback_info info) {
  napi_value values[13];
  size_t count = 13;
  void *data;
  napi_get_cb_info(env, info, &count, values, NULL, &data);
  uint32_t x[13] = {0};
  for (size_t k = 0; k < 13; k++) napi_get_value_uint32(env, values[k], &x[k]);
  char *memory = data;
  const Product product = {
      x[1], x[2], x[3], (float *)(memory + x[4]), x[5], x[6], (float *)(memory + x[7]), x[8],
      (float *)(memory + x[9]), x[10], (float *)(memory + x[11]), x[12],
  };
  (x[0] == AVX512 ? multiplyAvx512 : multiplyAvx2)(&product);
  return NULL;
}

/** Takes a Uint8Array at the start of a shared WebAssembly memory, which never moves, and returns its `multiply`. */
static napi_value attach(napi_env env, napi_callback_info info) {
  napi_value view, bound;
  size_t count = 1;
  void *memory = NULL;
  napi_get_cb_info(env, info, &count, &view, NULL, NULL);
  if (napi_get_typedarray_info(env, view, NULL, NULL, &memory, NULL, NULL) != napi_ok || !memory) {
    napi_throw_type_error(env, NULL, "attach needs a view of the kernels' memory.");
    return NULL;
  }
  napi_create_function(env, "multiply", NAPI_AUTO_LENGTH, multiply, memory, &bound);
  return bound;
}

NAPI_MODULE_INIT() {
  __builtin_cpu_init();
  const int avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  napi_value value;
  napi_create_int32(env, !avx2 ? NONE : __builtin_cpu_supports("avx512f") ? AVX512 : AVX2, &value);
  napi_set_named_property(env, exports, "widest", value);
  napi_create_function(env, "attach", NAPI_AUTO_LENGTH, attach, NULL, &value);
  napi_set_named_property(env, exports, "attach", value);
  return exports;
}
