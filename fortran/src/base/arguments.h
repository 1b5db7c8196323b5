/* The types of arguments.f90, which describes their fields. */
#ifndef PFAFFIAN_ARGUMENTS_H
#define PFAFFIAN_ARGUMENTS_H

typedef struct {
    int n, count, summands, layout, nan_passes;
    double rtol, atol;
} dense_input;

typedef struct {
    int n, entries, summands, first, layout;
    double rtol, atol;
} sparse_input;

typedef struct {
    int widest_band;
    double memory, work;
} sparse_limits;

enum { AS_VALUE, AS_LOGARITHM, AS_DECIMAL };

typedef struct {
    int method, form;
    double accuracy;
} request;

typedef struct {
    double worst_error;
    int status, first_bad;
} outcome;

#endif
