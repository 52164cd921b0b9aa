#!/usr/bin/env bash
# Fuzz the parsers under ASan and UBSan: fuzz.sh DIRECTORY SECONDS. It needs clang with libFuzzer, and no PETSc.
# The corpus starts from the tests' files and is kept in DIRECTORY, as is any input that fails.
set -euo pipefail
out=${1:?usage: fuzz.sh DIRECTORY SECONDS} seconds=${2:?usage: fuzz.sh DIRECTORY SECONDS}
here=$(dirname "$0")
src=$here/../../src
clang=${CLANG:-clang}
python=${MOEBIUS_PYTHON:-/usr/bin/python3}
command -v "$clang" >/dev/null || { echo "Fuzzing needs clang (Debian: clang, libclang-rt-dev)." >&2 && exit 1; }

mkdir -p "$out/corpus"
"$clang" -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -I "$src" -o "$out/fuzz" "$here/fuzz.c" \
  "$src"/read/{binary,catalog,detect,encoding,fields,input,lines,market}.c \
  "$src"/read/matlab_{absent,cursor,entries,v5,verify}.c \
  "$src"/read/{names,number,report,sink,stream,table}.c -lz -lm
"$python" -B "$here/cases.py" "$out/corpus"
nice "$out/fuzz" -max_total_time="$seconds" -max_len=4096 -timeout=20 -verbosity=0 -print_final_stats=1 \
  -artifact_prefix="$out/" "$out/corpus"
