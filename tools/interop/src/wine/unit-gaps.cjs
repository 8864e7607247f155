// Makes up for two features that Wine 8 lacks and that many unit tests need. Load it with --require in NODE_OPTIONS.
const fs = require("node:fs");
const { syncBuiltinESMExports } = require("node:module");
const { Socket } = require("node:net");
const { basename, join } = require("node:path");

// A socket that asks for TCP keep-alive, as those of Node's fetch do, cannot connect.
Socket.prototype.setKeepAlive = function () {
  return this;
};

// There are no junctions, with which tests give a temporary folder its node_modules. A folder inside the checkout
// needs none. Its package.json hides the checkout's.
const temporary = join(__dirname, "../../../../tmp");
fs.mkdirSync(temporary, { recursive: true });
if (!fs.existsSync(join(temporary, "package.json"))) fs.writeFileSync(join(temporary, "package.json"), "{}");
process.env.TEMP = temporary;
const { symlinkSync } = fs;
fs.symlinkSync = (target, path, type) =>
  basename(path) === "node_modules" ? undefined : symlinkSync(target, path, type);
syncBuiltinESMExports();
