/* Replay recorded arithmetic: once for the binary, then at NODES values of u at a time. */
#pragma once

#include <stdlib.h>

#include "elementary.h"
#include "kernels.h"

#define EACH_NODE(j) INDEPENDENT UNROLL(4) for (int j = 0; j < NODES; j++)

typedef struct {
    const Program *program;
    double *scalars;
    double (*vectors)[NODES];
} Machine;

static inline double scalar_function(Instruction i, const double *s)
{
    switch ((Operation)i.operation) {
    case RECIPROCAL: return 1 / s[i.a];
    case SQRT: return sqrt(s[i.a]);
    case LOG: return log(s[i.a]);
    case EXP: return exp(s[i.a]);
    case EXPM1: return expm1(s[i.a]);
    case SIN: return sin(s[i.a]);
    case COS: return cos(s[i.a]);
    default: return atan(s[i.a]);
    }
}

/* Compute all that does not depend on u. The caller ends with stop_machine. */
static inline bool start_machine(Machine *machine, const Program *program, const double *inputs)
{
    size_t rows = (program->input_count + program->constant_count + program->scalar_count) / NODES;
    machine->program = program;
    machine->vectors = aligned_alloc(64, (program->register_count + rows + 1) * sizeof(double[NODES]));
    if (!machine->vectors)
        return false;
    double *s = machine->scalars = (double *)(machine->vectors + program->register_count);
    memcpy(s, inputs, program->input_count * sizeof *s);
    memcpy(s + program->input_count, program->constants, program->constant_count * sizeof *s);
    for (int k = 0; k < program->scalar_count; k++) {
        Instruction i = program->scalar_code[k];
        s[i.result] = i.operation <= FMA_VSS ? s[i.a] * s[i.b] + s[i.c] : scalar_function(i, s);
    }
    return true;
}

static inline void stop_machine(Machine *machine)
{
    free(machine->vectors);
}

static inline void run_function(Operation operation, const double *a, double *r)
{
    double unused[NODES];
    switch (operation) {
    case RECIPROCAL: EACH_NODE(j) r[j] = 1 / a[j]; break;
    case SQRT: EACH_NODE(j) r[j] = sqrt(a[j]); break;
    case LOG: EACH_NODE(j) r[j] = logarithm(a[j]); break;
    case EXP: EACH_NODE(j) r[j] = exponential(a[j], 0); break;
    case EXPM1: EACH_NODE(j) r[j] = exponential(a[j], 1); break;
    case SIN: EACH_NODE(j) cos_sin(a[j] * (0.5 / PI), &unused[j], &r[j]); break;
    case COS: EACH_NODE(j) cos_sin(a[j] * (0.5 / PI), &r[j], &unused[j]); break;
    default: EACH_NODE(j) r[j] = arctangent(a[j]);
    }
}

static inline void run_machine(Machine *machine, const double *u)
{
    double(*v)[NODES] = machine->vectors;
    const double *s = machine->scalars;
    const Instruction *i = machine->program->vector_code, *end = i + machine->program->vector_count;
    memcpy(v[0], u, sizeof v[0]);
    for (; i < end; i++) {
        double *r = v[i->result];
        const double *a = v[i->a];
        if (i->operation == FMA_VVS) {
            const double *b = v[i->b], c = s[i->c];
            EACH_NODE(j) r[j] = a[j] * b[j] + c;
        } else if (i->operation == FMA_VSS) {
            const double b = s[i->b], c = s[i->c];
            EACH_NODE(j) r[j] = a[j] * b + c;
        } else if (i->operation == FMA_VVV) {
            const double *b = v[i->b], *c = v[i->c];
            EACH_NODE(j) r[j] = a[j] * b[j] + c[j];
        } else if (i->operation == FMA_VSV) {
            const double b = s[i->b], *c = v[i->c];
            EACH_NODE(j) r[j] = a[j] * b + c[j];
        } else {
            run_function(i->operation, a, r);
        }
    }
}

static inline const double *output(const Machine *machine, int index)
{
    return machine->vectors[machine->program->outputs[index]];
}

/* Every output at one value of u. */
static inline Status evaluate(const Program *program, const double *inputs, double u, double *outputs)
{
    Machine machine;
    if (!start_machine(&machine, program, inputs))
        return NO_MEMORY;
    double same[NODES];
    EACH_NODE(j) same[j] = u;
    run_machine(&machine, same);
    for (int k = 0; k < program->output_count; k++)
        outputs[k] = output(&machine, k)[0];
    stop_machine(&machine);
    return DONE;
}
