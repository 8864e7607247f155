// The part of undici that is used, loaded when it is first needed. Its main entry would bring caches and mocks into
// every bundle, and Bun puts a stub in its place.
exports.pool = () => require("undici/lib/dispatcher/pool.js");
