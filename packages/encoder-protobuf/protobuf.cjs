// In this form protobufjs loads at its first use, and bundlers still find it.
let loaded;
exports.protobuf = () => (loaded ??= require("protobufjs/minimal.js"));
