export {
  type DescriptionParts,
  type DynamicClient,
  type DynamicClientOptions,
  type EndpointChoice,
  type EndpointDescription,
  ServiceDescription,
  type SupportedEndpoint,
  type UnsupportedEndpoint,
} from "./description.ts";
export { type MetadataCode, MetadataError } from "./errors.ts";
export {
  type DocumentName,
  type ExportEndpoint,
  type ExportedDocument,
  type ExportOptions,
  type ExportSource,
  exportMetadata,
} from "./export/export.ts";
export { type GenerateOptions, generateCode } from "./generate/generate.ts";
export { generateStub, type ServiceStub, type StubOptions } from "./generate/stubs.ts";
export { type ServiceMetadataOptions, serviceMetadata } from "./host/behavior.ts";
export { type ImportOptions, importMetadata } from "./import.ts";
export { plugin } from "./plugin.ts";
export { type SampleOptions, sampleOf } from "./sample/sample.ts";
export { signatureOf } from "./signature.ts";
export type { BindingChooser } from "./wsdl/endpoints.ts";
