packages:
  - packages/*
  - tools/*
  - docs/examples

onlyBuiltDependencies:
  - better-sqlite3

ignoredBuiltDependencies:
  - esbuild
  - koffi
  - protobufjs
