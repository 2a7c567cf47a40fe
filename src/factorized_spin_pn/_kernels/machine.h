/* Replay recorded arithmetic: once for the binary, then at NODES values of u at a time. */
#pragma once

#include "elementary.h"

#define EACH_NODE(j) INDEPENDENT UNROLL(4) for (int j = 0; j < NODES; j++)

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

/* The table is stored by columns, and the results have registers in a row. Returns its size. */
static inline int multiply_table(const Instruction *i, const uint16_t *list, const double *table,
                                 double *s)
{
    const int rows = i->a;
    double *restrict sums = s + i->result;
    memset(sums, 0, rows * sizeof *sums);
    for (int column = 0; column < i->c; column++, table += rows) {
        const double term = s[list[column]];
        INDEPENDENT for (int row = 0; row < rows; row++)
            sums[row] += table[row] * term;
    }
    return rows * i->c;
}

/* Compute all that does not depend on u. The caller ends with stop_machine. */
static Status start_machine(Machine *machine, const Program *program, const double *inputs)
{
    machine->program = program;
    const size_t rows = program->register_count + program->scalar_registers / NODES + 1;
    machine->vectors = aligned_alloc(64, rows * sizeof(double[NODES]));
    if (!machine->vectors)
        return NO_MEMORY;
    double *s = machine->scalars = (double *)(machine->vectors + program->register_count);
    memcpy(s, inputs, program->input_count * sizeof *s);
    memcpy(s + program->input_count, program->constants, program->constant_count * sizeof *s);
    const double *table = program->tables;
    const Instruction *i = program->scalar_code, *end = i + program->scalar_count;
    for (; i < end; i++) {
        if (i->operation <= FMA_VSS)
            s[i->result] = s[i->a] * s[i->b] + s[i->c];
        else if (i->operation == TABLE)
            table += multiply_table(i, program->lists + i->b, table, s);
        else
            s[i->result] = scalar_function(*i, s);
    }
    return DONE;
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

/* Horner's rule stays in the processor's registers, where single steps would go through memory. */
INLINE void run_horner(const double *x, double (*v)[NODES], const double *s, const uint16_t *list,
                       int count, double *r)
{
    double sum[NODES];
    EACH_NODE(j) sum[j] = v[list[0]][j] * x[j] + s[list[1]];
    for (int k = 2; k <= count; k++) {
        const double c = s[list[k]];
        EACH_NODE(j) sum[j] = sum[j] * x[j] + c;
    }
    EACH_NODE(j) r[j] = sum[j];
}

static void run_machine(Machine *machine, const double *u)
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
        } else if (i->operation == HORNER) {
            run_horner(a, v, s, machine->program->lists + i->b, i->c, r);
        } else {
            run_function(i->operation, a, r);
        }
    }
}

static inline const double *output(const Machine *machine, int index)
{
    return machine->vectors[machine->program->outputs[index]];
}

static inline double fixed(const Machine *machine, int index)
{
    return machine->scalars[machine->program->fixed[index]];
}

/* The fixed outputs, then the others at one value of u. */
static Status evaluate(const Program *program, const double *inputs, double u, double *outputs)
{
    Machine machine;
    TRY(start_machine(&machine, program, inputs));
    double same[NODES];
    EACH_NODE(j) same[j] = u;
    run_machine(&machine, same);
    for (int k = 0; k < program->fixed_count; k++)
        *outputs++ = fixed(&machine, k);
    for (int k = 0; k < program->output_count; k++)
        *outputs++ = output(&machine, k)[0];
    stop_machine(&machine);
    return DONE;
}
