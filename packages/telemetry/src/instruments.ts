import { FaultError, IndigoError, Message, remotePeer, toError } from "@indigojs/core";
import type { Attributes, Histogram, MeterProvider, Tracer, TracerProvider, UpDownCounter } from "@opentelemetry/api";
import { otel } from "../otel.cjs";
import { activityOf, type Correlation, currentActivity, extract } from "./propagation.ts";

const SCOPE = "@indigojs/telemetry";
// Those that OpenTelemetry's conventions advise for durations in seconds.
const BUCKETS = [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10];

/** A call, or a message that is passed on. */
export interface Work {
  readonly name: string;
  readonly oneWay: boolean;
  /** For the span and the metrics. None may be a caller's to choose, since each value is a series to keep. */
  readonly attributes: Attributes;
  /** For the span alone. */
  readonly details?: Attributes | undefined;
  /** The message that it serves. Without one, it is outgoing. */
  readonly received?: Message | undefined;
}

interface Meters {
  readonly provider: MeterProvider;
  readonly isIdle: boolean;
  readonly duration: Record<"client" | "server", Histogram>;
  readonly active: Record<"client" | "server", UpDownCounter>;
}

/** Makes the span and the measurements of each piece of work. */
export class Instruments {
  readonly #tracer: Tracer;
  readonly #tracerProvider: TracerProvider | undefined;
  readonly #meterProvider: MeterProvider | undefined;
  #meters: Meters | undefined;

  constructor(tracerProvider: TracerProvider | undefined, meterProvider: MeterProvider | undefined) {
    this.#tracer = (tracerProvider ?? otel().trace).getTracer(SCOPE);
    this.#tracerProvider = tracerProvider;
    this.#meterProvider = meterProvider;
  }

  /** Whether no part of an SDK is there, so that a span or a measurement would go nowhere. */
  get isIdle(): boolean {
    const provider = this.#tracerProvider ?? otel().trace.getTracerProvider();
    return (
      provider instanceof otel().ProxyTracerProvider &&
      provider.getDelegateTracer(SCOPE) === undefined &&
      this.#currentMeters().isIdle &&
      otel().context.active() === otel().ROOT_CONTEXT &&
      otel().propagation.fields().length === 0
    );
  }

  /** Runs work within its span. It begins at once, so messages keep their order. */
  async observe<T>(work: Work, run: (correlation: Correlation) => Promise<T>): Promise<T> {
    const { received, oneWay } = work;
    const side = received ? "server" : "client";
    const parent = received
      ? extract(received)
      : { context: otel().context.active(), activityId: currentActivity.getStore() };
    const attributes = { "rpc.system.name": "indigo", ...work.attributes };
    const peer = received?.properties.get(remotePeer);
    const kinds = received
      ? [otel().SpanKind.SERVER, otel().SpanKind.CONSUMER]
      : [otel().SpanKind.CLIENT, otel().SpanKind.PRODUCER];
    const span = this.#tracer.startSpan(
      work.name,
      {
        kind: kinds[oneWay ? 1 : 0],
        attributes: {
          ...attributes,
          ...work.details,
          ...(peer && { "network.peer.address": peer.address, "network.peer.port": peer.port }),
        },
      },
      parent.context,
    );
    const context = otel().trace.setSpan(parent.context, span);
    const activityId = parent.activityId ?? activityOf(span.spanContext());
    const { duration, active } = this.#currentMeters();
    const start = performance.now();
    let failure: string | undefined;
    let faultCode: string | undefined;
    const begin = (): Promise<T> => otel().context.with(context, () => run({ context, activityId }));
    active[side].add(1, attributes);
    try {
      const result = await (received ? currentActivity.run(activityId, begin) : begin());
      if (result instanceof Message) failure = faultCode = result.fault?.code;
      return result;
    } catch (thrown) {
      const error = toError(thrown);
      // An error's message may quote the values of a call, so only its kind is recorded.
      faultCode = error instanceof FaultError ? error.fault.code : undefined;
      failure = faultCode ?? (error instanceof IndigoError ? error.code : error.name);
      throw thrown;
    } finally {
      const outcome =
        failure === undefined ? {} : { "error.type": failure, ...(faultCode && { "rpc.status_code": faultCode }) };
      if (failure !== undefined) span.setAttributes(outcome).setStatus({ code: otel().SpanStatusCode.ERROR });
      span.end();
      active[side].add(-1, attributes);
      duration[side].record((performance.now() - start) / 1000, { ...attributes, ...outcome }, context);
    }
  }

  // Unlike a tracer, a meter that was made before the SDK started never begins to record.
  #currentMeters(): Meters {
    const provider = this.#meterProvider ?? otel().metrics.getMeterProvider();
    if (this.#meters?.provider === provider) return this.#meters;
    const meter = provider.getMeter(SCOPE);
    const both = <T>(make: (side: string) => T) => ({ client: make("client"), server: make("server") });
    const advice = { explicitBucketBoundaries: BUCKETS };
    this.#meters = {
      provider,
      isIdle: meter === otel().createNoopMeter(),
      duration: both((side) =>
        meter.createHistogram(`rpc.${side}.call.duration`, { unit: "s", description: "How long calls take.", advice }),
      ),
      active: both((side) =>
        meter.createUpDownCounter(`rpc.${side}.active_calls`, { unit: "{call}", description: "Calls under way." }),
      ),
    };
    return this.#meters;
  }
}
