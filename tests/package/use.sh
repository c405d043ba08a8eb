# Sourced by the scripts beside it: a scratch folder, and what each installation must be able to do.
set -euo pipefail

source_tree=$(cd -- "$(dirname -- "${BASH_SOURCE[0]}")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
work="$scratch/l'été à Paris"
mkdir "$work"
cd "$work"
export NULLCONE_CACHE=$work/cache

use_program() {
  local nullcone=$1/bin/nullcone
  "$nullcone" check --scheme spectral
  "$nullcone" verify linearized --level quick --no-proofs -o report
  "$nullcone" sample teukolsky -o CceR0020.h5
  "$nullcone" extract CceR0020.h5 -o wave.h5
  "$nullcone" verify manufactured --level quick --no-proofs --scheme spectral -o report \
    --equations "$1/share/nullcone/examples/scalar_field.cone"
  test -s wave.h5
  compgen -G 'cache/*.so'
}

# Builds and runs the example in the folder $1. Further arguments go to CMake.
use_library() {
  cmake -S "$1" -B "$scratch/example" -G Ninja "${@:2}"
  cmake --build "$scratch/example"
  "$scratch/example/stream_worldtube"
}
