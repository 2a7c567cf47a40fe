#ifdef __x86_64__
#define TARGET "avx2,fma"
#include "loops.h"
DEFINE_LOOPS(avx2);
#endif
