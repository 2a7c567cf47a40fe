/* Replay recorded arithmetic: once for the binary, then at NODES values of u at a time. */
#pragma once

#include "vector.h"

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

/* The table is stored by columns, and the results have registers in a row. Whole vectors run over
   into the padding of the tables, and into registers that are yet to be set. Returns its size. */
static inline int multiply_table(const Instruction *i, const uint16_t *list, const double *table,
                                 double *s)
{
    const int rows = i->a, columns = i->c;
    for (int first = 0; first < rows; first += NODES) {
        Vector sums[NODE_VECTORS] = {0};
        for (int column = 0; column < columns; column++)
            EACH(v, NODE_VECTORS) sums[v] += AT(table + column * rows + first, v) * s[list[column]];
        EACH(v, NODE_VECTORS) AT(s + i->result + first, v) = sums[v];
    }
    return rows * columns;
}

/* Compute all that does not depend on u. */
static void set_inputs(Machine *machine, const double *inputs)
{
    const Program *program = machine->program;
    const double *table = program->tables;
    double *s = machine->scalars;
    memcpy(s, inputs, program->input_count * sizeof *s);
    for (const Instruction *i = program->scalar_code;; i++) {
        for (double *result = s + i->result; i->operation <= FMA_VSS; i++) /* which are in a row */
            *result++ = s[i->a] * s[i->b] + s[i->c];
        if (i->operation == TABLE)
            table += multiply_table(i, program->lists + i->b, table, s);
        else if (i->operation != STOP)
            s[i->result] = scalar_function(*i, s);
        else
            return;
    }
}

static Status make_machine(Arena *arena, const Program *program, Machine *machine)
{
    machine->program = program;
    const size_t rows = program->register_count + program->scalar_registers / NODES + 2;
    machine->vectors = allocate(arena, rows * sizeof(double[NODES]));
    if (!machine->vectors)
        return NO_MEMORY;
    double *s = machine->scalars = machine->vectors + program->register_count * NODES;
    memcpy(s + program->input_count, program->constants, program->constant_count * sizeof *s);
    return DONE;
}

static inline Status start_machine(Arena *arena, const Program *program, const double *inputs,
                                   Machine *machine)
{
    TRY(make_machine(arena, program, machine));
    set_inputs(machine, inputs);
    return DONE;
}

APART void run_function(Operation operation, const double *a, double *r)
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
INLINE void run_polynomial(const double *x, const double *s, const uint16_t *list, int count,
                           double *r)
{
    Vector sum[NODE_VECTORS];
    EACH(v, NODE_VECTORS) sum[v] = s[list[0]] * AT(x, v) + s[list[1]];
    for (int k = 2; k < count; k++)
        EACH(v, NODE_VECTORS) sum[v] = sum[v] * AT(x, v) + s[list[k]];
    EACH(v, NODE_VECTORS) AT(r, v) = sum[v];
}

/* The assembler puts like instructions together, so each kind has a short loop of its own. B and C
   say which registers its second and third operands are. */
#define RUN(OPERATION, B, C, VALUE)                                        \
    case OPERATION:                                                        \
        do {                                                               \
            double *r = v + i->result;                                     \
            const double *a = v + i->a, *b = B + i->b, *c = C + i->c;      \
            const double *d = v + i->d, b0 = *b, c0 = *c;                  \
            EACH_NODE(j) r[j] = VALUE;                                     \
            (void)d, (void)b0, (void)c0;                                   \
        } while ((++i)->operation == OPERATION);                           \
        break

static void run_machine(Machine *machine, const double *u)
{
    double *v = machine->vectors;
    const double *s = machine->scalars;
    const uint16_t *lists = machine->program->lists;
    copy(v, u, NODES);
    for (const Instruction *i = machine->program->vector_code;;) {
        switch ((Operation)i->operation) {
            RUN(FMA_VVV, v, v, a[j] * b[j] + c[j]);
            RUN(FMA_VVS, v, s, a[j] * b[j] + c0);
            RUN(FMA_VSV, s, v, a[j] * b0 + c[j]);
            RUN(FMA_VSS, s, s, a[j] * b0 + c0);
            RUN(VVS_TIMES, v, s, (a[j] * b[j] + c0) * d[j]);
            RUN(VSS_TIMES, s, s, (a[j] * b0 + c0) * d[j]);
        case POLYNOMIAL:
            do
                run_polynomial(v + i->a, s, lists + i->b, i->c, v + i->result);
            while ((++i)->operation == POLYNOMIAL);
            break;
        case STOP:
            return;
        default:
            run_function(i->operation, v + i->a, v + i->result);
            i++;
        }
    }
}

static inline const double *output(const Machine *machine, int index)
{
    return machine->vectors + machine->program->outputs[index];
}

static inline double fixed(const Machine *machine, int index)
{
    return machine->scalars[machine->program->fixed[index]];
}

/* The fixed outputs, then the others at one value of u. */
static Status evaluate(Arena *arena, const Program *program, const double *inputs, double u,
                       double *outputs)
{
    Machine machine;
    TRY(start_machine(arena, program, inputs, &machine));
    double same[NODES];
    EACH_NODE(j) same[j] = u;
    run_machine(&machine, same);
    for (int k = 0; k < program->fixed_count; k++)
        *outputs++ = fixed(&machine, k);
    for (int k = 0; k < program->output_count; k++)
        *outputs++ = output(&machine, k)[0];
    return DONE;
}
