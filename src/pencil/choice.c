/* Chooses a Pencil's linear solver, from the options, the pattern and the packages of this build. */
#include "pencil/ksp.h"
#include "pencil/private.h"

/* KLU is the fastest while a factorization costs no more than this many solves: beyond it, dense fronts pay. */
#define KLU_COST_LIMIT 25.0
/* Rows longer than this, on average, come from a mesh, and a large one is not worth KLU's analysis. */
#define MESH_ROW_LENGTH 12
#define SMALL_ORDER     1000

#if defined(MOEBIUS_HAVE_KLU)
#define HAVE_KLU PETSC_TRUE
#else
#define HAVE_KLU PETSC_FALSE
#endif
#if defined(MOEBIUS_HAVE_ZMUMPS)
#define HAVE_MUMPS PETSC_TRUE
#else
#define HAVE_MUMPS PETSC_FALSE
#endif

typedef struct {
  bool sparse;  /* worth KLU's analysis */
  bool aligned; /* most equations stand in the rows of their unknowns */
} Pattern;

PetscBool PencilHasSolver(SolverKind kind)
{
  return (kind != SOLVER_KLU || HAVE_KLU) && (kind != SOLVER_MUMPS || HAVE_MUMPS);
}

PetscErrorCode PencilDestroySolver(Pencil p)
{
  PetscFunctionBegin;
  if (p->solver.destroy) PetscCall(p->solver.destroy(&p->solver));
  p->solver      = (Solver){.A = &p->A};
  p->info.solver = SOLVER_AUTO;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Create(Pencil p, SolverKind kind, const PencilOptions *options)
{
  MPI_Comm comm = p->info.comm;

  PetscFunctionBegin;
  p->info.solver = kind;
  p->info.split  = kind == SOLVER_BUILTIN && options->split;
#if defined(MOEBIUS_HAVE_KLU)
  if (kind == SOLVER_KLU) PetscCall(SolverCreate_Gathered(comm, &p->A, SolverCreate_KLU, &p->solver));
#endif
#if defined(MOEBIUS_HAVE_ZMUMPS)
  if (kind == SOLVER_MUMPS) PetscCall(SolverCreate_MUMPS(comm, &p->A, options, &p->solver));
#endif
  if (kind == SOLVER_KSP) PetscCall(SolverCreate_KSP(comm, &p->A, options->ksp, &p->solver));
  if (p->info.split) PetscCall(SolverCreate_Split(comm, &p->A, &p->solver));
  else if (kind == SOLVER_BUILTIN) PetscCall(SolverCreate_Gathered(comm, &p->A, SolverCreate_Builtin, &p->solver));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Survey(Pencil p, Pattern *pattern)
{
  const SparseRows *A       = &p->A;
  double            count[] = {(double)A->start[A->rows], 0}; /* entries, and those on the diagonal */

  PetscFunctionBegin;
  for (PetscInt i = 0; i < A->rows; i++)
    for (PetscInt e = A->start[i]; e < A->start[i + 1]; e++) count[1] += A->column[e] == A->first_row + i;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, count, 2, MPI_DOUBLE, MPI_SUM, p->info.comm));
  pattern->sparse  = A->order <= SMALL_ORDER || count[0] <= MESH_ROW_LENGTH * (double)A->order;
  pattern->aligned = count[1] >= LEAST_DIAGONAL * (double)A->order;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* For large factors: the builtin LU solves three times as fast as MUMPS, but on one rank, and it matches no rows to columns. */
static PetscErrorCode ChooseForFill(Pencil p, const PencilOptions *options, Pattern pattern, SolverKind *kind)
{
  PetscBool   for_mumps = PETSC_FALSE;
  PetscMPIInt size;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_size(p->info.comm, &size));
  if (options->ksp) PetscCall(KSPHasOptions(options->ksp, "mat_mumps_", &for_mumps));
  if (HAVE_MUMPS && (size > 1 || options->distributed || for_mumps || !pattern.aligned)) *kind = SOLVER_MUMPS;
  else *kind = HAVE_KLU && !pattern.aligned ? SOLVER_KLU : SOLVER_BUILTIN;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PencilCreateSolver(Pencil p, const PencilOptions *options)
{
  SolverKind kind = options->solver == SOLVER_AUTO && options->split ? SOLVER_BUILTIN : options->solver;
  Pattern    pattern;

  PetscFunctionBegin;
  if (kind == SOLVER_AUTO) {
    PetscCall(Survey(p, &pattern));
    if (HAVE_KLU && pattern.sparse && !(options->distributed && HAVE_MUMPS)) {
      PetscCall(Create(p, SOLVER_KLU, options));
      if (p->solver.cost.factor <= KLU_COST_LIMIT * p->solver.cost.solve) PetscFunctionReturn(PETSC_SUCCESS);
      PetscCall(PencilDestroySolver(p));
    }
    if (options->low_fill_only) PetscFunctionReturn(PETSC_SUCCESS);
    PetscCall(ChooseForFill(p, options, pattern, &kind));
  }
  PetscCall(Create(p, kind, options));
  PetscFunctionReturn(PETSC_SUCCESS);
}
