// The functions for one instruction set. instructions.h includes this once for each, after defining the names below.
#include "rows.h"
#include "tiles.h"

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
