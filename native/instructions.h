// Compiles functions.h once for each instruction set of this processor family.

/** The places in PRODUCTS, of src/engine/compute/addon.ts. */
enum { NONE, AVX2, AVX512, NEON };

/** FOLDED adds the 16 floats of a cache line into one of these: first its halves, and then their halves. */
typedef float Four __attribute__((vector_size(16)));

#if defined(__aarch64__)
#include <arm_neon.h>

#define NAMED(name) name##Neon
#define TARGET
#define LANES 4
#define MOST_VECTORS 4
#define Vector float32x4_t
#define LOAD(from, mask) ((void)(mask), vld1q_f32(from))
#define STORE(to, mask, value) ((void)(mask), vst1q_f32(to, value))
#define SPLAT vdupq_n_f32
#define MADD(a, b, c) vfmaq_f32(c, a, b)
#define FOLDED(line) (Four)(((line)[0] + (line)[2]) + ((line)[1] + (line)[3]))
#include "functions.h"

#define FORM_OF(name, instructions) name##Neon
static int widest(void) { return NEON; }

#else
#include <immintrin.h>

#define HALVES(eight) (_mm256_castps256_ps128(eight) + _mm256_extractf128_ps(eight, 1))

#define NAMED(name) name##Avx2
#define TARGET __attribute__((target("avx2,fma")))
#define LANES 8
#define MOST_VECTORS 2
#define Vector __m256
#define LOAD(from, mask) ((void)(mask), _mm256_loadu_ps(from))
#define STORE(to, mask, value) ((void)(mask), _mm256_storeu_ps(to, value))
#define SPLAT _mm256_set1_ps
#define MADD _mm256_fmadd_ps
#define FOLDED(line) HALVES((line)[0] + (line)[1])
#include "functions.h"

#define NAMED(name) name##Avx512
#define TARGET __attribute__((target("avx512f")))
#define LANES 16
#define MOST_VECTORS 4
#define Vector __m512
#define LOAD(from, mask) _mm512_maskz_loadu_ps(mask, from)
#define STORE _mm512_mask_storeu_ps
#define SPLAT _mm512_set1_ps
#define MADD _mm512_fmadd_ps
#define FOLDED(line) HALVES(_mm512_castps512_ps256((line)[0]) + (__m256)_mm512_extractf64x4_pd((__m512d)(line)[0], 1))
#include "functions.h"

#define FORM_OF(name, instructions) ((instructions) == AVX512 ? name##Avx512 : name##Avx2)
static int widest(void) {
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return NONE;
  return __builtin_cpu_supports("avx512f") ? AVX512 : AVX2;
}
#endif
