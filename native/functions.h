// The functions for one instruction set. instructions.h includes this once for each, after defining the names below.
#include "rows.h"
#include "product.h"
#include "pairs.h"
#include "relaxation.h"
#include "guided-inputs.h"
#include "narrow-network.h"

#undef NAMED
#undef TARGET
#undef LANES
#undef MOST_VECTORS
#undef Vector
#undef LOAD
#undef STORE
#undef SPLAT
#undef MADD
#undef FOLDED
#undef SQRT
#undef NEAREST
#undef LESSER
#undef GREATER
#undef IF_LESS
#undef LESS_BITS
#undef PACK_SLOTS
