/* Python's calls that fill the spectra of one binary or of many. */
#pragma once

#include "arguments.h"

enum { BINARY_WORK = 1 << 14 }; /* samples that take about as long as setting up a binary */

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
        const Status status =
            loops->fill_spectrum(signal, frequencies, &absence.watch, plus->buf, cross->buf);
        if (status == NOTHING_IN_BAND)
            memset(plus->buf, 0, size), memset(cross->buf, 0, size);
        success = return_to_python(&absence, status);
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
    if (!PyArg_ParseTuple(args, "O&y*ddw*w*", as_signal, &signal, &given, &f.low, &f.high, &plus,
                          &cross))
        return NULL;
    f.given = given.buf, f.count = given.len / sizeof(double);
    PyObject *result = fill_spectrum(signal, &f, &plus, &cross);
    PyBuffer_Release(&given);
    return result;
}

static Status fill_row(const Recipe *recipe, const double *source, const Frequencies *f,
                       Watch *watch, double *plus, double *cross, bool *empty)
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
