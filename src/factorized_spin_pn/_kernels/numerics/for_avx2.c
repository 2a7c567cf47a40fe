#ifdef __x86_64__
#define TARGET "avx2,fma"
#define LANES 4
#include "loops.h"
DEFINE_LOOPS(avx2);
#endif
