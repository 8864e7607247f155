export { DataSetType } from "./data-set/data-set.ts";
export { readDataSetSchema } from "./data-set/schema-reader.ts";
export {
  type ColumnType,
  type DataColumn,
  type DataRelation,
  type DataRow,
  type DataSet,
  type DataSetSchema,
  type DataTable,
  DIFFGRAM_NAMESPACE,
  type TableSchema,
  type TypedDataSet,
} from "./data-set/values.ts";
export { mismatch, SerializationError, unexpectedNull, within, withinMember } from "./errors.ts";
export { builtInType, valueOfJson } from "./json/from-json.ts";
export { fromJson, toJson } from "./json/json-form.ts";
export { type JsonSchema, JsonSchemas, jsonSchemaOf } from "./json/json-schema.ts";
export { isJsonObject, JsonNumber, parseJson } from "./json/text.ts";
export { jsonOfReceived } from "./json/to-json.ts";
export type { BuiltInTypes } from "./schema/built-in.ts";
export { type ComplexTypeDefinition, complexType } from "./schema/complex-type.ts";
export { AnyElementType, GroupType, type WildcardOptions } from "./schema/groups.ts";
export { compileXsdPattern } from "./schema/pattern.ts";
export { type Facets, RestrictedType, type Restriction } from "./schema/restriction.ts";
export { SimpleListType, type SimpleTypeName, UnionType } from "./schema/simple-types.ts";
export {
  ElementFormat,
  ElementMessage,
  type ElementMessageDefinition,
  elementMessage,
} from "./service/element-message.ts";
export { FaultContract, type FaultContractOptions, faultContract } from "./service/fault-contract.ts";
export { type MessageFormat, type MessageStyle, PartsFormat, type PartsLayout } from "./service/format.ts";
export {
  MessageContract,
  type MessageContractDefinition,
  MessageShape,
  messageContract,
} from "./service/message-contract.ts";
export { onlyMembers } from "./service/only-members.ts";
export {
  endpointOperations,
  type FaultDescription,
  type Operation,
  type OperationDefinition,
  type OperationDescription,
  type OperationInput,
  type OperationOutput,
  operation,
  type ValueOf,
  type WebOperation,
} from "./service/operation.ts";
export {
  type CallbacksOf,
  endpointContracts,
  type Operations,
  type OperationsOf,
  type ServiceContract,
  type ServiceContractDefinition,
  serviceContract,
} from "./service/service-contract.ts";
export { type SoapHeader, type SoapHeaderDefinition, soapHeader } from "./service/soap-header.ts";
export type { GenericType, MemberAnnotations, TypeAnnotations } from "./types/annotations.ts";
export { type AnyInput, AnyType, type AnyValue, type EncodedValue, naturalType } from "./types/any-type.ts";
export type { Attachment } from "./types/attachments.ts";
export { StreamType } from "./types/binary.ts";
export { type ListOptions, ListType, type MapOptions, MapType } from "./types/collections.ts";
export { copyValue } from "./types/copy-value.ts";
export {
  DataContract,
  type DataContractDefinition,
  dataContract,
  type SchemaLayout,
} from "./types/data-contract.ts";
export { dateTimeText, exactDateTime, isExactDateTime } from "./types/date-time.ts";
export type { ReplyPolicy } from "./types/departures.ts";
export { type EnumDefinition, type EnumName, EnumType, type EnumValues, FlagsType } from "./types/enums.ts";
export { findByTag, tagOf } from "./types/family.ts";
export { Field, type FieldRole, type Members } from "./types/field.ts";
export { genericName } from "./types/generic.ts";
export { arePlain, asRecord, checkKeys, type UnknownMember } from "./types/members.ts";
export {
  ARRAYS_NAMESPACE,
  DATA_CONTRACT_NAMESPACE,
  SERIALIZATION_NAMESPACE,
  SOAP_ENCODING_NAMESPACE,
} from "./types/namespaces.ts";
export type { Primitives } from "./types/primitives.ts";
export { ReadContext, WriteContext } from "./types/references.ts";
export { type SerializableDefinition, type SerializableValue, serializable } from "./types/serializable.ts";
export { SimpleType } from "./types/simple.ts";
export { type Types, t, type Variant } from "./types/t.ts";
export { Member, MemberSpec, type MemberTraits, type StandardProperties, Type } from "./types/type.ts";
export type {
  ContentOf,
  Infer,
  InferInput,
  Inline,
  InputOf,
  Lenient,
  ObjectOf,
  Repeated,
  Simplify,
  StreamInput,
  Typed,
  UnknownValue,
} from "./types/values.ts";
export { absentValue, zeroOf } from "./types/zero.ts";
