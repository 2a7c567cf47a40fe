/* Compile the loops once for each instruction set. They are plain C that the compiler vectorises:
   `flatten` draws each whole into a function with that set's target. */
#include "kernels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#ifdef __clang__ /* whose `flatten` goes only one call deep */
#pragma clang attribute push(__attribute__((always_inline)), apply_to = function)
#endif
#include "end.h"
#include "frequency_domain.h"
#include "time_domain.h"
#ifdef __clang__
#pragma clang attribute pop
#endif

#define DEFINE_LOOPS(set, ...)                                                                      \
    __attribute__((__VA_ARGS__)) static Status evaluate_##set(                                      \
        const Program *p, const double *inputs, double u, double *outputs)                          \
    { return evaluate(p, inputs, u, outputs); }                                                     \
    __attribute__((__VA_ARGS__)) static Status find_end_##set(                                      \
        const Program *p, const double *inputs, double low, double high, double *end)               \
    { return find_end(p, inputs, low, high, end); }                                                 \
    __attribute__((__VA_ARGS__)) static Status integrate_##set(                                     \
        const Program *p, const double *inputs, double u_end, double omega, Track *t)               \
    { return integrate(p, inputs, u_end, omega, t); }                                               \
    __attribute__((__VA_ARGS__)) static void state_at_##set(                                        \
        const Track *t, double omega, double *state)                                                \
    { state_at(t, omega, state); }                                                                  \
    __attribute__((__VA_ARGS__)) static void fill_strain_##set(                                     \
        const Track *t, const Projection *p, double step, double fade, size_t n, double *a,         \
        double *b)                                                                                  \
    { fill_strain(t, p, step, fade, n, a, b); }                                                     \
    __attribute__((__VA_ARGS__)) static void fill_omega_##set(                                      \
        const Track *t, double step, size_t n, double *omega)                                       \
    { fill_omega(t, step, n, omega); }                                                              \
    __attribute__((__VA_ARGS__)) static Status fill_spectrum_##set(                                 \
        const Track *t, const Projection *p, const Frequencies *f, size_t n, double *a, double *b)  \
    { return fill_spectrum(t, p, f, n, a, b); }                                                     \
    static const Loops loops_##set = {#set, evaluate_##set, find_end_##set, integrate_##set,        \
                                      state_at_##set, fill_strain_##set, fill_omega_##set,          \
                                      fill_spectrum_##set};

DEFINE_LOOPS(baseline, flatten)
#ifdef __x86_64__
DEFINE_LOOPS(sse4, flatten, target("sse4.2"))
DEFINE_LOOPS(avx2, flatten, target("avx2,fma"))
DEFINE_LOOPS(avx512, flatten, target("avx512f,avx512dq,avx512vl,fma"))
#endif

int initialise_loops(const Loops *available[4])
{
    int count = 0;
    initialise_chebyshev();
#ifdef __x86_64__
#define HAS __builtin_cpu_supports
    if (HAS("avx512f") && HAS("avx512dq") && HAS("avx512vl") && HAS("fma"))
        available[count++] = &loops_avx512;
    if (HAS("avx2") && HAS("fma"))
        available[count++] = &loops_avx2;
    if (HAS("sse4.2"))
        available[count++] = &loops_sse4;
#endif
    available[count++] = &loops_baseline;
    return count;
}
