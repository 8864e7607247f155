// For encoders of text XML: multipart bodies, as MTOM and SOAP with Attachments use them.
export { decodeTextReply, isMtom, readPackage } from "./mime/decode.ts";
export { type PackageLimits, XopPackage } from "./mime/package.ts";
export { type Boundary, isRaw, partHead } from "./mime/parts.ts";
export { contentIds, includedIds, XOP_INCLUDE } from "./mime/xop.ts";
