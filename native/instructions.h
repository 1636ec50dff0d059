// Compiles functions.h once for each instruction set of this processor family. Where the second argument of LESSER or
// GREATER is NaN, so is the result, and CLAMPED_FOUR turns NaN into 0.
// PACK_SLOTS appends `first` + k for each bit k that is set, and may write a vector more.

/** The places in PRODUCTS, of src/engine/compute/addon.ts. */
enum { NONE, AVX2, AVX512, NEON };

/** FOLDED adds the 16 floats of a cache line into one of these: first its halves, and then their halves. */
typedef float Four __attribute__((vector_size(16)));

#if defined(__aarch64__)
#include <arm_neon.h>

#define LESSER_FOUR (Four) vminq_f32
#define GREATER_FOUR (Four) vmaxq_f32
#define CLAMPED_FOUR(x, most) (Four) vminq_f32(vmaxnmq_f32(x, vdupq_n_f32(0)), most)
#define ALL_AT_MOST(a, b) (vminvq_u32(vcleq_f32(a, b)) != 0)
#include "grid.h"

#define NAMED(name) name##Neon
#define TARGET
#define LANES 4
#define MOST_VECTORS 4
#define Vector float32x4_t
#define LOAD(from, mask) ((void)(mask), vld1q_f32(from))
#define STORE(to, mask, value) ((void)(mask), vst1q_f32(to, value))
#define SPLAT vdupq_n_f32
#define MADD(a, b, c) vfmaq_f32(c, a, b)
#define SQRT vsqrtq_f32
#define NEAREST vrndnq_f32
#define LESSER vminq_f32
#define GREATER vmaxq_f32
#define IF_LESS(a, b, yes, no) vbslq_f32(vcltq_f32(a, b), yes, no)
#define LESS_BITS(a, b) vaddvq_u32(vandq_u32(vcltq_f32(a, b), (uint32x4_t){1, 2, 4, 8}))
#define PACK_SLOTS(to, first, bits) packSlots(to, first, bits, LANES)
#define FOLDED(line) (Four)(((line)[0] + (line)[2]) + ((line)[1] + (line)[3]))
#include "functions.h"

#define FORM_OF(name, instructions) name##Neon
static int widest(void) { return NEON; }

#else
#include <immintrin.h>

#define LESSER_FOUR (Four) _mm_min_ps
#define GREATER_FOUR (Four) _mm_max_ps
#define CLAMPED_FOUR(x, most) (Four) _mm_min_ps(_mm_max_ps(x, _mm_setzero_ps()), most)
#define ALL_AT_MOST(a, b) (_mm_movemask_ps(_mm_cmple_ps(a, b)) == 15)
#include "grid.h"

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
#define SQRT _mm256_sqrt_ps
#define NEAREST(x) _mm256_round_ps(x, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC)
#define LESSER _mm256_min_ps
#define GREATER _mm256_max_ps
#define IF_LESS(a, b, yes, no) _mm256_blendv_ps(no, yes, _mm256_cmp_ps(a, b, _CMP_LT_OQ))
#define LESS_BITS(a, b) _mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ))
#define PACK_SLOTS(to, first, bits) packSlots(to, first, bits, LANES)
#define FOLDED(line) HALVES((line)[0] + (line)[1])
#include "functions.h"

#define NAMED(name) name##Avx512
#define TARGET __attribute__((target("avx512f,popcnt")))
#define LANES 16
#define MOST_VECTORS 4
#define Vector __m512
#define LOAD(from, mask) _mm512_maskz_loadu_ps(mask, from)
#define STORE _mm512_mask_storeu_ps
#define SPLAT _mm512_set1_ps
#define MADD _mm512_fmadd_ps
#define SQRT _mm512_sqrt_ps
#define NEAREST(x) _mm512_roundscale_ps(x, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC)
#define LESSER _mm512_min_ps
#define GREATER _mm512_max_ps
#define IF_LESS(a, b, yes, no) _mm512_mask_blend_ps(LESS_BITS(a, b), no, yes)
#define LESS_BITS(a, b) _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ)
#define PACK_SLOTS packSlotsAvx512
TARGET INLINE int32_t *packSlotsAvx512(int32_t *to, int32_t first, uint32_t bits) {
  const __m512i lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  _mm512_storeu_si512(to, _mm512_maskz_compress_epi32(bits, _mm512_add_epi32(lanes, _mm512_set1_epi32(first))));
  return to + __builtin_popcount(bits);
}
#define FOLDED(line) HALVES(_mm512_castps512_ps256((line)[0]) + (__m256)_mm512_extractf64x4_pd((__m512d)(line)[0], 1))
#include "functions.h"

#define FORM_OF(name, instructions) ((instructions) == AVX512 ? name##Avx512 : name##Avx2)
static int widest(void) {
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return NONE;
  return __builtin_cpu_supports("avx512f") ? AVX512 : AVX2;
}
#endif
