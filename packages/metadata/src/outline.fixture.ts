// A description as plain data: all that decides what goes on the wire, and what its values look like.
import { formatName } from "@indigojs/xml";
import { fieldsIn, reachableFrom, typesIn } from "./walk.ts";

const nameOf = (type) => (type.anonymous ? [nameOf(type.base), type.facets] : formatName(type.name));
const specOf = (spec) => spec && [nameOf(spec.type.resolved), spec.traits?.nullable === true];

function fieldOf({ key, role, name, type, nullable, optional, traits, members, inline }) {
  const content = members.length > 0 ? members.map(fieldOf) : [nameOf(type), type.options?.only];
  return [inline || key, role, formatName(name), content, nullable, optional, traits.repeated, traits.default];
}

function typeOf(type) {
  const { kind, base, fields, abstract, isReference, mixed, values, open, facets, item, key, value, members } = type;
  const names = [type.itemName, ...(type.partNames ?? [])].map((name) => name && formatName(name));
  const parts = {
    base: base && nameOf(base),
    fields: fields?.map(fieldOf),
    members: members?.map(nameOf),
    item: specOf(item),
    key: specOf(key),
    value: specOf(value),
  };
  return { kind, abstract, isReference, mixed, values, open, facets, names, ...parts };
}

function formatOf(format) {
  if (!format?.headers) return format?.kind;
  // An element of a record is the same message as a wrapper around the record's members. A WSDL cannot require a header.
  const inner = format.element?.type.fields;
  const wrapper = inner ? format.element.name : format.wrapper;
  const body = (inner ?? format.body ?? [format.element]).map(fieldOf).map((field) => field.slice(1));
  const headers = format.headers.map(({ name, type }) => [formatName(name), nameOf(type)]);
  return { wrapper: wrapper && formatName(wrapper), body, headers, style: format.style ?? "document", use: format.use };
}

export function outline({ name, namespace, session, operations, callbacks }) {
  const operationOf = ({ key, action, replyAction, request, reply, faults, initiating, terminating, definition }) => ({
    ...{ key, action, replyAction, initiating, terminating, documentation: definition.documentation },
    request: formatOf(request),
    reply: formatOf(reply),
    faults: faults.map(({ action: its, contract }) => [its, formatName(contract.element), nameOf(contract.type)]),
  });
  const roots = [...operations, ...callbacks].flatMap(({ request, reply, faults }) => [
    ...[request, reply].flatMap((format) =>
      typesIn(format?.element?.type.fields ? [...format.element.type.fields, ...format.headers] : fieldsIn(format)),
    ),
    ...faults.map(({ contract }) => contract.type),
  ]);
  const types = Object.fromEntries(
    reachableFrom(roots)
      .filter((type) => !type.anonymous)
      .map((type) => [nameOf(type), typeOf(type)]),
  );
  return {
    name,
    namespace,
    session,
    operations: operations.map(operationOf),
    callbacks: callbacks.map(operationOf),
    types,
  };
}
