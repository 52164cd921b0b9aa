/* Stands in for matlab_v73.c in a build without HDF5. */
#include "matlab_entries.h"

bool PutMatlabV73(const Variable *variable, Sink *sink)
{
  (void)variable;
  return Fail(sink->report, "this is a v7.3 file, and the program was built without HDF5; install it (Debian: "
                            "libhdf5-dev) and build again, or use save -v7");
}
