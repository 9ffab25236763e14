/* IPASIR, the common C interface of incremental SAT solvers, as Clausal gives it.
 *
 * A literal is a variable from 1 to 2^31 - 1, or its negation. One thread at a time may use a solver.
 * After an internal failure, or after adding or assuming what is no literal, every solve gives 0.
 */
#ifndef CLAUSAL_IPASIR_H
#define CLAUSAL_IPASIR_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The name and version. */
const char *ipasir_signature(void);

/* A solver with no clauses. */
void *ipasir_init(void);
void ipasir_release(void *solver);

/* Adds a literal to the clause being built; 0 ends the clause. */
void ipasir_add(void *solver, int32_t lit_or_zero);

/* Assumes a literal for the next solve only. Its variable may be new. */
void ipasir_assume(void *solver, int32_t lit);

/* 10 if there is a model, 20 if there is none, 0 if it was stopped. It can then be called again. */
int ipasir_solve(void *solver);

/* After 10: lit if that is true in the model, and -lit if it is false. */
int32_t ipasir_val(void *solver, int32_t lit);

/* After 20: 1 if the refutation used this assumption, else 0. */
int ipasir_failed(void *solver, int32_t lit);

/* The solver calls terminate now and then, and stops if that gives anything but 0. NULL unsets it. */
void ipasir_set_terminate(void *solver, void *data, int (*terminate)(void *data));

/* The solver shows learn each learned clause of up to max_length literals, ended by 0. The array
 * lasts only for the call. NULL unsets it. */
void ipasir_set_learn(void *solver, void *data, int max_length, void (*learn)(void *data, int32_t *clause));

#ifdef __cplusplus
}
#endif

#endif
