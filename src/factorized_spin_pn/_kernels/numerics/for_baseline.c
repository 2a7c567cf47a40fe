#include "loops.h"
DEFINE_LOOPS(baseline);
