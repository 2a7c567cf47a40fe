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
        for (double *result = s + i->result; i->operation < NESTED; i++) /* which are in a row */
            *result++ = s[i->a] * s[i->b] + s[i->c];
        if (i->operation == ROW)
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

/* Apply one function to a run of instructions, so that its constants are read only once. */
#define RUN_FUNCTION(OPERATION, STATEMENT)                 \
    case OPERATION:                                        \
        do {                                               \
            const double *a = v + i->a;                    \
            double *r = v + i->result;                     \
            EACH_NODE(j) STATEMENT;                        \
        } while ((++i)->operation == OPERATION);           \
        return i

/* Returns the instruction that follows them. */
APART const Instruction *run_functions(const Instruction *i, double *v)
{
    switch ((Operation)i->operation) {
        RUN_FUNCTION(RECIPROCAL, r[j] = 1 / a[j]);
        RUN_FUNCTION(SQRT, r[j] = sqrt(a[j]));
        RUN_FUNCTION(LOG, r[j] = logarithm(a[j]));
        RUN_FUNCTION(EXP, r[j] = exponential(a[j], 0));
        RUN_FUNCTION(EXPM1, r[j] = exponential(a[j], 1));
        RUN_FUNCTION(SIN, cos_sin(a[j] * (0.5 / PI), &(double){0}, &r[j]));
        RUN_FUNCTION(COS, cos_sin(a[j] * (0.5 / PI), &r[j], &(double){0}));
        RUN_FUNCTION(ARCTAN, r[j] = arctangent(a[j]));
    default:
        __builtin_unreachable();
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

/* Vector k of an operand, which may be a scalar. */
INLINE Vector operand(const double *v, const double *s, int place, bool is_scalar, int k)
{
    return is_scalar ? spread(s[place]) : AT(v + place, k);
}

/* The assembler puts like instructions together, so each kind has a short loop of its own. Returns
   the instruction that follows them. */
INLINE const Instruction *run_form(const Instruction *i, double *v, const double *s, Operation form,
                                   int scalars)
{
    do {
        Vector r[NODE_VECTORS];
        EACH(k, NODE_VECTORS) {
            const Vector a = AT(v + i->a, k), b = operand(v, s, i->b, scalars & 1, k),
                         c = operand(v, s, i->c, scalars & 2, k),
                         d = operand(v, s, i->d, scalars & 4, k),
                         e = operand(v, s, i->e, scalars & 8, k);
            r[k] = form == FMA    ? a * b + c
                 : form == NESTED ? (a * b + c) * d + e
                                  : a * b + (e * d + c);
        }
        double *result = v + i->result;
        EACH(k, NODE_VECTORS) AT(result, k) = r[k];
    } while ((++i)->operation == form + scalars);
    return i;
}

#define ONE_KIND(form, scalars) case form + scalars: i = run_form(i, v, s, form, scalars); break
#define TWO_KINDS(form, first) ONE_KIND(form, first); ONE_KIND(form, first + 1)
#define FOUR_KINDS(form, first) TWO_KINDS(form, first); TWO_KINDS(form, first + 2)
#define EIGHT_KINDS(form, first) FOUR_KINDS(form, first); FOUR_KINDS(form, first + 4)

static void run_machine(Machine *machine, const double *u)
{
    double *v = machine->vectors;
    const double *s = machine->scalars;
    const uint16_t *lists = machine->program->lists;
    copy(v, u, NODES);
    for (const Instruction *i = machine->program->vector_code;;) {
        switch (i->operation) {
            FOUR_KINDS(FMA, 0);
            EIGHT_KINDS(NESTED, 0);
            EIGHT_KINDS(NESTED, 8);
            EIGHT_KINDS(PAIRED, 0);
        case POLYNOMIAL:
            do
                run_polynomial(v + i->a, s, lists + i->b, i->c, v + i->result);
            while ((++i)->operation == POLYNOMIAL);
            break;
        case STOP:
            return;
        default:
            i = run_functions(i, v);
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
