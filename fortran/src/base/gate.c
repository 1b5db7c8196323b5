/* Every call of BLAS passes this gate, because OpenBLAS cannot cope with three things while a call
 * runs: a second caller whose buffer does not fit, which ends the process; a fork, which stops its
 * threads and hangs the call; and the end of the process, which frees its buffers. */
#include "pages.h"

#ifdef _WIN32
void pfaffian_enter_blas(void) {}
void pfaffian_leave_blas(void) {}
int pfaffian_room_for_blas(void) { return 1; }
#else
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int callers, closers;
static int ending, was_used;
static pthread_t ender;

static int must_wait(void)
{
    if (ending && pthread_equal(ender, pthread_self()))
        return 0;
    return closers || (callers && !pfaffian_memory_to_spare(ROOM_FOR_A_THREAD));
}

void pfaffian_enter_blas(void)
{
    pthread_mutex_lock(&lock);
    while (must_wait())
        pthread_cond_wait(&changed, &lock);
    callers++;
    pthread_mutex_unlock(&lock);
}

void pfaffian_leave_blas(void)
{
    pthread_mutex_lock(&lock);
    was_used = 1;
    if (--callers == 0)
        pthread_cond_broadcast(&changed);
    pthread_mutex_unlock(&lock);
}

/* OpenBLAS claims a buffer at its first call and a little at each one, and ends the process if it cannot. */
int pfaffian_room_for_blas(void)
{
    pthread_mutex_lock(&lock);
    int megabytes = was_used ? 2 : ROOM_FOR_A_THREAD;
    pthread_mutex_unlock(&lock);
    return pfaffian_memory_to_spare(megabytes);
}

/* Returns with the lock held. */
static void close_gate(void)
{
    pthread_mutex_lock(&lock);
    closers++;
    while (callers)
        pthread_cond_wait(&changed, &lock);
}

static void open_in_parent(void)
{
    closers--;
    pthread_cond_broadcast(&changed);
    pthread_mutex_unlock(&lock);
}

/* The threads that were waiting do not exist here. */
static void open_in_child(void)
{
    closers = 0;
    changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    pthread_mutex_unlock(&lock);
}

static void close_for_good(void)
{
    close_gate();
    ending = 1;
    ender = pthread_self();
    pthread_mutex_unlock(&lock);
}

/* Handlers run latest first, so these precede OpenBLAS's. */
__attribute__((constructor)) static void guard(void)
{
    pthread_atfork(close_gate, open_in_parent, open_in_child);
    atexit(close_for_good);
}
#endif
