/*
  Counts the unknowns that tie the parts together. Each part leaves a dense block of that order to the first rank, for which all others wait
  in every solve. The sizes below are in entries that a solve reads.
*/
#include "pencil/cut.h"
#include "pencil/private.h"

#define LEAST_FILL   3.0   /* entries of the factors for each of J */
#define LATENCY      30000 /* of the messages of one Arnoldi step */
#define SERIAL_SHARE 0.5   /* of a part's own work: the most that it may wait */
#define IMBALANCE    1.3   /* of the largest part against the mean */

typedef struct {
  PetscMPIInt parts;
  PetscInt   *start;     /* of each part */
  Vec         ties;      /* positive for an unknown on the cut */
  double      budget;    /* for the sum of the squares of their numbers */
  PetscInt    diagonals; /* local rows with a diagonal entry */
  PetscBool   hopeless;
} Cut;

static PetscErrorCode SetParts(Mat J, Cut *cut)
{
  const PetscInt *ranges;
  PetscInt        order;
  PetscMPIInt     size;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_size(PetscObjectComm((PetscObject)J), &size));
  PetscCall(MatGetSize(J, &order, NULL));
  PetscCall(MatGetOwnershipRanges(J, &ranges));
  PetscCall(PetscMalloc1(cut->parts + 1, &cut->start));
  for (PetscMPIInt p = 0; p <= cut->parts; p++) {
    cut->start[p] = cut->parts == size ? ranges[p] : p * (order / cut->parts) + PetscMin(p, order % cut->parts);
    if (p && (double)(cut->start[p] - cut->start[p - 1]) * cut->parts > IMBALANCE * (double)order)
      cut->hopeless = PETSC_TRUE;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode MarkRow(Mat A, PetscInt row, PetscMPIInt part, Cut *cut, bool *tied, bool *diagonal)
{
  const PetscInt *column;
  PetscInt        count;

  PetscFunctionBeginHot;
  PetscCall(MatGetRow(A, row, &count, &column, NULL));
  for (PetscInt k = 0; k < count; k++) {
    *diagonal |= column[k] == row;
    if (column[k] >= cut->start[part] && column[k] < cut->start[part + 1]) continue;
    *tied = true;
    PetscCall(VecSetValue(cut->ties, column[k], 1, ADD_VALUES));
  }
  PetscCall(MatRestoreRow(A, row, &count, &column, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Most orders of the rows have no narrow cut, and show it within a few rows. */
static PetscErrorCode MarkRows(Mat J, Mat L, Cut *cut)
{
  PetscInt    first, end;
  PetscMPIInt part = 0;
  double      rows = 0;

  PetscFunctionBegin;
  PetscCall(MatGetOwnershipRange(J, &first, &end));
  for (PetscInt i = first; i < end && !cut->hopeless; i++) {
    bool tied = false, diagonal = !L;

    while (i >= cut->start[part + 1]) part++;
    PetscCall(MarkRow(J, i, part, cut, &tied, &diagonal));
    if (L) PetscCall(MarkRow(L, i, part, cut, &tied, &diagonal));
    if (tied) PetscCall(VecSetValue(cut->ties, i, 1, ADD_VALUES));
    rows += tied;
    cut->diagonals += diagonal;
    if (rows * rows > 2 * cut->budget) cut->hopeless = PETSC_TRUE;
  }
  PetscCall(VecAssemblyBegin(cut->ties));
  PetscCall(VecAssemblyEnd(cut->ties));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Judge(const Cut *cut, PetscBool *narrow)
{
  const PetscScalar *tied;
  PetscInt           first, end;
  double            *sum, squares = 0; /* the ties of each part, the diagonal entries, and the ranks without hope */

  PetscFunctionBegin;
  PetscCall(PetscCalloc1(cut->parts + 2, &sum));
  PetscCall(VecGetOwnershipRange(cut->ties, &first, &end));
  PetscCall(VecGetArrayRead(cut->ties, &tied));
  for (PetscMPIInt p = 0; p < cut->parts; p++)
    for (PetscInt i = PetscMax(first, cut->start[p]); i < PetscMin(end, cut->start[p + 1]); i++)
      sum[p] += tied[i - first] != 0;
  PetscCall(VecRestoreArrayRead(cut->ties, &tied));
  sum[cut->parts]     = (double)cut->diagonals;
  sum[cut->parts + 1] = cut->hopeless;
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, sum, cut->parts + 2, MPI_DOUBLE, MPI_SUM, PetscObjectComm((PetscObject)cut->ties)));
  for (PetscMPIInt p = 0; p < cut->parts; p++) squares += sum[p] * sum[p];
  *narrow = sum[cut->parts + 1] == 0 && squares <= cut->budget &&
                    sum[cut->parts] >= LEAST_DIAGONAL * (double)cut->start[cut->parts]
                ? PETSC_TRUE
                : PETSC_FALSE;
  PetscCall(PetscFree(sum));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CutIsNarrow(Mat J, Mat L, PetscMPIInt parts, PetscBool *narrow)
{
  Cut       cut = {.parts = parts};
  MatInfo   info;
  PetscBool rows_of_J, rows_of_L;

  PetscFunctionBegin;
  *narrow = PETSC_FALSE;
  PetscCall(PetscObjectTypeCompareAny((PetscObject)J, &rows_of_J, MATMPIAIJ, MATMPIBAIJ, ""));
  PetscCall(PetscObjectTypeCompareAny((PetscObject)(L ? L : J), &rows_of_L, MATMPIAIJ, MATMPIBAIJ, ""));
  if (parts < 2 || !rows_of_J || !rows_of_L) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(MatGetInfo(J, MAT_GLOBAL_SUM, &info));
  cut.budget = (SERIAL_SHARE * LEAST_FILL * info.nz_used / parts - LATENCY) / 2; /* the blocks fill in too */
  if (cut.budget < 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(SetParts(J, &cut));
  PetscCall(MatCreateVecs(J, NULL, &cut.ties));
  PetscCall(VecSet(cut.ties, 0));
  PetscCall(MarkRows(J, L, &cut));
  PetscCall(Judge(&cut, narrow));
  PetscCall(VecDestroy(&cut.ties));
  PetscCall(PetscFree(cut.start));
  PetscFunctionReturn(PETSC_SUCCESS);
}
