// Finds the contracts and the services in some assemblies, and describes them.
import type { ServiceContract } from "@indigojs/contract";
import { type DescriptionParts, MetadataError, type ServiceStub } from "@indigojs/metadata";
import { attributeOf, choiceOf, flagOf } from "./attributes.ts";
import { DataContracts } from "./contracts/data-contracts.ts";
import { Mapping } from "./contracts/mapping.ts";
import { ContractReader, contractName, contractsIn, type Serializers } from "./contracts/service-contracts.ts";
import { hasWebMethods, readWebService, webServiceName } from "./contracts/web-services.ts";
import { XmlTypes } from "./contracts/xml-types.ts";
import {
  type Assembly,
  ancestorsOf,
  append,
  at,
  display,
  invalid,
  isNamed,
  keyOf,
  type NamedType,
  named,
  type Place,
  type TypeDef,
  type TypeRef,
} from "./model.ts";

/** What to describe. */
export interface Program {
  readonly assemblies: readonly Assembly[];
  /** Where an error lies that has no place of its own. */
  readonly place: Place;
  readonly knownTypes: readonly TypeRef[];
  system(name: string): TypeDef;
}

/** A class that carries out contracts. */
interface Implementation {
  readonly type: NamedType;
  readonly contracts: readonly NamedType[];
}

/** Something to describe: a contract, or with none a data contract. */
interface Root {
  readonly type: NamedType;
  read(serializers: Serializers): ServiceContract | undefined;
}

const isClosed = (def: TypeDef): boolean => def.typeParameters.length === 0;
const isContract = (def: TypeDef): boolean => attributeOf(def, "ServiceContract") !== undefined;

/** What some work gives, or the error that it finds in the user's code. */
function attempt<T>(work: () => T): T | MetadataError {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof MetadataError) return thrown;
    throw thrown;
  }
}

function implementationOf(def: TypeDef): Implementation | [] {
  if (def.kind !== "class" || def.isAbstract || !isClosed(def)) return [];
  const type = named(def);
  const ancestors = ancestorsOf(type).filter((each) => each.kind === "named");
  if (
    ancestors.some((each) =>
      isNamed(each, "System.ServiceModel.ClientBase`1", "System.ServiceModel.DuplexClientBase`1"),
    )
  )
    return [];
  const contracts = ancestors.filter((each) => isContract(each.def));
  // Pages have web methods too, which are static and so not seen here.
  const isWebService = ancestors.some((each) => each.def.kind === "class" && hasWebMethods(each.def));
  return contracts.length > 0 || isWebService
    ? { type, contracts: isWebService && !isContract(def) ? [...contracts, type] : contracts }
    : [];
}

/** A folder often has a client's copy of a contract beside the service's. The service's counts. */
function withoutCopies(
  contracts: readonly NamedType[],
  served: ReadonlySet<string>,
  warnings: Set<string>,
): NamedType[] {
  const byName = new Map<string, NamedType[]>();
  for (const type of contracts) {
    // One whose name cannot be worked out is reported when it is read.
    const name = attempt(() => (isContract(type.def) ? contractName(type) : webServiceName(type)));
    append(byName, name instanceof MetadataError ? keyOf(type) : JSON.stringify(name), type);
  }
  const rankOf = (type: NamedType) =>
    (served.has(keyOf(type)) ? 2 : 0) + (attributeOf(type.def, "GeneratedCode") ? 0 : 1);
  return [...byName.values()].flatMap((copies) => {
    const best = Math.max(...copies.map(rankOf));
    const places = new Set<string>();
    return copies.filter((type) => {
      const { place } = type.def;
      if (rankOf(type) === best) return places.size < places.add(at(place, display(type))).size;
      if (rankOf(type) === 1)
        warnings.add(at(place, `This copy of ${display(type)} is left out, since a service implements another.`));
      return false;
    });
  });
}

function stubOf({ type, contracts }: Implementation, made: ReadonlyMap<string, ServiceContract>): ServiceStub[] {
  const inherited = new Set(
    contracts.flatMap((each) =>
      (isContract(each.def) ? contractsIn(each) : []).map((one) => keyOf(one)).filter((key) => key !== keyOf(each)),
    ),
  );
  const own = contracts.flatMap((each) => (inherited.has(keyOf(each)) ? [] : (made.get(keyOf(each)) ?? [])));
  if (own.length === 0) return [];
  const classes = ancestorsOf(type).flatMap((each) =>
    each.kind === "named" && each.def.kind === "class" ? each.def : [],
  );
  const behavior = classes.map((def) => attributeOf(def, "ServiceBehavior")).find(Boolean);
  const notes = classes
    .flatMap((def) => [def, ...def.methods])
    .flatMap((each) => [
      ...(attributeOf(each, "PrincipalPermission")
        ? [`${each.name} has [PrincipalPermission] in C#. Guard it with authorize().`]
        : []),
      ...(flagOf(attributeOf(each, "OperationBehavior"), "TransactionScopeRequired")
        ? [`${each.name} runs in a transaction in C#. Use transaction().`]
        : []),
    ]);
  const isWebService = contracts.some((each) => !isContract(each.def));
  return [
    {
      name: type.def.name,
      contracts: own,
      instancing:
        choiceOf(behavior, "InstanceContextMode", ["per-session", "per-call", "single"]) ??
        (isWebService ? "per-call" : "per-session"),
      concurrency: choiceOf(behavior, "ConcurrencyMode", ["single", "single", "multiple"]) ?? "single",
      documentation: type.def.documentation,
      notes,
    },
  ];
}

function build(program: Program, roots: readonly Root[]): { mapping: Mapping; made: Map<string, ServiceContract> } {
  const mapping = new Mapping(program.system, program.knownTypes.length > 0);
  const serializers = {
    mapping,
    data: new DataContracts(mapping),
    literal: new XmlTypes(mapping, false),
    encoded: new XmlTypes(mapping, true),
  };
  const made = new Map<string, ServiceContract>();
  for (const root of roots) {
    const contract = root.read(serializers);
    if (contract) made.set(keyOf(root.type), contract);
  }
  for (const type of program.knownTypes) serializers.data.include(type, program.place);
  mapping.finish();
  return { mapping, made };
}

/** Builds what can be built. A root that cannot is left out with a warning, unless none is left. */
function buildSound(program: Program, roots: readonly Root[], warnings: Set<string>): ReturnType<typeof build> {
  const failureOf = (some: readonly Root[]) => attempt(() => build(program, some));
  const whole = failureOf(roots);
  if (!(whole instanceof MetadataError)) return whole;
  const outcomes = roots.map((root) => ({ root, error: roots.length === 1 ? whole : failureOf([root]) }));
  const failed = outcomes.flatMap(({ root, error }) => (error instanceof MetadataError ? { root, error } : []));
  if (failed.length === roots.length) {
    const others = new Set(failed.map(({ error }) => error.message).filter((message) => message !== whole.message));
    throw new MetadataError(whole.code, whole, [whole.problem, ...others].join("\n"), { cause: whole });
  }
  for (const { root, error } of failed) warnings.add(`${error.message} ${display(root.type)} is left out.`);
  return build(
    program,
    roots.filter((root) => !failed.some((each) => each.root === root)),
  );
}

export function describe(program: Program, warnings: Set<string>): DescriptionParts & { services: ServiceStub[] } {
  const types = program.assemblies.flatMap((assembly) => assembly.types);
  const implementations = types.flatMap((def) => {
    const found = attempt(() => implementationOf(def));
    if (found instanceof MetadataError)
      warnings.add(`${found.message} It is not known whether ${def.name} is a service.`);
    return found instanceof MetadataError ? [] : found;
  });
  const served = new Map(implementations.flatMap(({ contracts }) => contracts).map((type) => [keyOf(type), type]));
  const declared = types.filter((def) => isContract(def) && isClosed(def)).map((def) => named(def));
  const all = new Map([...declared.map((type) => [keyOf(type), type] as const), ...served]);
  const contracts = withoutCopies([...all.values()], new Set(served.keys()), warnings);
  const used = new Set(contracts.flatMap((type) => ancestorsOf(type).map((each) => each.kind === "named" && each.def)));
  for (const def of types.filter((each) => isContract(each) && !isClosed(each) && !used.has(each)))
    warnings.add(
      at(
        def.place,
        `${def.name} is generic, and nothing here gives it type arguments. Pass the class that implements it.`,
      ),
    );
  for (const def of types.filter((each) => attributeOf(each, "ServiceBehavior")))
    for (const each of def.interfaces)
      if (each.kind === "missing" && !each.name.startsWith("System."))
        warnings.add(at(each.place, `${def.name} implements ${each.name}, which is not known. ${each.advice}`));
  const roots: Root[] = contracts.map((type) => ({
    type,
    read: (serializers) =>
      isContract(type.def) ? new ContractReader(serializers, type).read() : readWebService(serializers, type),
  }));
  // A library of data contracts is described as a schema is.
  for (const def of contracts.length > 0
    ? []
    : types.filter((each) => isClosed(each) && attributeOf(each, "DataContract", "CollectionDataContract")))
    roots.push({ type: named(def), read: ({ data }) => void data.include(named(def), def.place) });
  if (roots.length === 0) {
    const missing = types
      .flatMap((def) => (def.kind === "class" ? def.interfaces : []))
      .find((each) => each.kind === "missing" && !each.name.startsWith("System."));
    const hint = missing?.kind === "missing" ? ` It may be ${missing.name}. ${missing.advice}` : "";
    throw invalid(
      program.place,
      [`No type has [ServiceContract], [WebMethod] or [DataContract].${hint}`, ...warnings].join("\n"),
    );
  }
  const { mapping, made } = buildSound(program, roots, warnings);
  return {
    contracts: [...made.values()],
    endpoints: [],
    types: mapping.types,
    elements: [],
    warnings: [...warnings, ...mapping.warnings],
    services: implementations.flatMap(({ type, contracts }) => {
      const built = contracts.filter((each) => made.has(keyOf(each)));
      return built.length > 0 ? stubOf({ type, contracts: built }, made) : [];
    }),
  };
}
