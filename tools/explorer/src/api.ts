// What the page and the server say to each other. Inputs and results travel as JSON text, so that no digit is lost.

export interface EndpointView {
  readonly name: string;
  readonly contract: string;
  readonly address: string | undefined;
  /** An index into the overview's contracts. Absent when it cannot be called. */
  readonly contractIndex?: number;
  /** Its stack, or why it cannot be called. */
  readonly about: string;
  readonly isHttp?: boolean;
}

export interface ContractView {
  readonly documentation: string | undefined;
  readonly hasCallbacks: boolean;
  readonly operations: readonly { readonly key: string; readonly documentation: string | undefined }[];
}

export interface Overview {
  readonly source: string;
  readonly endpoints: readonly EndpointView[];
  readonly contracts: readonly ContractView[];
  /** The endpoint to begin with. */
  readonly preferred: string | undefined;
}

export interface OperationView {
  readonly signature: string;
  readonly faults: readonly string[];
  readonly schema: Record<string, unknown>;
  readonly sample: string;
  /** A sample with only what is required. */
  readonly least: string;
}

/** What the user has typed about a connection. Empty text leaves the WSDL's or the command line's in force. */
export interface Settings {
  readonly endpoint: string;
  readonly address: string;
  readonly user: string;
  readonly password: string;
  readonly token: string;
  /** One `Name: value` on each line. */
  readonly httpHeaders: string;
}

export interface CallRequest extends Settings {
  readonly visit: string;
  readonly operation: string;
  readonly input: string;
  /** XML elements. */
  readonly soapHeaders: string;
}

/** Why a request was not carried out. `path` is that of the member at fault. */
export interface Refusal {
  readonly refused: string;
  readonly path?: string | undefined;
  readonly problem?: string | undefined;
}

export interface Outcome {
  readonly kind: "result" | "sent" | "fault" | "error";
  /** A fault's or an error's code. */
  readonly code?: string | undefined;
  readonly message?: string;
  /** The result, or a fault's detail. */
  readonly body?: string;
  readonly request?: string;
  readonly reply?: string;
  readonly warnings: readonly string[];
  readonly ms: number;
}

export interface Snippets {
  readonly command: string;
  readonly typescript: string;
}

export type VisitEvent =
  | { readonly kind: "visit"; readonly id: string }
  | { readonly kind: "opened" | "ended"; readonly endpoint: string; readonly error?: string | undefined }
  | {
      readonly kind: "callback";
      readonly operation: string;
      readonly input: string;
      /** Present when the service waits for a result. */
      readonly question?: { readonly id: string; readonly sample: string } | undefined;
    };
