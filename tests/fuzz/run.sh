#!/usr/bin/env bash
# Fuzzes a reader under AddressSanitizer and UBSan: run.sh spec|worldtube SECONDS.
# It needs an ordinary build, clang and libclang-rt-dev. Inputs that fail are left in build/fuzz.
set -euo pipefail
cd -- "$(dirname -- "$0")/../.."
reader=${1:?name spec or worldtube}
seconds=${2:?give a time in seconds}
work=build/fuzz/$reader
mkdir -p "$work/corpus"

if [[ $reader == spec ]]; then
  folders=(dsl)
  extra=(-Ibuild/include/nullcone_dsl build/dsl/embedded.cpp -lfmt)
  # Short seeds run faster, so each paragraph of a shipped spec is one too.
  find dsl/specs examples -name '*.cone' -exec cp -t "$work/corpus" {} +
  awk -v RS= -v to="$work/corpus/part" '{print > (to NR); close(to NR)}' "$work"/corpus/*.cone
else
  folders=(runtime/hdf5 runtime/worldtube runtime/sphere runtime/support)
  read -r -a extra <<<"$(pkg-config --cflags --libs hdf5 zlib libdeflate)"
  extra+=(-Ibuild/include/nullcone_runtime -fopenmp tests/runtime/worldtube/fixtures.cpp)
fi

rm -f "$work"/*.cpp
for source in $(find "${folders[@]}" -name '*.cpp'); do
  echo "#include \"$source\"" >>"$work/$(dirname "$source" | tr / _).cpp"
done
clang++ -std=c++20 -O1 -gline-tables-only -fsanitize=fuzzer,address,undefined \
  -fno-sanitize-recover=all -I. "tests/fuzz/$reader.cpp" "$work"/*.cpp "${extra[@]}" -o "$work/fuzz"
"$work/fuzz" -max_total_time="$seconds" -timeout=20 -artifact_prefix="$work/" "$work/corpus"
