/* The Python face of the loops. loops.pyi describes each function. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <fenv.h>
#include <stdlib.h>
#include <string.h>

#include "kernels.h"

enum { MAX_INPUTS = 64 };

static const Loops *available[4], *loops;
static int available_count;

static PyObject *fail(Status status)
{
    if (status == NO_MEMORY)
        return PyErr_NoMemory();
    return PyErr_Format(PyExc_ArithmeticError, "the inspiral is not finite; please report this");
}

/* ---- Programs and tracks, which Python holds as capsules ---- */

static void free_program(PyObject *capsule)
{
    free(PyCapsule_GetPointer(capsule, "Program"));
}

static void free_panels(Track *track)
{
    for (int k = 0; k < track->panel_count; k++)
        free(track->panels[k]);
    free(track->panels);
    free(track);
}

static void free_track(PyObject *capsule)
{
    free_panels(PyCapsule_GetPointer(capsule, "Track"));
}

static int as_program(PyObject *object, void *result)
{
    return (*(Program **)result = PyCapsule_GetPointer(object, "Program")) != NULL;
}

static int as_track(PyObject *object, void *result)
{
    return (*(Track **)result = PyCapsule_GetPointer(object, "Track")) != NULL;
}

static bool read_inputs(const Program *program, PyObject *tuple, double *inputs)
{
    if (PyTuple_Size(tuple) != program->input_count) {
        PyErr_Format(PyExc_TypeError, "the program takes a tuple of %d", program->input_count);
        return false;
    }
    for (int k = 0; k < program->input_count; k++)
        inputs[k] = PyFloat_AsDouble(PyTuple_GetItem(tuple, k));
    return !PyErr_Occurred();
}

static PyObject *load(PyObject *self, PyObject *args)
{
    int input_count, register_count;
    const char *part[4];
    Py_ssize_t size[4];
    if (!PyArg_ParseTuple(args, "iiy#y#y#y#", &input_count, &register_count, &part[0], &size[0],
                          &part[1], &size[1], &part[2], &size[2], &part[3], &size[3]))
        return NULL;
    if (input_count > MAX_INPUTS)
        return PyErr_Format(PyExc_ValueError, "a program has at most %d inputs", MAX_INPUTS);
    Program *program = malloc(sizeof *program + size[0] + size[1] + size[2] + size[3]);
    if (!program)
        return PyErr_NoMemory();
    const void *copy[4];
    char *next = (char *)(program + 1);
    for (int k = 0; k < 4; next += size[k++])
        copy[k] = memcpy(next, part[k], size[k]);
    *program = (Program){
        .input_count = input_count,
        .register_count = register_count,
        .constants = copy[0], .constant_count = size[0] / sizeof(double),
        .scalar_code = copy[1], .scalar_count = size[1] / sizeof(Instruction),
        .vector_code = copy[2], .vector_count = size[2] / sizeof(Instruction),
        .outputs = copy[3], .output_count = size[3] / sizeof(uint16_t),
    };
    PyObject *capsule = PyCapsule_New(program, "Program", free_program);
    if (!capsule)
        free(program);
    return capsule;
}

/* ---- The inspiral ---- */

static PyObject *evaluate(PyObject *self, PyObject *args)
{
    Program *program;
    PyObject *tuple;
    double inputs[MAX_INPUTS], u = 0;
    if (!PyArg_ParseTuple(args, "O&O|d", as_program, &program, &tuple, &u)
        || !read_inputs(program, tuple, inputs))
        return NULL;
    double outputs[program->output_count + 1];
    Status status = loops->evaluate(program, inputs, u, outputs);
    if (status != DONE)
        return fail(status);
    return PyBytes_FromStringAndSize((char *)outputs, program->output_count * sizeof *outputs);
}

static PyObject *find_end(PyObject *self, PyObject *args)
{
    Program *program;
    PyObject *tuple;
    double inputs[MAX_INPUTS], low, high, end[2];
    if (!PyArg_ParseTuple(args, "O&Odd", as_program, &program, &tuple, &low, &high)
        || !read_inputs(program, tuple, inputs))
        return NULL;
    Status status = loops->find_end(program, inputs, low, high, end);
    feclearexcept(FE_INVALID); /* from orbits beyond the end; np.vectorize would report it */
    return status == DONE ? Py_BuildValue("dd", end[0], end[1]) : fail(status);
}

static PyObject *integrate(PyObject *self, PyObject *args)
{
    Program *program;
    PyObject *tuple;
    double inputs[MAX_INPUTS], u_end, omega_start;
    if (!PyArg_ParseTuple(args, "O&Odd", as_program, &program, &tuple, &u_end, &omega_start)
        || !read_inputs(program, tuple, inputs))
        return NULL;
    Track *track = calloc(1, sizeof *track);
    if (!track)
        return PyErr_NoMemory();
    Status status;
    Py_BEGIN_ALLOW_THREADS
    status = loops->integrate(program, inputs, u_end, omega_start, track);
    Py_END_ALLOW_THREADS
    PyObject *capsule = status == DONE ? PyCapsule_New(track, "Track", free_track) : fail(status);
    if (!capsule)
        free_panels(track);
    return capsule;
}

static PyObject *state_at(PyObject *self, PyObject *args)
{
    Track *track;
    double omega, state[3];
    if (!PyArg_ParseTuple(args, "O&d", as_track, &track, &omega))
        return NULL;
    loops->state_at(track, omega, state);
    return Py_BuildValue("ddd", state[0], state[1], state[2]);
}

/* ---- The outputs ---- */

typedef struct {
    Projection projection;
    const char *m, *weights;
    Py_ssize_t m_size, weights_size;
    double copy[MAX_MODES][4];
    Py_buffer plus, cross;
} Request;

#define REQUEST_FORMAT "(y#y#d)w*w*"
#define REQUEST_FIELDS(r) \
    &r.m, &r.m_size, &r.weights, &r.weights_size, &r.projection.offset, &r.plus, &r.cross

static bool check_request(Request *r, const Track *track)
{
    bool valid = r->m_size == track->mode_count && r->m_size <= MAX_MODES
              && (size_t)r->weights_size == r->m_size * sizeof r->copy[0]
              && r->plus.len == r->cross.len;
    for (int k = 0; valid && k < r->m_size; k++)
        valid = r->m[k] >= 1 && r->m[k] <= MAX_M;
    if (valid) {
        r->projection.m = (const uint8_t *)r->m;
        r->projection.weights = memcpy(r->copy, r->weights, r->weights_size);
    } else {
        PyErr_SetString(PyExc_ValueError, "the projection or the outputs do not fit the track");
    }
    return valid;
}

static PyObject *finish_request(Request *r)
{
    PyBuffer_Release(&r->plus);
    PyBuffer_Release(&r->cross);
    return PyErr_Occurred() ? NULL : Py_NewRef(Py_None);
}

static PyObject *fill_strain(PyObject *self, PyObject *args)
{
    Track *track;
    Request r;
    double step, fade;
    if (!PyArg_ParseTuple(args, "O&" REQUEST_FORMAT "dd", as_track, &track, REQUEST_FIELDS(r), &step,
                          &fade))
        return NULL;
    if (check_request(&r, track)) {
        Py_BEGIN_ALLOW_THREADS
        loops->fill_strain(track, &r.projection, step, fade, r.plus.len / sizeof(double), r.plus.buf,
                           r.cross.buf);
        Py_END_ALLOW_THREADS
    }
    return finish_request(&r);
}

static PyObject *fill_omega(PyObject *self, PyObject *args)
{
    Track *track;
    Py_buffer omega;
    double step;
    if (!PyArg_ParseTuple(args, "O&w*d", as_track, &track, &omega, &step))
        return NULL;
    Py_BEGIN_ALLOW_THREADS
    loops->fill_omega(track, step, omega.len / sizeof(double), omega.buf);
    Py_END_ALLOW_THREADS
    PyBuffer_Release(&omega);
    Py_RETURN_NONE;
}

static PyObject *fill_spectrum(const Track *track, Request *r, const Frequencies *frequencies)
{
    if (!PyErr_Occurred() && check_request(r, track)) {
        Status status;
        Py_BEGIN_ALLOW_THREADS
        status = loops->fill_spectrum(track, &r->projection, frequencies,
                                      r->plus.len / sizeof(double[2]), r->plus.buf, r->cross.buf);
        Py_END_ALLOW_THREADS
        if (status != DONE)
            fail(status);
    }
    return finish_request(r);
}

static PyObject *fill_grid(PyObject *self, PyObject *args)
{
    Track *track;
    Request r;
    Frequencies f = {0};
    if (!PyArg_ParseTuple(args, "O&" REQUEST_FORMAT "ddd", as_track, &track, REQUEST_FIELDS(r),
                          &f.to_angular, &f.step, &f.first))
        return NULL;
    return fill_spectrum(track, &r, &f);
}

static PyObject *fill_sequence(PyObject *self, PyObject *args)
{
    Track *track;
    Request r;
    Frequencies f = {0};
    Py_buffer given;
    if (!PyArg_ParseTuple(args, "O&" REQUEST_FORMAT "dy*dd", as_track, &track, REQUEST_FIELDS(r),
                          &f.to_angular, &given, &f.low, &f.high))
        return NULL;
    f.given = given.buf;
    if (2 * given.len != r.plus.len)
        PyErr_SetString(PyExc_ValueError, "the outputs do not fit the frequencies");
    PyObject *result = fill_spectrum(track, &r, &f);
    PyBuffer_Release(&given);
    return result;
}

/* ---- Instruction sets ---- */

static PyObject *instruction_sets(PyObject *self, PyObject *unused)
{
    PyObject *names = PyTuple_New(available_count);
    for (int k = 0; names && k < available_count; k++) {
        PyObject *name = PyUnicode_FromString(available[k]->name);
        if (!name || PyTuple_SetItem(names, k, name) < 0)
            Py_CLEAR(names);
    }
    return names;
}

static PyObject *use_instruction_set(PyObject *self, PyObject *args)
{
    const char *name;
    if (!PyArg_ParseTuple(args, "s", &name))
        return NULL;
    for (int k = 0; k < available_count; k++) {
        if (strcmp(name, available[k]->name) == 0) {
            loops = available[k];
            Py_RETURN_NONE;
        }
    }
    return PyErr_Format(PyExc_ValueError, "this processor has no instruction set '%s'", name);
}

static PyMethodDef methods[] = {
    {"load", load, METH_VARARGS, NULL},
    {"evaluate", evaluate, METH_VARARGS, NULL},
    {"find_end", find_end, METH_VARARGS, NULL},
    {"integrate", integrate, METH_VARARGS, NULL},
    {"state_at", state_at, METH_VARARGS, NULL},
    {"fill_strain", fill_strain, METH_VARARGS, NULL},
    {"fill_omega", fill_omega, METH_VARARGS, NULL},
    {"fill_grid", fill_grid, METH_VARARGS, NULL},
    {"fill_sequence", fill_sequence, METH_VARARGS, NULL},
    {"instruction_sets", instruction_sets, METH_NOARGS, NULL},
    {"use_instruction_set", use_instruction_set, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "loops", .m_size = -1,
                                 .m_methods = methods};

PyMODINIT_FUNC PyInit_loops(void)
{
    available_count = initialise_loops(available);
    loops = available[0];
    return PyModule_Create(&definition);
}
