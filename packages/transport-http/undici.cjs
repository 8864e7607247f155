// The parts of undici that are used, each loaded when it is first needed. Its main entry would bring caches and mocks
// into every bundle, and Bun puts a stub in its place.
exports.connector = () => require("undici/lib/core/connect.js");
exports.pool = () => require("undici/lib/dispatcher/pool.js");
exports.proxyAgent = () => require("undici/lib/dispatcher/proxy-agent.js");
exports.connectMethod = () => require("undici/lib/api/api-connect.js");
