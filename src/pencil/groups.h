/* The ranks of a communicator, split into groups that each hold the whole pencil and work on shifts of their own. */
#ifndef MOEBIUS_GROUPS_H
#define MOEBIUS_GROUPS_H

#include "pencil/pencil.h"

typedef struct {
  MPI_Comm    all, ours;
  PetscMPIInt count, index; /* how many groups there are, and which is ours */
  PetscBool   leader;       /* the first rank of its group */
  Pencil      pencil;       /* on our group */
  PetscInt    exchanges;    /* calls of GroupsExchange() */
  double      bytes;        /* what they delivered to each rank */
  double      mark;         /* our group's work until the last exchange, by operation counts, in solves */
  double      work, span;   /* the work between exchanges, summed over the groups and of the busiest one each time */
} Groups;

/* count may be PETSC_DETERMINE, and so may memory, the bytes that each rank may use. */
PetscErrorCode GroupsCreate(Mat J, Mat L, const PencilOptions *options, PetscInt count, double memory, Groups *groups);
PetscErrorCode GroupsDestroy(Groups *groups);

/* Pass the result of a group's own work. If any group failed, all ranks fail with its message, and none waits. */
PetscErrorCode GroupsAgree(const Groups *groups, PetscErrorCode ours);

/*
  Every rank gets the items of every group's leader, in the order of the groups: *total of them, in *all, which
  the caller frees with PetscFree().
*/
PetscErrorCode GroupsExchange(Groups *groups, size_t item_size, PetscInt count, const void *ours, PetscInt *total,
                              void *all);

#endif
