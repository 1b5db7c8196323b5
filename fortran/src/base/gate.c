/* Every call of BLAS passes this gate, because OpenBLAS cannot cope with four things while a call
 * runs: a second caller whose buffer does not fit, which ends the process; more callers than its table
 * of buffers holds, which corrupts the heap; a fork, which stops its threads and hangs the call; and
 * the end of the process, which frees its buffers. */
#include "host.h"
#include "pages.h"

#ifdef _WIN32
void pfaffian_enter_blas(void) {}
void pfaffian_leave_blas(void) {}
int pfaffian_room_for_blas(void) { return 1; }
#else
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int callers, closers, most_callers = INT_MAX;
static int ending, was_used;
static pthread_t ender;

/* A signal's handler can call exit() at any point of a thread, which must not then wait for itself. */
static _Thread_local volatile sig_atomic_t is_at_gate, is_inside;

static void take_lock(void)
{
    is_at_gate = 1;
    pthread_mutex_lock(&lock);
}

static void release_lock(void)
{
    pthread_mutex_unlock(&lock);
    is_at_gate = 0;
}

#if defined(OPENBLAS) && defined(__GLIBC__)
/* As it unloads, OpenBLAS joins its threads, which can wait for ever for the rest of a call that exit() cut short.
 * We unload just before it, when the program's own handlers have run. So in that one case the process ends here. */
static int exit_status, must_end_early;

static void note_exit(int status, void *unused)
{
    exit_status = status;
    must_end_early = is_inside && pfaffian_count_threads() > 1;
}

/* A handler from a constructor would run after the libraries have unloaded. */
static void watch_for_exit(void)
{
    static int is_watching;
    is_watching = is_watching || !on_exit(note_exit, NULL);
}

static void end_early(void)
{
    extern void _gfortran_flush_i4(int *unit) __attribute__((weak));
    if (!must_end_early)
        return;
    if (_gfortran_flush_i4)
        _gfortran_flush_i4(NULL);
    fflush(NULL);
    _exit(exit_status);
}
#else
static void watch_for_exit(void) {}
static void end_early(void) {}
#endif

static int must_wait(void)
{
    if (ending && pthread_equal(ender, pthread_self()))
        return 0;
    return closers || callers >= most_callers || (callers && !pfaffian_memory_to_spare(ROOM_FOR_A_THREAD));
}

void pfaffian_enter_blas(void)
{
    take_lock();
    while (must_wait())
        pthread_cond_wait(&changed, &lock);
    watch_for_exit();
    callers++;
    is_inside = 1;
    release_lock();
}

void pfaffian_leave_blas(void)
{
    take_lock();
    was_used = 1;
    is_inside = 0;
    callers--;
    if (callers == 0 || closers)
        pthread_cond_broadcast(&changed);
    else
        pthread_cond_signal(&changed);
    release_lock();
}

/* OpenBLAS claims a buffer at its first call and a little at each one, and ends the process if it cannot. */
int pfaffian_room_for_blas(void)
{
    take_lock();
    int megabytes = was_used ? 2 : ROOM_FOR_A_THREAD;
    release_lock();
    return pfaffian_memory_to_spare(megabytes);
}

/* Returns with the lock held. */
static void close_gate(void)
{
    take_lock();
    closers++;
    while (callers > is_inside)
        pthread_cond_wait(&changed, &lock);
}

static void open_in_parent(void)
{
    closers--;
    pthread_cond_broadcast(&changed);
    release_lock();
}

/* The threads that were waiting do not exist here. */
static void open_in_child(void)
{
    closers = 0;
    changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    release_lock();
}

/* This runs after the host's handlers, which may wait for a thread that computes, and before OpenBLAS unloads. */
__attribute__((destructor)) static void close_for_good(void)
{
    end_early();
    if (is_at_gate)
        return;
    close_gate();
    ending = 1;
    ender = pthread_self();
    release_lock();
}

/* Handlers run latest first, so these precede OpenBLAS's. */
__attribute__((constructor)) static void guard(void)
{
    pthread_atfork(close_gate, open_in_parent, open_in_child);
#ifdef OPENBLAS
    /* The table has two buffers for each thread of the largest pool, and at least 50. The pool may take half. */
    extern char *OPENBLAS(get_config)(void);
    const char *pool = strstr(OPENBLAS(get_config)(), "MAX_THREADS=");
    most_callers = pool ? atoi(strchr(pool, '=') + 1) : 25;
#endif
}
#endif
