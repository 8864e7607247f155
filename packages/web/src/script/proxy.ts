// The script at /js and /jsdebug, which gives an ASP.NET Ajax page a class for each contract and each of its types.
import {
  AnyType,
  DataContract,
  EnumType,
  FlagsType,
  ListType,
  MapType,
  type MessageFormat,
  PartsFormat,
  type ServiceContract,
  type Type,
  t,
} from "@indigojs/contract";
import { memberName } from "../json/forms.ts";
import { scriptName } from "./names.ts";

// It is the same for every service, and takes names only as data. It is ES3, like the pages that load it.
const PROGRAM = `(function (global, description) {
  var Proxy = Sys.Net.WebServiceProxy;
  var SETTINGS = ["path", "timeout", "defaultUserContext", "defaultSucceededCallback", "defaultFailedCallback",
    "enableJsonp", "jsonpCallbackParameter"];

  // The script's own address is right behind a reverse proxy too.
  var element = global.document && document.currentScript;
  var found = /^([^?#]*)\\/js(?:debug)?(?:[?#]|$)/i.exec((element && element.src) || "");
  var path = found ? found[1] : description.path;

  function each(list, visit) {
    for (var index = 0; index < list.length; index++) visit(list[index], index);
  }

  // Returns false if the name is taken and must be left as it is.
  function define(name, value, replaces) {
    var parts = name.split("."), last = parts.pop(), owner = global;
    if (parts.length > 0) Type.registerNamespace(parts.join("."));
    each(parts, function (part) { owner = owner[part]; });
    if (!replaces && owner[last] !== undefined) return false;
    owner[last] = value;
    return true;
  }

  each(description.contracts, function (contract) {
    var Service = function () {
      Service.initializeBase(this);
      this._timeout = 0;
      this._userContext = this._succeeded = this._failed = null;
    };
    function delegate(method) {
      Service[method] = function () { return Service._staticInstance[method].apply(Service._staticInstance, arguments); };
    }
    define(contract.name, Service, true);
    Service.prototype._get_path = function () { return this.get_path() || Service._staticInstance.get_path(); };
    each(contract.operations, function (operation) {
      // The parameters are followed by succeededCallback, failedCallback and userContext.
      Service.prototype[operation.name] = function () {
        var given = arguments, count = operation.parameters.length, values = {};
        each(operation.parameters, function (name, index) { values[name] = given[index]; });
        return this._invoke(this._get_path(), operation.name, operation.isGet, values,
          given[count], given[count + 1], given[count + 2]);
      };
    });
    Service.registerClass(contract.name, Proxy);
    Service._staticInstance = new Service();
    each(SETTINGS, function (name) { delegate("get_" + name); delegate("set_" + name); });
    Service.set_path(path);
    each(contract.operations, function (operation) { delegate(operation.name); });
  });

  each(description.classes, function (type) {
    var Class = Proxy._generateTypedConstructor(type.hint);
    if (define(type.name, Class)) Class.registerClass(type.name);
  });

  each(description.enums, function (type) {
    var Enum = function () { throw Error.invalidOperation(); };
    Enum.prototype = {};
    each(type.members, function (member) { Enum.prototype[member[0]] = member[1]; });
    if (define(type.name, Enum)) Enum.registerEnum(type.name, true);
  });
})`;

const fieldsOf = (format: MessageFormat | undefined) => (format instanceof PartsFormat ? format.body : []);

const itemOf = (type: Type): Type => (type instanceof ListType ? itemOf(type.item.type.resolved) : type);

function typesWithin(type: Type): readonly Type[] {
  if (type instanceof DataContract)
    return [...(type.base ? [type.base] : []), ...type.derived, ...type.fields.map((field) => field.type)];
  if (type instanceof ListType) return [type.item.type];
  if (type instanceof MapType) return [type.key.type, type.value.type];
  return type instanceof AnyType ? type.knownTypes : [];
}

function describeTypes(contracts: readonly ServiceContract[]): object {
  const fields = contracts
    .flatMap(({ operations }) => operations)
    .flatMap(({ request, reply }) => [...fieldsOf(request), ...fieldsOf(reply)]);
  const direct = new Set(fields.map(({ type }) => itemOf(type.resolved)));
  const all = new Set(direct);
  for (const type of all) for (const inner of typesWithin(type)) all.add(inner.resolved);
  const classes = [...all]
    .filter((type) => type instanceof DataContract || type === t.dateTimeOffset)
    .map(({ name }) => ({
      name: scriptName(name),
      hint: name.namespace ? `${name.localName}:${name.namespace}` : name.localName,
    }));
  const enums = [...all]
    .filter((type) => type instanceof EnumType || type instanceof FlagsType)
    .map((type) => ({
      name: scriptName(type.name),
      // WCF uses the C# names for the enum of a parameter or a result, and the contract's names for any other.
      members: Array.from(type.values, ([name, number]) => [
        (direct.has(type) && type.dotnetNames.get(name)) || name,
        Number(number),
      ]),
    }));
  return { classes, enums };
}

/**
 * Returns the proxy script of an endpoint.
 *
 * @param path The endpoint's path, which a script uses when it cannot see the address that it was loaded from.
 */
export function proxyScript(contracts: readonly ServiceContract[], path: string): string {
  const description = {
    path: path.replace(/\/$/, ""),
    contracts: contracts.map(({ name, namespace, operations }) => ({
      name: scriptName({ namespace, localName: name }),
      operations: operations.map((operation) => ({
        name: operation.name,
        isGet: operation.definition.web?.method?.toUpperCase() === "GET",
        parameters: fieldsOf(operation.request).map(memberName),
      })),
    })),
    ...describeTypes(contracts),
  };
  // With these escapes, the script means the same in any charset and inside a <script> element.
  const json = JSON.stringify(description).replace(
    /[^ -;=-~]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return `${PROGRAM}(this, ${json});\n`;
}
