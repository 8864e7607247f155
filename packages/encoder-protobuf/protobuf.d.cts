export function protobuf(): typeof import("protobufjs/minimal.js");
