import { defineOptions, Key, type Message, option, Properties } from "@indigojs/core";
import { ACTIVITY_NAMESPACE } from "@indigojs/core/diagnostics";
import type { PortExtension } from "@indigojs/ports";
import type { RouterBehavior } from "@indigojs/routing";
import type { Behavior, Call } from "@indigojs/service-model";
import type { MeterProvider, TracerProvider } from "@opentelemetry/api";
import { otel } from "../otel.cjs";
import { Instruments, type Work } from "./instruments.ts";
import {
  activityHeader,
  type Correlation,
  currentActivity,
  inject,
  newGuid,
  plainActivityOf,
  setActivity,
} from "./propagation.ts";

/** The options of {@link telemetry}. */
export interface TelemetryOptions {
  /** The provider of tracers. Default: the global one registered with `@opentelemetry/api`. */
  readonly tracerProvider?: TracerProvider | undefined;
  /** The provider of meters. Default: the global one registered with `@opentelemetry/api`. */
  readonly meterProvider?: MeterProvider | undefined;
}

/** A behaviour for a client, a host or a router, and an extension for a port. */
export type Telemetry = Behavior & RouterBehavior & PortExtension;

const correlationKey = new Key<Correlation>("trace context to send");

function callWork({ operation: { name, action, reply } }: Call): Work {
  // By default an action ends with the names of the contract and the operation.
  const [service, method] = action.split("/").slice(-2);
  const fullName = method === name && service !== undefined ? `${service}/${name}` : name;
  return {
    name: fullName,
    oneWay: reply === undefined,
    attributes: { "rpc.method": fullName },
    details: { "soap.action": action },
  };
}

function messageWork(name: string, { headers }: Message, oneWay: boolean): Work {
  return { name, oneWay, attributes: { "rpc.method": name }, details: { "soap.action": headers.action } };
}

const OPTIONS = defineOptions<TelemetryOptions>({ tracerProvider: option.any, meterProvider: option.any });

/**
 * Returns a behaviour that records an OpenTelemetry span and metrics for each call, and propagates W3C trace context
 * and WCF's `ActivityId` in messages. Without an SDK it still propagates them, so that logs can be correlated.
 *
 * @example
 * ```ts
 * new ServiceHost(calculator, { behaviors: [telemetry()] });
 * createClient(Calculator, { address, binding, behaviors: [telemetry()] });
 * ```
 */
export function telemetry(options: TelemetryOptions = {}): Telemetry {
  OPTIONS.check("telemetry()", options);
  const instruments = new Instruments(options.tracerProvider, options.meterProvider);
  return {
    intercept(call, next) {
      if (call.direction === "incoming") {
        const { message, replyHeaders } = call.context;
        const plain = instruments.isIdle ? plainActivityOf(message) : undefined;
        if (plain !== undefined) {
          replyHeaders.push(activityHeader(plain));
          return currentActivity.run(plain, next);
        }
        return instruments.observe({ ...callWork(call), received: message }, async ({ activityId }) => {
          replyHeaders.push(activityHeader(activityId));
          return next();
        });
      }
      const send = (correlation: Correlation): ReturnType<typeof next> => {
        const properties = new Properties(call.options.properties).set(correlationKey, correlation);
        call.options = { ...call.options, properties };
        return next();
      };
      if (!instruments.isIdle) return instruments.observe(callWork(call), send);
      return send({ context: otel().ROOT_CONTEXT, activityId: currentActivity.getStore() ?? newGuid() });
    },

    inspectOutgoing(message) {
      const correlation = message.properties.get(correlationKey);
      if (correlation) return inject(message, correlation);
      // An untyped operation may answer with a message that has an activity already, and WCF refuses two.
      if (message.headers.size < 2) return;
      const activities = message.headers.findAll("ActivityId", ACTIVITY_NAMESPACE);
      if (activities.length > 1) setActivity(message, activities.at(-1)?.element.text ?? "");
    },

    interceptForward: ({ received, onward, oneWay }, next) =>
      instruments.observe({ ...messageWork("route", received, oneWay), received }, async (served) => {
        const reply = await instruments.observe(messageWork("forward", received, oneWay), (correlation) => {
          inject(onward, correlation);
          return next();
        });
        if (reply) setActivity(reply, served.activityId);
        return reply;
      }),

    extendPort({ sendPipeline, receivePipeline }) {
      sendPipeline.addBefore("address", "telemetry", (message, next) =>
        instruments.observe(messageWork("send", message, true), (correlation) => {
          inject(message, correlation);
          return next();
        }),
      );
      receivePipeline.addAfter("return-address", "telemetry", (received, next) =>
        instruments.observe({ ...messageWork("receive", received, true), received }, () => next()),
      );
    },
  };
}
