/* Python's call that finds the ends and some times of each of many binaries. */
#pragma once

#include "rows.h"

enum { SURVEYED_ENDS = 1 + MAX_M }; /* of the inspiral, and of each harmonic */

static Status survey_binary(Signal *signal, const double *f, size_t count, double *ends,
                            double *times)
{
    TRY(loops->begin(signal));
    ends[0] = signal->omega_end / signal->to_omega;
    for (int m = 1; m <= MAX_M; m++)
        ends[m] = f_top(signal, m);
    for (size_t k = 0; k < count; k++)
        TRY(loops->time_at(signal, f[k], &times[k]));
    return DONE;
}

static PyObject *survey(PyObject *self, PyObject *args)
{
    enum { TABLE, GIVEN, ENDS, WHEN, BUFFERS };
    Recipe *recipe;
    Py_buffer b[BUFFERS];
    if (!PyArg_ParseTuple(args, "O&y*y*w*w*", as_recipe, &recipe, &b[TABLE], &b[GIVEN], &b[ENDS],
                          &b[WHEN]))
        return NULL;
    const size_t width = source_size(recipe), rows = b[TABLE].len / (width * sizeof(double));
    const size_t count = rows ? b[GIVEN].len / (rows * sizeof(double)) : 0;
    const double *table = b[TABLE].buf, *f = b[GIVEN].buf;
    double *ends = b[ENDS].buf, *times = b[WHEN].buf;
    bool success = require((size_t)b[ENDS].len == rows * sizeof(double[SURVEYED_ENDS])
                               && b[WHEN].len == b[GIVEN].len,
                           "the outputs do not fit the binaries");
    if (success) {
        Absence absence = leave_python(NULL);
        Status status = DONE;
        for (size_t row = 0; status == DONE && row < rows; row++) {
            Signal signal = {.recipe = recipe};
            memcpy(&signal.source, table + row * width, width * sizeof *table);
            status = survey_binary(&signal, f + row * count, count, ends + row * SURVEYED_ENDS,
                                   times + row * count);
            release(&signal.arena);
        }
        success = return_to_python(&absence, status);
    }
    for (int k = 0; k < BUFFERS; k++)
        PyBuffer_Release(&b[k]);
    return none_unless_failed(success);
}
