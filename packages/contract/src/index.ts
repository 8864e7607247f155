export { SerializationError } from "./errors.ts";
export { FaultContract, type FaultContractOptions, faultContract } from "./service/fault-contract.ts";
export { type MessageFormat, PartsFormat, type PartsLayout } from "./service/format.ts";
export {
  MessageContract,
  type MessageContractDefinition,
  MessageShape,
  messageContract,
} from "./service/message-contract.ts";
export {
  type FaultDescription,
  type Operation,
  type OperationDefinition,
  type OperationDescription,
  type OperationInput,
  type OperationOutput,
  operation,
} from "./service/operation.ts";
export {
  type CallbacksOf,
  type Operations,
  type OperationsOf,
  type ServiceContract,
  type ServiceContractDefinition,
  serviceContract,
} from "./service/service-contract.ts";
export { type AnyInput, AnyType, type AnyValue, type UnknownValue } from "./types/any-type.ts";
export { type StreamInput, StreamType } from "./types/binary.ts";
export { type ListOptions, ListType, type MapOptions, MapType } from "./types/collections.ts";
export { DataContract, type DataContractDefinition, dataContract } from "./types/data-contract.ts";
export { dateTimeText, exactDateTime } from "./types/date-time.ts";
export { type EnumDefinition, type EnumName, EnumType, type EnumValues, FlagsType } from "./types/enums.ts";
export { Field, type Members, type ObjectOf, type Simplify, type UnknownMember } from "./types/members.ts";
export { ARRAYS_NAMESPACE, DATA_CONTRACT_NAMESPACE, SERIALIZATION_NAMESPACE } from "./types/namespaces.ts";
export type { Primitives } from "./types/primitives.ts";
export { ReadContext, WriteContext } from "./types/references.ts";
export { SimpleType } from "./types/simple.ts";
export { type Types, t, type Variant } from "./types/t.ts";
export { type Infer, type InferInput, Member, MemberSpec, type MemberTraits, Type, type Typed } from "./types/type.ts";
