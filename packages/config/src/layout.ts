// What <system.serviceModel> may hold. Bindings and behaviours are left open here: their sections know them.
import type { ConfigShape } from "@indigojs/core/plugins";
import { OPEN } from "./file/check.ts";

export const STORED_CERTIFICATE: ConfigShape = { findValue: "", storeLocation: "", storeName: "", x509FindType: "" };

const ENDPOINT: ConfigShape = {
  address: "",
  binding: "",
  bindingConfiguration: "",
  contract: "",
  name: "",
  behaviorConfiguration: "",
  kind: "",
  endpointConfiguration: "",
  headers: OPEN,
  identity: {
    dns: { value: "" },
    servicePrincipalName: { value: "" },
    userPrincipalName: { value: "" },
    certificate: { encodedValue: "" },
    certificateReference: { ...STORED_CERTIFICATE, isChainIncluded: false },
    rsa: { value: "" },
  },
};

const SERVICE_ENDPOINT: ConfigShape = {
  ...ENDPOINT,
  listenUri: "",
  listenUriMode: ["Explicit", "Unique"],
  publicAddress: "",
  bindingName: "",
  bindingNamespace: "",
  isSystemEndpoint: false,
};

const EXTENSIONS: ConfigShape = { add: [{ name: "", type: "", module: "" }] };

const FILTER_ENTRY: ConfigShape = { filterName: "", endpointName: "", priority: 0, backupList: "" };
const FILTER_TABLE: ConfigShape = { name: "", add: [FILTER_ENTRY], filters: { add: [FILTER_ENTRY] } };

export const LAYOUT: ConfigShape = {
  services: {
    service: [
      {
        name: "",
        behaviorConfiguration: "",
        module: "",
        endpoint: [SERVICE_ENDPOINT],
        host: {
          baseAddresses: { add: [{ baseAddress: "" }] },
          timeouts: { openTimeout: "00:01:00", closeTimeout: "00:00:10" },
        },
      },
    ],
  },
  client: { endpoint: [ENDPOINT], metadata: OPEN },
  bindings: OPEN,
  behaviors: { serviceBehaviors: { behavior: [OPEN] }, endpointBehaviors: { behavior: [OPEN] } },
  protocolMapping: { add: [{ scheme: "", binding: "", bindingConfiguration: "" }] },
  extensions: {
    bindingExtensions: EXTENSIONS,
    bindingElementExtensions: EXTENSIONS,
    behaviorExtensions: EXTENSIONS,
    endpointExtensions: EXTENSIONS,
  },
  diagnostics: {
    messageLogging: OPEN,
    endToEndTracing: { propagateActivity: false, activityTracing: false, messageFlowTracing: false },
    performanceCounters: ["Default", "Off", "ServiceOnly", "All"],
    wmiProviderEnabled: false,
    etwProviderId: "",
  },
  routing: {
    filters: { filter: [{ name: "", filterType: "", filterData: "", filter1: "", filter2: "", customType: "" }] },
    // The previews of .NET 4 said <table>, with its entries in <filters>.
    filterTables: { filterTable: [FILTER_TABLE], table: [FILTER_TABLE] },
    backupLists: { backupList: [{ name: "", add: [{ endpointName: "" }] }] },
    namespaceTable: { add: [{ prefix: "", namespace: "" }] },
  },
  serviceHostingEnvironment: {
    serviceActivations: { add: [{ relativeAddress: "", service: "", factory: "", module: "" }] },
    aspNetCompatibilityEnabled: false,
    multipleSiteBindingsEnabled: false,
    minFreeMemoryPercentageToActivateService: 5,
    closeIdleServicesAtLowMemory: false,
    baseAddressPrefixFilters: OPEN,
    add: [OPEN],
  },
  serviceEnvironments: {
    serviceEnvironment: [
      {
        name: "",
        port: { identityRole: "", binding: "", bindingConfiguration: "" },
        serviceManager: { activatableServices: { add: [{ type: "", module: "" }] } },
        remove: [{ name: "" }],
        policyManager: OPEN,
        securityManager: OPEN,
      },
    ],
  },
  standardEndpoints: OPEN,
  commonBehaviors: OPEN,
  comContracts: OPEN,
  tracking: OPEN,
  domainServices: OPEN,
};
