#ifdef __x86_64__
#define TARGET "sse4.2"
#include "loops.h"
DEFINE_LOOPS(sse4);
#endif
