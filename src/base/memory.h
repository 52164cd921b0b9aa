/* How much memory a rank can count on. In a header, since the library and the readers of the program both ask. */
#ifndef MOEBIUS_MEMORY_H
#define MOEBIUS_MEMORY_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>
#include "base/compat.h"

/* The least limit that the file of this name sets in a control group or above it. The word "max" is none. */
static inline double ControlGroupLimit(const char *root, char group[], const char *name)
{
  double least = INFINITY;

  for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
    char path[2 * PETSC_MAX_PATH_LEN], text[32];

    *end = '\0';
    (void)snprintf(path, sizeof(path), "%s%s/%s", root, group, name);
    FILE *file = fopen(path, "r");

    if (!file) continue;
    if (fgets(text, sizeof(text), file) && strtod(text, NULL) > 0) least = fmin(least, strtod(text, NULL));
    (void)fclose(file);
  }
  return least;
}

/* The limit of a container or a batch job, by the list of a process's control groups, of version 1 or 2, and the root of their files. */
static inline double JobMemory(const char *list, const char *root)
{
  FILE  *file  = fopen(list, "r");
  double least = INFINITY;
  char   line[PETSC_MAX_PATH_LEN], below[PETSC_MAX_PATH_LEN / 2];

  if (!file) return least;
  (void)snprintf(below, sizeof(below), "%s/memory", root);
  while (fgets(line, sizeof(line), file)) {
    char *first = strstr(line, ":memory:");

    line[strcspn(line, "\n")] = '\0';
    if (first) least = fmin(least, ControlGroupLimit(below, first + strlen(":memory:"), "memory.limit_in_bytes"));
    else if (!strncmp(line, "0::", 3)) least = fmin(least, ControlGroupLimit(root, line + 3, "memory.max"));
  }
  (void)fclose(file);
  return least;
}

/* Collective. This rank's share of its node, or of the job's part of the node, within "ulimit -v". */
static inline PetscErrorCode RankMemory(MPI_Comm comm, double *bytes)
{
  const long    pages    = sysconf(_SC_PHYS_PAGES);
  const double  physical = pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : INFINITY;
  MPI_Comm      node;
  PetscMPIInt   sharing;
  struct rlimit limit;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node));
  PetscCallMPI(MPI_Comm_size(node, &sharing));
  PetscCallMPI(MPI_Comm_free(&node));
  *bytes = fmin(physical, JobMemory("/proc/self/cgroup", "/sys/fs/cgroup")) / sharing;
  if (!getrlimit(RLIMIT_AS, &limit) && limit.rlim_cur != RLIM_INFINITY) *bytes = fmin(*bytes, (double)limit.rlim_cur);
  PetscFunctionReturn(PETSC_SUCCESS);
}

#endif
