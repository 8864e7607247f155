import {
  checkKeys,
  type Field,
  type MessageFormat,
  type OperationDescription,
  PartsFormat,
  type WebOperation,
  withinMember,
} from "@indigojs/contract";
import { ConfigurationError, type HttpRequestLine, type MessageBody } from "@indigojs/core";
import { memberName } from "../json/forms.ts";
import { type Bound, UriTemplate } from "../uri/template.ts";
import { fitsAddress, textOfValue, valueOfText } from "../uri/values.ts";
import { Content, type WebFormat } from "./content.ts";
import { type Parts, Payload, type Style } from "./payload.ts";
import { untypedBody, untypedContent } from "./untyped.ts";

/** The options of {@link webProtocol}. An operation's own `web` option overrides the body style and the formats. */
export interface WebProtocolOptions extends Pick<WebOperation, "bodyStyle" | "requestFormat" | "responseFormat"> {
  /** Uses the ASP.NET Ajax conventions, like WCF's `enableWebScript`. A host also serves the proxy script at `/js` and `/jsdebug`. */
  readonly script?: boolean | undefined;
  /** Chooses the response format from the `Accept` header, or else from the request's content type. */
  readonly automaticFormatSelection?: boolean | undefined;
}

/** An operation as HTTP has it. */
export class WebForm {
  readonly operation: OperationDescription;
  readonly method: string;
  readonly template: UriTemplate;
  readonly responseFormat: WebFormat;
  /** The parameters that stand in the address, by their variables. */
  readonly addressed: ReadonlyMap<string, Field>;
  readonly #requestFormat: WebFormat;
  readonly #script: boolean;
  readonly #keys: ReadonlySet<string>;
  // An untyped message has none.
  readonly #request: Payload | undefined;
  readonly #reply: Payload | undefined;

  constructor(operation: OperationDescription, defaults: WebProtocolOptions) {
    const { script = false } = defaults;
    const { name, request, reply, definition } = operation;
    const web: Partial<WebOperation> = definition.web ?? {};
    const usual = script ? "json" : "xml";
    const style = web.bodyStyle ?? defaults.bodyStyle ?? (script ? "wrapped-request" : "bare");
    const invalid = (problem: string) => new ConfigurationError(`The operation ${operation.key} ${problem}.`);
    this.operation = operation;
    this.method = web.method?.toUpperCase() ?? "POST";
    this.responseFormat = web.responseFormat ?? defaults.responseFormat ?? usual;
    this.#requestFormat = web.requestFormat ?? defaults.requestFormat ?? usual;
    this.#script = script;
    if (script && (web.uriTemplate !== undefined || style !== "wrapped-request" || !/^(?:GET|POST)$/.test(this.method)))
      throw invalid("cannot serve scripts, which allow GET and POST, and no uriTemplate or bodyStyle");
    const fields = request instanceof PartsFormat ? request.body : [];
    const isGet = this.method === "GET";
    const query = isGet ? fields.map((field) => `${memberName(field)}={${memberName(field)}}`) : [];
    this.template = new UriTemplate(web.uriTemplate ?? `${name}?${query.join("&")}`);
    const entryOf = (variable: string): [string, Field] => {
      const field = fields.find((each) => memberName(each).toLowerCase() === variable);
      if (!field) throw invalid(`has {${variable}} in its uriTemplate, and no such parameter`);
      if (!script && !fitsAddress(field.type))
        throw invalid(`has the parameter ${field.key}, whose type an address cannot hold`);
      return [variable, field];
    };
    this.addressed = new Map([...this.template.pathVariables, ...this.template.queryVariables].map(entryOf));
    this.#keys = new Set(fields.map(({ key }) => key));
    const rest = fields.filter((field) => ![...this.addressed.values()].includes(field));
    if (isGet && rest.length > 0)
      throw invalid(`is a GET, which has no body. Put ${rest.map(({ key }) => key).join(" and ")} in its uriTemplate`);
    const payloadOf = (
      side: string,
      format: MessageFormat | undefined,
      own: readonly Field[] | undefined,
      how: Style,
    ) => {
      if (format === undefined || format.kind === "untyped") return undefined;
      if (!(format instanceof PartsFormat))
        throw invalid(`has a ${side} that is one schema element, which webHttp() cannot carry`);
      // A message contract says for itself whether it has a wrapper.
      return new Payload(
        `The ${side} of ${operation.key}`,
        format,
        own ?? format.body,
        how === "wrapped" && !format.wrapper ? "bare" : how,
      );
    };
    const wraps = (side: string): Style => (style === "wrapped" || style === `wrapped-${side}` ? "wrapped" : "bare");
    this.#request = payloadOf("request", request, rest, isGet ? "bare" : wraps("request"));
    this.#reply = payloadOf("reply", reply, undefined, script ? "script" : wraps("response"));
  }

  writeRequest(body: MessageBody): { line: HttpRequestLine; content: Content } {
    const parts = this.#request?.partsOf(body) ?? {};
    const values: Bound = new Map();
    checkKeys(parts, this.#keys);
    for (const [variable, field] of this.addressed) {
      try {
        values.set(variable, textOfValue(field, field.valueIn(parts), this.#script));
      } catch (thrown) {
        throw withinMember(field, thrown);
      }
    }
    return {
      line: { method: this.method === "*" ? "POST" : this.method, target: this.template.bind(values) },
      content:
        this.#request?.write(parts, this.#requestFormat) ??
        (this.method === "GET" ? new Content() : untypedContent(body)),
    };
  }

  readRequest(bound: Bound, content: Content): MessageBody {
    const payload = this.#request;
    if (payload === undefined) return untypedBody(content);
    return payload.bodyOf(content, () => {
      const parts: Parts = {};
      for (const [variable, field] of this.addressed) {
        try {
          const value = valueOfText(field, bound.get(variable), this.#script, content.limits.maxDepth);
          if (value !== undefined) parts[field.key] = value;
        } catch (thrown) {
          throw withinMember(field, thrown);
        }
      }
      return payload.read(content, parts);
    });
  }

  writeReply(body: MessageBody, format: WebFormat): Content {
    return this.#reply?.write(this.#reply.partsOf(body), format) ?? untypedContent(body);
  }

  readReply(content: Content): MessageBody {
    const payload = this.#reply;
    return payload?.bodyOf(content, () => payload.read(content, {})) ?? untypedBody(content);
  }
}

/** The forms of an endpoint's operations, by their actions. */
export function formsOf(
  operations: readonly OperationDescription[],
  defaults: WebProtocolOptions,
): Map<string, WebForm> {
  const forms = new Map<string, WebForm>();
  for (const operation of operations) {
    const twin = forms.get(operation.action)?.operation;
    if (twin && twin !== operation)
      throw new ConfigurationError(
        `The operations ${twin.key} and ${operation.key} have the same action. On webHttp(), give each its own.`,
      );
    forms.set(operation.action, new WebForm(operation, defaults));
  }
  return forms;
}
