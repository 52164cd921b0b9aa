/* Each rank counts its share of its node's memory. */
#include "capacity.h"
#include "base/memory.h"

PetscErrorCode TotalMemory(MPI_Comm comm, double *bytes)
{
  PetscFunctionBegin;
  PetscCall(RankMemory(comm, bytes));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, bytes, 1, MPI_DOUBLE, MPI_SUM, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}
