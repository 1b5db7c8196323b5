/* The program that called the library, and the machine under it. */
#ifndef PFAFFIAN_HOST_H
#define PFAFFIAN_HOST_H

/* As in host.fypp. */
typedef struct {
    int n, bits;
    double error;
} refinement_step;

/* A caller that wants a say in long work. Any thread of the work may ask it whether to stop, and
 * may pass a step that it has just finished. */
typedef struct host {
    int (*must_stop)(struct host *, const refinement_step *);
} host;

/* The host of this thread's present call; none, unless a binding sets it. */
host **pfaffian_interface_host(void);

int pfaffian_must_stop(const refinement_step *);

/* As many as BLAS uses, which follows OMP_NUM_THREADS and threadpoolctl. */
int pfaffian_count_threads(void);

#endif
