// What publishing and reading metadata needs, without the channels.
export { serviceIdentity } from "./policy/identity.ts";
export { documentSigner, documentVerifier } from "./xml/document.ts";
