/* Shares a range of items among threads.
 *
 * A helper that runs out of work looks for more for a moment, and then ends. So a loop of calls does
 * not pay for starting threads, and no idle pool is there for a fork to break. */
#include <fenv.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdint.h>
#include <time.h>

#include "entries.h"
#include "host.h"
#include "pages.h"

/* In nanoseconds: how long a helper looks for work, the least work worth sharing or a new thread, and that of a chunk. */
#define LINGER 3e5
#define MOST_LINGER 5e6
#define WORTH_SHARING 4e4
#define WORTH_A_THREAD 3e5
#define LEAST_CHUNK 8e3
#define MOST_CHUNK 1e6

typedef void task(void *context, int first, int last, outcome *);

typedef struct {
    host as_host;
    host *caller;
    pthread_t owner;
    fenv_t environment;
    task *run;
    void *context;
    int64_t count, chunk;
    _Atomic int64_t taken;
    atomic_int aboard, failed, abandoned;
    outcome result;
} job;

/* One job at a time is on offer, with so many seats. idle counts the helpers that look for one. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static job *_Atomic on_offer;
static atomic_int seats;
static atomic_int idle;

/* When the last job ended that could be shared. */
static _Atomic double last_end;

static double now(void)
{
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    return 1e9 * clock.tv_sec + clock.tv_nsec;
}

/* Helpers report their steps, but only the caller's own thread can learn of a signal. */
static int must_stop(host *self, const refinement_step *step)
{
    job *j = (job *)self;
    if (!j->abandoned && j->caller && (step || pthread_equal(j->owner, pthread_self())) && j->caller->must_stop(j->caller, step))
        j->abandoned = 1;
    return j->abandoned;
}

/* The first error in order counts, and else the worst warning. */
static void merge(job *j, outcome found)
{
    pthread_mutex_lock(&lock);
    outcome *kept = &j->result;
    found.worst_error = kept->worst_error = found.worst_error > kept->worst_error ? found.worst_error : kept->worst_error;
    if (kept->status > PF_OUT_OF_RANGE ? found.status > PF_OUT_OF_RANGE && found.first_bad < kept->first_bad : found.status)
        *kept = found;
    j->failed = kept->status > PF_OUT_OF_RANGE;
    pthread_mutex_unlock(&lock);
}

/* False if no chunk was left. */
static int run_chunk(job *j)
{
    int64_t done = j->failed || j->abandoned ? j->count : atomic_fetch_add(&j->taken, j->chunk);
    if (done >= j->count)
        return 0;
    outcome found;
    j->run(j->context, done + 1, done + j->chunk < j->count ? done + j->chunk : j->count, &found);
    if (found.status || found.worst_error)
        merge(j, found);
    return 1;
}

static void *help(void *unused)
{
    for (double until = now() + LINGER;;) {
        while (!seats && now() < until)
            sched_yield();
        pthread_mutex_lock(&lock);
        job *j = seats ? on_offer : NULL;
        int leaves = !j && now() >= until;
        if (j) {
            seats--;
            j->aboard++;
        }
        idle -= j || leaves;
        pthread_mutex_unlock(&lock);
        if (leaves)
            return unused;
        if (!j)
            continue;

        /* A helper computes in the floating-point mode of the job. */
        fesetenv(&j->environment);
        double began = now();
        *pfaffian_interface_host() = &j->as_host;
        while (run_chunk(j)) {}
        pthread_mutex_lock(&lock);
        idle++;
        pthread_mutex_unlock(&lock);
        j->aboard--;
        /* The serial work between two panels of a large matrix grows with them. */
        double pause = (now() - began) / 3;
        until = now() + (pause < LINGER ? LINGER : pause > MOST_LINGER ? MOST_LINGER : pause);
    }
}

/* False while another caller has the helpers. */
static int offer(job *j, int helpers)
{
    job *none = NULL;
    if (on_offer || !atomic_compare_exchange_strong(&on_offer, &none, j))
        return 0;
    fegetenv(&j->environment);
    pthread_mutex_lock(&lock);
    seats = helpers;
    int missing = helpers - idle;
    pthread_mutex_unlock(&lock);

    /* A thread that starts short of memory can end the process in the C library. */
    while (missing > 0 && !pfaffian_memory_to_spare(missing * ROOM_FOR_A_THREAD))
        missing /= 2;
    pthread_attr_t detached;
    if (missing <= 0 || pthread_attr_init(&detached))
        return 1;
    pthread_attr_setdetachstate(&detached, PTHREAD_CREATE_DETACHED);
    for (pthread_t thread; missing > 0 && !pthread_create(&thread, &detached, help, NULL); missing--) {
        pthread_mutex_lock(&lock);
        idle++;
        pthread_mutex_unlock(&lock);
    }
    pthread_attr_destroy(&detached);
    return 1;
}

/* In a loop of calls a helper serves many. After a pause, its start must pay for itself, which the first chunks show. */
static int is_worth_help(job *j, double guess, double began)
{
    if (began - last_end < LINGER || idle || guess > WORTH_A_THREAD)
        return 1;
    return j->taken && (now() - began) * (j->count - j->taken) > WORTH_A_THREAD * j->taken;
}

static void withdraw(job *j)
{
    pthread_mutex_lock(&lock);
    seats = 0;
    on_offer = NULL;
    pthread_mutex_unlock(&lock);
    for (double patient_after = now() + 2 * MOST_CHUNK; j->aboard; sched_yield())
        if (now() > patient_after) {
            nanosleep(&(struct timespec){0, (long)LINGER}, NULL);
            must_stop(&j->as_host, NULL);
        }
}

/* Runs items 1 .. count in chunks, each a multiple of grain. cost is a guess at the time of one item. */
void pfaffian_share(task *run, void *context, int count, int grain, double cost, int threaded, int whole, outcome *result)
{
    double total = count * cost;
    if (total < WORTH_SHARING || count <= grain) {
        run(context, 1, count, result);
        return;
    }
    int threads = threaded ? pfaffian_count_threads() : 1;
    double time = threads > 1 ? total / (16 * threads) : MOST_CHUNK;
    time = time < LEAST_CHUNK ? LEAST_CHUNK : time > MOST_CHUNK ? MOST_CHUNK : time;
    host *caller = *pfaffian_interface_host();
    job j = {.as_host = {must_stop}, .caller = whole ? NULL : caller, .owner = pthread_self(), .run = run, .context = context,
             .count = count, .chunk = grain * (1 + (int64_t)(time / cost / grain)), .result = {0, 0, 1}};
    int64_t more_chunks = (count - 1) / j.chunk;
    int helpers = threads - 1 < more_chunks ? threads - 1 : more_chunks, offered = 0;

    *pfaffian_interface_host() = &j.as_host;
    double began = now();
    do {
        offered = offered || (helpers > 0 && is_worth_help(&j, total, began) && offer(&j, helpers));
        /* Alone, short chunks only repeat their preparations. */
        if (!offered && j.taken && 4 * j.chunk * cost < MOST_CHUNK)
            j.chunk *= 4;
    } while (run_chunk(&j) && !must_stop(&j.as_host, NULL));
    if (offered)
        withdraw(&j);
    if (helpers > 0)
        last_end = now();
    *pfaffian_interface_host() = caller;
    *result = j.result;
    if (j.abandoned)
        result->status = PF_INTERRUPTED;
}

#ifndef _WIN32
static void start_afresh(void)
{
    lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    on_offer = NULL;
    seats = idle = 0;
}

__attribute__((constructor)) static void guard(void)
{
    pthread_atfork(NULL, NULL, start_afresh);
}
#endif
