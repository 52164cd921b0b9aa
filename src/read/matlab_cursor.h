/* A place in a MATLAB file of v5 to v7: after a header, each variable is a type, a length in bytes, and so many bytes,
   which may be compressed. A cursor only moves forward, but it can be copied. Neither PETSc nor matio here. */
#ifndef MOEBIUS_READ_MATLAB_CURSOR_H
#define MOEBIUS_READ_MATLAB_CURSOR_H

#include "report.h"
#include <zlib.h>

enum {
  MATLAB_HEADER = 128,
  CURSOR_BLOCK  = 1 << 14
};

/* The types of the format's data elements. */
enum {
  MI_INT8       = 1,
  MI_UINT8      = 2,
  MI_INT16      = 3,
  MI_UINT16     = 4,
  MI_INT32      = 5,
  MI_UINT32     = 6,
  MI_SINGLE     = 7,
  MI_DOUBLE     = 9,
  MI_INT64      = 12,
  MI_UINT64     = 13,
  MI_COMPRESSED = 15
};

typedef struct {
  Report       *report; /* NULL until it is opened */
  int           file;
  bool          little, compressed;
  int64_t       at, end, size; /* in the file: the next byte, the end of the variable, and the end of all */
  z_stream      zlib;
  unsigned char in[CURSOR_BLOCK];
} Cursor;

/* Open report->file before its first variable, or where another cursor is. Close the cursor even if they fail. */
bool CursorOpen(Cursor *cursor, Report *report);
bool CursorCopy(Cursor *cursor, Cursor *from);
void CursorClose(Cursor *cursor);

/* Moves to the start of the next variable's bytes. Returns false after the last, and on a fault, which it reports. */
bool CursorNextVariable(Cursor *cursor);

/* These fail at the end of the variable. */
bool CursorRead(Cursor *cursor, void *bytes, size_t size);
bool CursorReadWord(Cursor *cursor, uint32_t *word);
bool CursorSkip(Cursor *cursor, int64_t size);

/* Inflates the rest of a compressed variable, which must match its checksum. */
bool CursorDrain(Cursor *cursor);

/* Reports that the variable breaks the format, and returns false. */
bool CursorMalformed(const Cursor *cursor);

/* The unsigned number that so many bytes spell in the file's byte order. */
static inline uint64_t CursorDecode(const Cursor *cursor, const unsigned char *bytes, size_t size)
{
  uint64_t number = 0;

  for (size_t k = 0; k < size; k++) number = number << 8 | bytes[cursor->little ? size - 1 - k : k];
  return number;
}

#endif
