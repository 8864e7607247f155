// Wine 8 has no TCP keep-alive, and fails to connect a socket that asks for it, as Node's fetch does. To run the unit tests
// there, load this file with --require in NODE_OPTIONS.
require("node:net").Socket.prototype.setKeepAlive = function () {
  return this;
};
