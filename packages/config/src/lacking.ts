// What WCF has and Indigo does not, so that a file which names it is told so, and not that it has a typo.
import type { BehaviorSettings, ConfigSection, ConfigSections, ConfigShape } from "@indigojs/core/plugins";
import { OPEN } from "./file/check.ts";

const QUEUES = "Indigo's queues carry SOAP messages, on RabbitMQ. Use netQueueBinding.";
const PEERS = "Indigo has no peer channel.";
const UDP = "Indigo has no UDP transport.";

const CONTEXT = "Indigo has no context exchange. Use the plain binding, with a reliable session for lasting state.";
const WORKFLOW = "It belongs to Windows Workflow Foundation.";
const DISCOVERY = "Indigo has no WS-Discovery.";

function each<T>(
  reasons: Record<string, string>,
  read: (why: string) => ConfigSection<T>["read"],
): Record<string, ConfigSection<T>> {
  return Object.fromEntries(
    Object.entries(reasons).flatMap(([names, why]) =>
      names.split(" ").map((name) => [name, { shape: OPEN, read: read(why) }]),
    ),
  );
}

const refused = (reasons: Record<string, string>) => each<never>(reasons, (why) => (reader) => reader.refuse(why));
const passedOver = (reasons: Record<string, string>) =>
  each<never>(reasons, (why) => (reader) => void reader.warn(why));

/** A behaviour that does no harm for as long as it keeps its defaults. */
const inert = (shape: ConfigShape, vital?: true): ConfigSection<BehaviorSettings> => ({
  shape,
  vital,
  read: () => ({}),
});

const AUTHORIZATION = ["serviceAuthorizationManagerType", "authorizationPolicies", "roleProviderName"];

/** Standard endpoints, by their `kind`. */
export const LACKING_KINDS: Readonly<Record<string, string>> = {
  dynamicEndpoint: DISCOVERY,
  discoveryEndpoint: DISCOVERY,
  udpDiscoveryEndpoint: DISCOVERY,
  announcementEndpoint: DISCOVERY,
  udpAnnouncementEndpoint: DISCOVERY,
  workflowControlEndpoint: WORKFLOW,
};

export const sections: ConfigSections = {
  bindings: refused({
    msmqIntegrationBinding: QUEUES,
    netPeerTcpBinding: PEERS,
    udpBinding: UDP,

    "basicHttpContextBinding wsHttpContextBinding netTcpContextBinding": CONTEXT,
  }),
  elements: {
    ...refused({
      msmqIntegration: QUEUES,
      "peerTransport pnrpPeerResolver": PEERS,
      udpTransport: UDP,
      byteStreamMessageEncoding: "Use webMessageEncoding, with an operation that takes a stream.",
      context: CONTEXT,
      discoveryClient: DISCOVERY,
    }),
    ...passedOver({
      "privacyNoticeAt useManagedPresentation unrecognizedPolicyAssertions": "It only adds to the metadata.",
    }),
  },
  behaviors: {
    ...refused({
      transactedBatching: "Each queued message is handled in a transaction of its own.",
      "persistenceProvider sqlWorkflowInstanceStore bufferedReceive": WORKFLOW,
    }),
    ...passedOver({
      "serviceDiscovery endpointDiscovery": DISCOVERY,
      "workflowRuntime workflowIdle workflowUnhandledException workflowInstanceManagement etwTracking sendMessageChannelCache":
        WORKFLOW,
      serviceSecurityAudit: "There is no Windows event log. Refused callers reach the host's onError.",
      serviceHealth: "indigo host has routes for health and readiness.",
      useRequestHeadersForMetadataAddress:
        "Give the endpoint a publicAddress, or listen on 0.0.0.0, where metadata names the host that was asked.",
      "synchronousReceive dispatcherSynchronization": "It tunes .NET's threads.",
    }),
    dataContractSerializer: inert({ maxItemsInObjectGraph: 2147483647, ignoreExtensionDataObject: false }),
    callbackDebug: inert({ includeExceptionDetailInFaults: false }),
    serviceTimeouts: inert({ transactionTimeout: "00:00:00" }),
    callbackTimeouts: inert({ transactionTimeout: "00:00:00" }),
    soapProcessing: inert({ processMessages: true }),
    serviceAuthenticationManager: inert({ serviceAuthenticationManagerType: "", authenticationSchemes: "None" }, true),
    serviceAuthorization: {
      shape: {
        principalPermissionMode: ["UseWindowsGroups", "None", "UseAspNetRoles", "Custom", "Always"],
        roleProviderName: "",
        serviceAuthorizationManagerType: "",
        impersonateCallerForAllOperations: false,
        impersonateOnSerializingReply: false,
        authorizationPolicies: OPEN,
      },
      vital: true,
      read(reader) {
        if (reader.text("principalPermissionMode") === "UseAspNetRoles")
          reader.refuse("There is no ASP.NET role provider.", "principalPermissionMode");
        for (const name of AUTHORIZATION)
          if (reader.differs(name))
            reader.refuse("It is .NET code. Write its rules as a behavior of the host, and then take it out.", name);
        return {};
      },
    },
  },
};
