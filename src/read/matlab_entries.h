/* From the arrays of a MATLAB matrix to its entries, a block of each array at a time. Neither PETSc nor matio here. */
#ifndef MOEBIUS_READ_MATLAB_ENTRIES_H
#define MOEBIUS_READ_MATLAB_ENTRIES_H

#include "catalog.h"
#include "sink.h"

enum {
  ARRAY_BLOCK = 1 << 12
};

/* The arrays of a matrix, in the order of a v5 file. A full one has no indices, and a real one no imaginary parts. */
typedef enum {
  ARRAY_ROWS,   /* ir: the row of each value */
  ARRAY_STARTS, /* jc: where each column's values start, and where the last one's end */
  ARRAY_REAL,
  ARRAY_IMAGINARY,
  ARRAYS
} ArrayRole;

/* Indices are doubles too, which hold them exactly. */
typedef struct {
  /* Gives the next numbers and returns their count: 0 at the end, or on a fault, which it reports. NULL if absent. */
  int (*fill)(void *context, double block[ARRAY_BLOCK]);
  void  *context;
  int    at, count;
  double block[ARRAY_BLOCK];
} Array;

/* A rectangle of a matrix. */
typedef struct {
  int64_t row, column, rows, columns;
} Tile;

/* The arrays must hold just this tile of a full matrix, column after column. */
bool PutMatlabTile(Array array[ARRAYS], const Variable *variable, Tile tile, Sink *sink);
bool PutMatlabSparse(Array array[ARRAYS], const Variable *variable, Sink *sink);

/* Reports that a variable's data does not fit its size, and returns false. */
bool MatlabMisfit(Report *report);

/* Put the matrix of the report's file, which has been listed as this variable, into a sink that knows its shape. */
bool PutMatlabV5(const Variable *variable, Sink *sink);
bool PutMatlabV73(const Variable *variable, Sink *sink);

#endif
