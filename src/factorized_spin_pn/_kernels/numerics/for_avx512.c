#ifdef __x86_64__
#define TARGET "avx512f,avx512dq,avx512vl,fma"
#define LANES 8
#include "loops.h"
DEFINE_LOOPS(avx512);
#endif
