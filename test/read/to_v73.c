/* read_to_v73 IN OUT [IN OUT ...] saves MATLAB files again as v7.3, which SciPy cannot write.
   A compressed variable is saved in compressed chunks, any other in one piece. */
#include <matio.h>

static int Copy(const char *from, const char *to)
{
  mat_t *in = Mat_Open(from, MAT_ACC_RDONLY), *out = Mat_CreateVer(to, NULL, MAT_FT_MAT73);
  int    status = !in || !out;

  for (matvar_t *variable; !status && (variable = Mat_VarReadNext(in)); Mat_VarFree(variable))
    status = Mat_VarWrite(out, variable, variable->compression);
  if (in) Mat_Close(in);
  if (out) Mat_Close(out);
  return status;
}

int main(int argc, char **argv)
{
  for (int k = 1; k + 1 < argc; k += 2)
    if (Copy(argv[k], argv[k + 1])) return 1;
  return 0;
}
