/* From a variable that matio has read to names. */
#ifndef MOEBIUS_READ_MATLAB_NAMES_H
#define MOEBIUS_READ_MATLAB_NAMES_H

#include "names.h"
#include <matio.h>

bool PutMatlabNames(matvar_t *variable, Names *names);

#endif
