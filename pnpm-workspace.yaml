packages:
  - packages/*
  - tools/*
  - docs/examples
  - docs/site

onlyBuiltDependencies:
  - better-sqlite3

ignoredBuiltDependencies:
  - esbuild
  - koffi
  - protobufjs
