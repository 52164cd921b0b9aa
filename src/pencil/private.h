/* What the files of this folder share: the stored rows, and the interface of a linear solver. */
#ifndef MOEBIUS_PENCIL_PRIVATE_H
#define MOEBIUS_PENCIL_PRIVATE_H

#include <petscsf.h>
#include "lu/lu.h"
#include "pencil/pencil.h"

/* The symbolic analysis sees the values at this shift, which no model is likely to have as an eigenvalue. */
#define TYPICAL_SHIFT ComplexMake(0.8317, 0.5713)
/* The builtin LU looks for its pivots near the diagonal, so by default it wants this share of the rows to have an entry there. */
#define LEAST_DIAGONAL 0.6

/* Column c of a block of vectors; a rank without rows may have no block. */
static inline Complex *BlockColumn(Complex x[], PetscInt length, PetscInt c)
{
  return x ? x + (size_t)c * (size_t)length : NULL;
}

typedef struct {
  double factor, solve, bytes; /* as in PencilInfo */
} SolverCost;

SolverCost SolverCostOfLU(LUCost cost);

/*
  A solver keeps the address of A, whose values change between factorizations and whose pattern does not.
  "fresh" asks for a new pivot order, where a solver would reuse the last.
*/
typedef struct Solver_ Solver;
struct Solver_ {
  PetscErrorCode (*factor)(Solver *solver, PetscBool fresh, PetscBool *singular);
  PetscErrorCode (*solve)(Solver *solver, PetscBool transpose, PetscInt k, Complex x[]);
  PetscErrorCode (*destroy)(Solver *solver);
  const SparseRows *A;
  SolverCost        cost;
  PetscBool         stale_pivots; /* the last factorization reused a pivot order */
  PetscInt          retries;
  void             *data;
};

/* Each does its symbolic analysis. The first two are sequential. */
typedef PetscErrorCode SequentialSolverCreate(const SparseRows *A, Solver *solver);
SequentialSolverCreate SolverCreate_KLU, SolverCreate_Builtin;
PetscErrorCode SolverCreate_MUMPS(MPI_Comm comm, const SparseRows *A, const PencilOptions *options, Solver *solver);
PetscErrorCode SolverCreate_Split(MPI_Comm comm, const SparseRows *A, Solver *solver);
PetscErrorCode SolverCreate_KSP(MPI_Comm comm, const SparseRows *A, KSP ksp, Solver *solver);
/* A sequential solver that runs on the first rank of comm. */
PetscErrorCode SolverCreate_Gathered(MPI_Comm comm, const SparseRows *A, SequentialSolverCreate *create,
                                     Solver *solver);

/* Moves blocks of distributed complex vectors to the first rank and back. On one rank it moves nothing. */
typedef struct {
  MPI_Comm     comm;
  PetscMPIInt  rank, size, *count, *offset;
  MPI_Datatype type;
  PetscInt     local, total, capacity;
  Complex     *buffer;
} Funnel;

PetscErrorCode FunnelCreate(MPI_Comm comm, PetscInt local, Funnel *funnel);
PetscErrorCode FunnelDestroy(Funnel *funnel);
PetscErrorCode FunnelGather(Funnel *funnel, PetscInt k, Complex x[], Complex *whole[]);
PetscErrorCode FunnelScatter(Funnel *funnel, PetscInt k, Complex x[]);

struct Pencil_ {
  PencilInfo info;

  SparseRows   A;                /* J - sL, on the union of the two patterns */
  PetscScalar *j, *l;            /* J and L on that pattern */
  double      *j_norm, *l_norm;  /* the 1-norms of their rows */
  double      *row_scale;        /* our row is the user's times this */
  PetscBool   *boundary;         /* for each row */
  PetscInt    *state_row;        /* for each state */
  PetscInt    *l_start, *l_slot; /* the nonzero entries of L alone, by states */
  PetscScalar *l_value;

  PetscInt    *slot; /* for each entry, its column's place among the local unknowns followed by the ghosts */
  PetscInt     ghosts;
  PetscSF      halo; /* NULL on one rank */
  MPI_Datatype type;
  Complex     *wide, *work, *saved;

  Solver    solver;
  Complex   shift;
  PetscBool factored, pivots_checked;
};

/* r -= (J - sL) z and w = L z in twice the precision, for z with its ghosts. */
void SubtractPrecise(Pencil pencil, Complex s, const Complex z[], Complex r[]);
void MassPrecise(Pencil pencil, const Complex z[], Complex w[]);

PetscErrorCode PencilImport(Pencil pencil, Mat J, Mat L, PetscBool drop_boundary);
PetscErrorCode PencilCreateSolver(Pencil pencil, const PencilOptions *options);
PetscErrorCode PencilDestroySolver(Pencil pencil);
PetscErrorCode PencilCreateHalo(Pencil pencil);
PetscErrorCode PencilMaxNorm(Pencil pencil, const Complex x[], double *norm);

#endif
