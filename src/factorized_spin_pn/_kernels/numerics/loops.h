/* All the loops. Each file named for an instruction set includes this one, to compile them for its
   TARGET, whose vectors have LANES doubles. */
#include "kernels.h"

#define PRAGMA(text) _Pragma(#text)
#define EXPANDED_PRAGMA(text) PRAGMA(text)

#if defined TARGET && defined __clang__
EXPANDED_PRAGMA(clang attribute push(__attribute__((target(TARGET))), apply_to = function))
#elif defined TARGET
EXPANDED_PRAGMA(GCC target(TARGET))
#endif

#include "passage.h"
#include "template.h"
#include "time_domain.h"
#include "views.h"

#if defined TARGET && defined __clang__
#pragma clang attribute pop
#endif

#define DEFINE_LOOPS(set)                                                                      \
    const Loops loops_##set = {#set, initialise_chebyshev, evaluate, find_end, begin, time_at, \
                               fill_strain, fill_frequency, fill_spectrum, fill_template,      \
                               fill_views, fill_times}
