#!/usr/bin/env bash
# Runs the unit tests on this Node and on the current LTS. It works in a copy, since SQLite is compiled for one Node.
set -euo pipefail
lts=26
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -a "$(dirname "$0")/.." "$work/indigo"
cd "$work/indigo"

# One worker, since the interop tests run beside these.
export VITEST_MAX_WORKERS=1
npm test

# conda-forge's build where micromamba is at hand; otherwise the copy in npm's `node` package.
if command -v micromamba >/dev/null; then
  micromamba create --quiet --yes --prefix "$work/lts" --override-channels --channel conda-forge "nodejs=$lts"
else
  npm install --prefix "$work/lts" --no-audit --no-fund "node@$lts"
fi
headers=$(find "$work/lts" -path '*/include/node/node.h' -print -quit)
node_gyp="$(dirname "$(readlink -f "$(command -v npm)")")/../node_modules/node-gyp/bin/node-gyp.js"
mkdir "$work/bin"
ln -s "${headers%/include/node/node.h}/bin/node" "$work/bin/node"
export PATH="$work/bin:$PATH"
node --version | grep "^v$lts\."
CFLAGS=-O0 node "$node_gyp" rebuild --silent --release --nodedir "${headers%/include/node/node.h}" \
  --directory "$(readlink -f packages/store-sqlite/node_modules/better-sqlite3)" >/dev/null
# Files share a process. Without the cache of durations, they always run in the same order.
node_modules/.bin/vitest run --no-cache --mode shared --project unit --project unit-alone
