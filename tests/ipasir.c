/* Uses the library as a C program does. .ci/run links it statically and dynamically, and runs both. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ipasir.h"

#define CHECK(claim) ((claim) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #claim), exit(1)))

static void add_pair(void *solver, int32_t a, int32_t b) {
    ipasir_add(solver, a);
    ipasir_add(solver, b);
    ipasir_add(solver, 0);
}

static void *pigeonhole(int holes) {
    void *solver = ipasir_init();
    for (int pigeon = 0; pigeon <= holes; pigeon++) {
        for (int hole = 1; hole <= holes; hole++) ipasir_add(solver, pigeon * holes + hole);
        ipasir_add(solver, 0);
        for (int other = 0; other < pigeon; other++)
            for (int hole = 1; hole <= holes; hole++)
                add_pair(solver, -(pigeon * holes + hole), -(other * holes + hole));
    }
    return solver;
}

static int stop_at_once(void *calls) { return ++*(int *)calls; }

static void count_clause(void *count, int32_t *clause) {
    int length = 0;
    while (clause[length]) length++;
    CHECK(length <= 5);
    ++*(int *)count;
}

int main(void) {
    CHECK(strncmp(ipasir_signature(), "clausal-", 8) == 0);

    void *solver = ipasir_init();
    add_pair(solver, 1, 2);
    ipasir_assume(solver, -2);
    ipasir_assume(solver, 9);
    CHECK(ipasir_solve(solver) == 10);
    CHECK(ipasir_val(solver, 1) == 1 && ipasir_val(solver, -1) == 1);
    CHECK(ipasir_val(solver, 2) == -2 && ipasir_val(solver, 9) == 9);
    ipasir_assume(solver, 9);
    ipasir_assume(solver, -1);
    ipasir_assume(solver, -2);
    CHECK(ipasir_solve(solver) == 20);
    CHECK(ipasir_failed(solver, -1) && ipasir_failed(solver, -2) && !ipasir_failed(solver, 9));
    CHECK(ipasir_solve(solver) == 10);
    ipasir_add(solver, INT32_MIN);
    CHECK(ipasir_solve(solver) == 0);
    ipasir_release(solver);

    int calls = 0, learned = 0;
    solver = pigeonhole(6);
    ipasir_set_terminate(solver, &calls, stop_at_once);
    CHECK(ipasir_solve(solver) == 0 && calls > 0);
    ipasir_set_terminate(solver, NULL, NULL);
    ipasir_set_learn(solver, &learned, 5, count_clause);
    CHECK(ipasir_solve(solver) == 20 && learned > 0);
    ipasir_release(solver);

    learned = 0;
    solver = pigeonhole(6);
    ipasir_set_learn(solver, &learned, 5, count_clause);
    ipasir_set_learn(solver, &learned, 5, NULL);
    CHECK(ipasir_solve(solver) == 20 && learned == 0);
    ipasir_release(solver);

    CHECK(ipasir_solve(NULL) == 0);
    ipasir_release(NULL);
    puts("ok");
    return 0;
}
