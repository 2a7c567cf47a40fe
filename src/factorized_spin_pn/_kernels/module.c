/* The Python face of the loops. loops.pyi describes each function. */
#include "arguments.h"

enum { BINARY_WORK = 1 << 14 }; /* samples that take about as long as setting up a binary */

static const Loops *available[4], *loops;
static int available_count;

/* ---- Programs ---- */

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
    const int fields = r->end->input_count, greatest = r->merger ? 5 : MAX_M;
    bool valid = fields <= MAX_FIELDS && r->nodes->input_count == fields
              && r->mode_count <= MAX_MODES && r->nodes->output_count == 4 + 2 * r->mode_count
              && r->weights->fixed_count == 4 * r->mode_count && !r->weights->output_count
              && r->highest >= 1 && r->highest <= greatest && !r->join == !r->merger;
    for (int k = 0; valid && k < r->mode_count; k++)
        valid = m[k] >= 1 && m[k] <= greatest;
    if (valid && r->merger)
        valid = r->merger->input_count == fields + 3 + 4 * r->mode_count
             && r->merger->output_count == 2 + 2 * r->mode_count;
    return require(valid, "the programs do not fit one another");
}

static PyObject *recipe(PyObject *self, PyObject *args)
{
    Recipe found = {0}, *result;
    const char *m;
    Py_ssize_t count;
    if (!PyArg_ParseTuple(args, "y#i(dd)O&O&O&|O&O&", &m, &count, &found.highest, &found.bracket[0],
                          &found.bracket[1], as_program, &found.end, as_program, &found.nodes,
                          as_program, &found.weights, as_program, &found.join, as_program,
                          &found.merger))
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

/* ---- One signal ---- */

static PyObject *begin(PyObject *self, PyObject *args)
{
    Recipe *recipe;
    Signal *signal;
    PyObject *tuple;
    double numbers[MAX_INPUTS];
    if (!PyArg_ParseTuple(args, "O&O", as_recipe, &recipe, &tuple)
        || !read_doubles(tuple, source_size(recipe), numbers))
        return NULL;
    PyObject *capsule = new_capsule("Signal", sizeof *signal, args, &signal), *result = NULL;
    if (!capsule)
        return NULL;
    signal->recipe = recipe;
    memcpy(&signal->source, numbers, source_size(recipe) * sizeof *numbers);
    Absence absence = leave_python(NULL);
    if (return_to_python(&absence, loops->begin(signal)))
        result = Py_BuildValue("Oddd", capsule, signal->omega_end / signal->to_omega,
                               f_top(signal, recipe->highest), signal->last);
    Py_DecRef(capsule);
    return result;
}

static PyObject *top(PyObject *self, PyObject *args)
{
    Signal *signal;
    int m;
    if (!PyArg_ParseTuple(args, "O&i", as_signal, &signal, &m)
        || !require(m >= 1 && m <= MAX_M, "there is no such harmonic"))
        return NULL;
    return PyFloat_FromDouble(f_top(signal, m));
}

static PyObject *time_at(PyObject *self, PyObject *args)
{
    Signal *signal;
    double f, time;
    if (!PyArg_ParseTuple(args, "O&d", as_signal, &signal, &f))
        return NULL;
    Absence absence = leave_python(NULL);
    const Status status = loops->time_at(signal, f, &time);
    return return_to_python(&absence, status) ? PyFloat_FromDouble(time) : NULL;
}

static PyObject *fill_strain(PyObject *self, PyObject *args)
{
    Signal *signal;
    Times times;
    Py_buffer plus, cross;
    Py_ssize_t before;
    int mode;
    if (!PyArg_ParseTuple(args, "O&(ndd)iw*w*", as_signal, &signal, &before, &times.step,
                          &times.fade, &mode, &plus, &cross))
        return NULL;
    times.count = plus.len / sizeof(double), times.before = before;
    bool success = require(plus.len == cross.len && mode >= POLARIZATIONS
                               && mode < signal->recipe->mode_count && can_hold(signal, &times),
                           "the outputs do not fit the signal");
    if (success) {
        Absence absence = leave_python(NULL);
        success = return_to_python(
            &absence, loops->fill_strain(signal, mode, &times, &absence.watch, plus.buf, cross.buf));
    }
    PyBuffer_Release(&plus);
    PyBuffer_Release(&cross);
    return none_unless_failed(success);
}

static PyObject *fill_frequency(PyObject *self, PyObject *args)
{
    Signal *signal;
    Times times;
    Py_buffer f;
    Py_ssize_t before;
    if (!PyArg_ParseTuple(args, "O&(ndd)w*", as_signal, &signal, &before, &times.step, &times.fade, &f))
        return NULL;
    times.count = f.len / sizeof(double), times.before = before;
    bool success = require(can_hold(signal, &times), "the outputs do not fit the signal");
    if (success) {
        Absence absence = leave_python(NULL);
        success = return_to_python(&absence, loops->fill_frequency(signal, &times, &absence.watch, f.buf));
    }
    PyBuffer_Release(&f);
    return none_unless_failed(success);
}

/* ---- Spectra ---- */

/* Narrow a band to the positive frequencies that are given in it. Returns whether they are all
   finite and not negative. */
static bool narrow_band(Frequencies *frequencies)
{
    const double *f = frequencies->given, *end = f + frequencies->count;
    double lowest = INFINITY, highest = 0;
    for (; f < end && *f >= 0 && *f < INFINITY; f++) {
        if (*f > 0 && *f >= frequencies->low && *f <= frequencies->high) {
            lowest = *f < lowest ? *f : lowest;
            highest = *f > highest ? *f : highest;
        }
    }
    frequencies->low = lowest, frequencies->high = highest;
    return f == end;
}

static PyObject *extent(PyObject *self, PyObject *args)
{
    Frequencies f;
    Py_buffer given;
    if (!PyArg_ParseTuple(args, "y*dd", &given, &f.low, &f.high))
        return NULL;
    f.given = given.buf, f.count = given.len / sizeof(double);
    if (!narrow_band(&f))
        f.low = f.high = NAN;
    PyBuffer_Release(&given);
    return Py_BuildValue("dd", f.low, f.high);
}

static PyObject *fill_spectrum(Signal *signal, Frequencies *frequencies, Py_buffer *plus,
                               Py_buffer *cross)
{
    const size_t size = frequencies->count * sizeof(double[2]);
    bool success = require((size_t)plus->len == size && (size_t)cross->len == size,
                           "the outputs do not fit the frequencies");
    if (success && size) {
        Absence absence = leave_python(NULL);
        success = return_to_python(
            &absence, loops->fill_spectrum(signal, frequencies, &absence.watch, plus->buf, cross->buf));
    }
    PyBuffer_Release(plus);
    PyBuffer_Release(cross);
    return none_unless_failed(success);
}

static PyObject *fill_grid(PyObject *self, PyObject *args)
{
    Signal *signal;
    Frequencies f = {0};
    Py_buffer plus, cross;
    if (!PyArg_ParseTuple(args, "O&ddw*w*", as_signal, &signal, &f.first, &f.step, &plus, &cross))
        return NULL;
    f.count = plus.len / sizeof(double[2]);
    f.low = f.first * f.step, f.high = (f.first + f.count - 1) * f.step;
    return fill_spectrum(signal, &f, &plus, &cross);
}

static PyObject *fill_sequence(PyObject *self, PyObject *args)
{
    Signal *signal;
    Frequencies f = {0};
    Py_buffer given, plus, cross;
    if (!PyArg_ParseTuple(args, "O&y*ddw*w*", as_signal, &signal, &given, &f.low, &f.high, &plus, &cross))
        return NULL;
    f.given = given.buf, f.count = given.len / sizeof(double);
    PyObject *result = fill_spectrum(signal, &f, &plus, &cross);
    PyBuffer_Release(&given);
    return result;
}

static Status fill_row(const Recipe *recipe, const double *source, const Frequencies *f, Watch *watch,
                       double *plus, double *cross, bool *empty)
{
    Signal signal = {.recipe = recipe};
    memcpy(&signal.source, source, source_size(recipe) * sizeof *source);
    Status status = loops->begin(&signal);
    if (status == DONE)
        status = loops->fill_spectrum(&signal, f, watch, plus, cross);
    release(&signal.arena);
    *empty = status == NOTHING_IN_BAND;
    return status == DONE || *empty ? keep_watch(watch, BINARY_WORK) : status;
}

static PyObject *fill_rows(PyObject *self, PyObject *args)
{
    enum { BINARIES, ROWS, GIVEN, PLUS, CROSS, EMPTY, BUFFERS };
    Recipe *recipe;
    Frequencies f = {0};
    Py_buffer b[BUFFERS];
    PyObject *check;
    if (!PyArg_ParseTuple(args, "O&y*y*y*w*w*w*O", as_recipe, &recipe, &b[BINARIES], &b[ROWS],
                          &b[GIVEN], &b[PLUS], &b[CROSS], &b[EMPTY], &check))
        return NULL;
    f.given = b[GIVEN].buf, f.count = b[GIVEN].len / sizeof(double);
    const size_t *rows = b[ROWS].buf, count = b[ROWS].len / sizeof *rows, total = b[EMPTY].len;
    const size_t width = 2 + source_size(recipe), size = total * f.count * sizeof(double[2]);
    bool success = (size_t)b[BINARIES].len == count * width * sizeof(double)
                && (size_t)b[PLUS].len == size && (size_t)b[CROSS].len == size;
    for (size_t k = 0; k < count; k++)
        success &= rows[k] < total;
    if (require(success, "the outputs do not fit the binaries")) {
        const double *row = b[BINARIES].buf;
        double *plus = b[PLUS].buf, *cross = b[CROSS].buf;
        Absence absence = leave_python(check);
        Status status = DONE;
        for (size_t k = 0; k < count && status == DONE; k++, row += width) {
            if (k == 0 || memcmp(row, row - width, sizeof(double[2]))) {
                f.low = row[0], f.high = row[1];
                narrow_band(&f);
            }
            status = fill_row(recipe, row + 2, &f, &absence.watch,
                              plus + 2 * f.count * rows[k], cross + 2 * f.count * rows[k],
                              (bool *)b[EMPTY].buf + rows[k]);
        }
        success = return_to_python(&absence, status);
    }
    for (int k = 0; k < BUFFERS; k++)
        PyBuffer_Release(&b[k]);
    return none_unless_failed(success);
}

/* ---- Instruction sets ---- */

static void offer(const Loops *set)
{
    set->initialise();
    available[available_count++] = set;
}

/* Widest first. */
static void find_instruction_sets(void)
{
    available_count = 0;
#ifdef __x86_64__
#define HAS __builtin_cpu_supports
    if (HAS("avx512f") && HAS("avx512dq") && HAS("avx512vl") && HAS("fma"))
        offer(&loops_avx512);
    if (HAS("avx2") && HAS("fma"))
        offer(&loops_avx2);
    if (HAS("sse4.2"))
        offer(&loops_sse4);
#endif
    offer(&loops_baseline);
    loops = available[0];
}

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
            return none_unless_failed(true);
        }
    }
    return PyErr_Format(PyExc_ValueError, "this processor has no instruction set '%s'", name);
}

#define METHOD(name) {#name, name, METH_VARARGS, NULL}

static PyMethodDef methods[] = {
    METHOD(load),          METHOD(evaluate),       METHOD(find_end),
    METHOD(recipe),        METHOD(begin),          METHOD(top),
    METHOD(time_at),       METHOD(fill_strain),    METHOD(fill_frequency),
    METHOD(extent),        METHOD(fill_grid),      METHOD(fill_sequence),
    METHOD(fill_rows),     METHOD(instruction_sets), METHOD(use_instruction_set),
    {NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "loops", .m_size = -1,
                                 .m_methods = methods};

PyMODINIT_FUNC PyInit_loops(void)
{
    find_instruction_sets();
    return PyModule_Create(&definition);
}
