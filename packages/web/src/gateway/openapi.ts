import { type JsonSchema, JsonSchemas, type OperationDescription } from "@indigojs/contract";
import type { Offer } from "./options.ts";
import { faultType, PROBLEM_JSON } from "./problems.ts";
import { needsAnswer } from "./sessions.ts";

/** The header by which a call names its session. */
export const SESSION_HEADER = "Indigo-Session";

const PREFIX = "#/components/schemas/";
const TEXT = { type: "string" };
const PROBLEM = {
  type: "object",
  description: "Problem details (RFC 9457).",
  properties: {
    type: TEXT,
    title: TEXT,
    status: { type: "integer" },
    detail: TEXT,
    path: { ...TEXT, description: "The part of the input that does not fit." },
    limit: { type: "integer", description: "The limit that the input is over." },
    code: { ...TEXT, description: "The fault's own code." },
  },
  required: ["type", "title", "status", "detail"],
};
const PROBLEM_REF = { $ref: `${PREFIX}GatewayProblem` };
const SESSION = {
  name: SESSION_HEADER,
  in: "header",
  description: "The id from the first event of the contract's `events`. Without it, the call has a session to itself.",
  schema: TEXT,
};

const json = (schema: JsonSchema) => ({ "application/json": { schema } });
const problem = (description: string, schema: JsonSchema = PROBLEM_REF) => ({
  description,
  content: { [PROBLEM_JSON]: { schema } },
});
const REFUSALS = {
  400: { $ref: "#/components/responses/BadInput" },
  default: { $ref: "#/components/responses/Failure" },
};

/** Whether an operation's reply has a value. */
export function hasResult(operation: OperationDescription): boolean {
  return operation.reply !== undefined && needsAnswer(operation);
}

function responsesOf(operation: OperationDescription, schemas: JsonSchemas): object {
  const { reply, faults } = operation;
  const typed = faults.map(({ contract: { name, type } }) => ({
    allOf: [
      PROBLEM_REF,
      {
        type: "object",
        properties: { type: { const: faultType(name) }, data: schemas.of(type) },
        required: ["type", "data"],
      },
    ],
  }));
  const anyOther = {
    allOf: [PROBLEM_REF, { type: "object", properties: { type: { const: "about:blank" } }, required: ["type"] }],
  };
  const faulted = typed.length > 0 ? { oneOf: [...typed, anyOther] } : PROBLEM_REF;
  if (reply === undefined) return { 202: { description: "The one-way message has been sent." }, ...REFUSALS };
  return {
    ...(hasResult(operation)
      ? { 200: { description: "The result.", content: json(schemas.of(reply)) } }
      : { 204: { description: "Done." } }),
    422: problem("The service has answered with a fault that blames the caller.", faulted),
    502: problem("The service has failed, or cannot be reached.", faulted),
    ...REFUSALS,
  };
}

function sessionPaths(
  { contract: { name, callbacks } }: Offer,
  base: string,
  schemas: JsonSchemas,
): [string, object][] {
  const events = callbacks.map((each) => ({
    type: "object",
    properties: {
      operation: { const: each.key },
      input: schemas.of(each.request),
      ...(needsAnswer(each) && { id: TEXT }),
    },
    required: ["operation", "input", ...(needsAnswer(each) ? ["id"] : [])],
  }));
  const get = {
    tags: [name],
    operationId: `${name}.events`,
    summary: "Opens a session, for as long as its server-sent events are read",
    description: "The event `session` has the session's `id`, each `callback` has this schema, and `end` is the last.",
    responses: {
      200: {
        description: "The events.",
        content: { "text/event-stream": { schema: events.length > 0 ? { oneOf: events } : TEXT } },
      },
      ...REFUSALS,
    },
  };
  const results = callbacks.flatMap((each) => (each.reply && needsAnswer(each) ? schemas.of(each.reply) : []));
  const post = {
    tags: [name],
    operationId: `${name}.answer`,
    summary: "Answers a callback that has a result",
    parameters: [
      { name: "id", in: "path", required: true, schema: TEXT },
      { ...SESSION, required: true },
    ],
    requestBody: { required: true, content: json({ anyOf: results }) },
    responses: { 204: { description: "The answer has been taken." }, ...REFUSALS },
  };
  return [
    [`${base}/events`, { get }],
    ...(results.length > 0 ? [[`${base}/events/{id}`, { post }] as [string, object]] : []),
  ];
}

/** The OpenAPI 3.1 document of a gateway. */
export function openApiOf(offers: readonly Offer[], basePath: string): object {
  const schemas = new JsonSchemas(PREFIX, ["GatewayProblem"]);
  const paths: Record<string, object> = {};
  for (const offer of offers) {
    const { contract, operations, hasSessions } = offer;
    const base = `/${encodeURIComponent(contract.name)}`;
    for (const [path, item] of hasSessions ? sessionPaths(offer, base, schemas) : []) paths[path] = item;
    for (const operation of operations) {
      const path = `${base}/${encodeURIComponent(operation.key)}`;
      const post = {
        tags: [contract.name],
        operationId: `${contract.name}_${operation.key}`.replace(
          /[^\w.-]/g,
          (char) => `_${char.charCodeAt(0).toString(16)}`,
        ),
        summary: operation.key,
        description: operation.definition.documentation,
        parameters: hasSessions ? [SESSION] : undefined,
        requestBody: { required: true, content: json(schemas.of(operation.request)) },
        responses: responsesOf(operation, schemas),
      };
      paths[path] = { ...paths[path], post };
    }
  }
  return {
    openapi: "3.1.0",
    info: { title: offers.map(({ contract }) => contract.name).join(", "), version: "1" },
    servers: [{ url: basePath || "/" }],
    security: [],
    tags: offers.map(({ contract: { name, definition } }) => ({ name, description: definition.documentation })),
    paths,
    components: {
      schemas: { GatewayProblem: PROBLEM, ...schemas.definitions },
      responses: {
        BadInput: problem("The input is not JSON, or does not fit the operation. Nothing was sent."),
        Failure: problem(
          "The request was refused (4xx), or the service is busy (503) or has not answered in time (504).",
        ),
      },
    },
  };
}
