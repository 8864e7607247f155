export { ByteSink, utf8Size } from "./byte-sink.ts";
export { decodeXmlText } from "./charset.ts";
export { XmlElement, type XmlElementInit, type XmlNode } from "./element.ts";
export { decodeXmlName, encodeXmlName } from "./encoded-names.ts";
export { IndigoError, LimitError, XmlError } from "./errors.ts";
export { formatInstant, formatSeconds } from "./instant.ts";
export { DEFAULT_XML_LIMITS, type XmlLimits } from "./limits.ts";
export { characterReference } from "./markup.ts";
export {
  formatName,
  isXmlName,
  NamespaceScope,
  type QName,
  sameName,
  type Tags,
  XML_NAMESPACE,
  XmlName,
  XSD_NAMESPACE,
  XSI_NAMESPACE,
} from "./names.ts";
export {
  BaseXmlReader,
  type RawAttribute,
  type XmlAttribute,
  type XmlNodeKind,
  type XmlReader,
} from "./reader.ts";
export { type TextXmlOptions, TextXmlReader } from "./text-reader.ts";
export { TextXmlWriter } from "./text-writer.ts";
export {
  asBuffer,
  checkSurrogates,
  codeAt,
  detached,
  formatDouble,
  interned,
  parseBase64,
  shortestFloat,
  valueToText,
  type XmlValue,
} from "./values.ts";
export { expectText } from "./vocabulary.ts";
export {
  BaseXmlWriter,
  copyNode,
  type LexicalKind,
  type PackedKind,
  type XmlAttachment,
  type XmlWriter,
} from "./writer.ts";
