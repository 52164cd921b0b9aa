/* read_to_v73 [-plain] IN OUT [[-plain] IN OUT ...] saves MATLAB files again as v7.3, which SciPy cannot write.
   The datasets are in compressed chunks, or with -plain in one piece. */
#include <matio.h>
#include <string.h>

static int Copy(const char *from, const char *to, enum matio_compression compression)
{
  mat_t *in = Mat_Open(from, MAT_ACC_RDONLY), *out = Mat_CreateVer(to, NULL, MAT_FT_MAT73);
  int    status = !in || !out;

  for (matvar_t *variable; !status && (variable = Mat_VarReadNext(in)); Mat_VarFree(variable))
    status = Mat_VarWrite(out, variable, compression);
  if (in) Mat_Close(in);
  if (out) Mat_Close(out);
  return status;
}

int main(int argc, char **argv)
{
  for (int k = 1; k + 1 < argc; k += 2) {
    const int plain = !strcmp(argv[k], "-plain");

    k += plain;
    if (k + 1 == argc || Copy(argv[k], argv[k + 1], plain ? MAT_COMPRESSION_NONE : MAT_COMPRESSION_ZLIB)) return 1;
  }
  return 0;
}
