/* Python's calls that load and try programs, and gather them into a recipe. */
#pragma once

#include "arguments.h"
#include "merger_layout.h"

static PyObject *load(PyObject *self, PyObject *args)
{
    enum { PARTS = 7 };
    Program found, *program;
    const char *part[PARTS];
    Py_ssize_t size[PARTS], total = sizeof found;
    if (!PyArg_ParseTuple(args, "iiiy#y#y#y#y#y#y#", &found.input_count, &found.scalar_registers,
                          &found.register_count, &part[0], &size[0], &part[1], &size[1], &part[2],
                          &size[2], &part[3], &size[3], &part[4], &size[4], &part[5], &size[5],
                          &part[6], &size[6])
        || !require(found.input_count <= MAX_INPUTS, "the program has too many inputs"))
        return NULL;
    for (int k = 0; k < PARTS; k++)
        total += size[k];
    PyObject *capsule = new_capsule("Program", total, NULL, &program);
    if (!capsule)
        return NULL;
    const void *copy[PARTS];
    char *next = (char *)(program + 1);
    for (int k = 0; k < PARTS; next += size[k++])
        copy[k] = memcpy(next, part[k], size[k]);
    found.constants = copy[0], found.constant_count = size[0] / sizeof(double);
    found.tables = copy[1];
    found.scalar_code = copy[2], found.vector_code = copy[3], found.lists = copy[4];
    found.fixed = copy[5], found.fixed_count = size[5] / sizeof(uint16_t);
    found.outputs = copy[6], found.output_count = size[6] / sizeof(uint16_t);
    *program = found;
    return capsule;
}

static PyObject *evaluate(PyObject *self, PyObject *args)
{
    Program *program;
    PyObject *tuple;
    double inputs[MAX_INPUTS], u = 0;
    if (!PyArg_ParseTuple(args, "O&O|d", as_program, &program, &tuple, &u)
        || !read_doubles(tuple, program->input_count, inputs))
        return NULL;
    const int count = program->fixed_count + program->output_count;
    double outputs[count + 1];
    Arena arena = {0};
    const bool success = succeeded(loops->evaluate(&arena, program, inputs, u, outputs));
    release(&arena);
    return success ? PyBytes_FromStringAndSize((char *)outputs, count * sizeof *outputs) : NULL;
}

static PyObject *find_end(PyObject *self, PyObject *args)
{
    Program *program;
    PyObject *tuple;
    double inputs[MAX_INPUTS], bracket[2], end[2];
    if (!PyArg_ParseTuple(args, "O&Odd", as_program, &program, &tuple, &bracket[0], &bracket[1])
        || !read_doubles(tuple, program->input_count, inputs))
        return NULL;
    Arena arena = {0};
    const bool success = succeeded(loops->find_end(&arena, program, inputs, bracket, end));
    release(&arena);
    return success ? Py_BuildValue("dd", end[0], end[1]) : NULL;
}

static bool is_consistent(const Recipe *r, const char *m)
{
    const int fields = r->end->input_count, greatest = r->merger ? MERGER_M : MAX_M;
    bool valid = fields <= MAX_FIELDS && r->paired <= fields && r->nodes->input_count == fields
              && r->mode_count <= MAX_MODES && r->nodes->output_count >= 4 + 2 * r->mode_count
              && r->weights->fixed_count == 4 * r->mode_count && !r->weights->output_count
              && r->highest >= 1 && r->highest <= greatest && !r->join == !r->merger;
    for (int k = 0; valid && k < r->mode_count; k++)
        valid = m[k] >= 1 && m[k] <= greatest;
    if (valid && r->merger)
        valid = r->join->input_count == fields + 1
             && r->merger->input_count == fields + FIRST_MODE_INPUT + MODE_INPUT_SIZE * r->mode_count
             && r->merger->fixed_count == FIRST_DETUNING + r->mode_count
             && r->merger->output_count == FIRST_ENVELOPE + 2 * r->mode_count;
    return require(valid, "the programs do not fit one another");
}

static PyObject *recipe(PyObject *self, PyObject *args)
{
    Recipe found = {0}, *result;
    const char *m;
    Py_ssize_t count;
    if (!PyArg_ParseTuple(args, "y#ii(dd)O&O&O&|O&O&", &m, &count, &found.highest, &found.paired,
                          &found.bracket[0], &found.bracket[1], as_program, &found.end, as_program,
                          &found.nodes, as_program, &found.weights, as_program, &found.join,
                          as_program, &found.merger))
        return NULL;
    found.mode_count = count;
    if (!is_consistent(&found, m))
        return NULL;
    memcpy(found.m, m, count);
    PyObject *capsule = new_capsule("Recipe", sizeof found, args, &result);
    if (capsule)
        *result = found;
    return capsule;
}
