#!/usr/bin/env bash
# Builds the committed main from its git URL, as a program and through FetchContent, and uses it
# with the source gone. It builds everything anew, so it runs on demand and not with the tests.
source "$(dirname -- "$0")/use.sh"

git clone "file://$source_tree" "$scratch/clone"
"$scratch/clone/run" --version
cmake --install "$scratch/clone/build" --prefix "$scratch/installed" >/dev/null
rm -rf "$scratch/clone"
use_program "$scratch/installed"
use_library "$scratch/installed/share/nullcone/examples/stream_worldtube" \
  -DNULLCONE_REPOSITORY="file://$source_tree"
