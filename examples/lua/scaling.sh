#!/usr/bin/env bash
# Measures learning from real Lua: as separate files, then as one file of growing length.
# Needs Debian's lua-penlight, luarocks and time. Usage: scaling.sh PATH-TO-mal-compile
set -euo pipefail
compiler=$1 grammar=$(dirname "$0")/lua.mal
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

measure() {
  local bytes
  bytes=$(find "$2" -type f -exec cat {} + | wc -c)
  /usr/bin/time -f "$1: $bytes bytes, %U s user, %S s system, %M KB" \
    "$compiler" check "$grammar" --corpus "$2" --deny-guesses >/dev/null
}

mkdir "$work/files"
dpkg -L lua-penlight luarocks | grep '\.lua$' | xargs realpath | sort -u | xargs cp --parents -t "$work/files"
measure "separate files" "$work/files"

find "$work/files" -type f | sort | while read -r file; do
  printf 'do '; cat "$file"; printf '\nend\n'
done >"$work/joined.lua"
for copies in 1 2 4 8; do
  for ((copy = 0; copy < copies; copy++)); do cat "$work/joined.lua"; done >"$work/long.lua"
  measure "one file, x$copies" "$work/long.lua"
done
