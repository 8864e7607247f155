import { IndigoError } from "@indigojs/core";

/** A subscription ended without its subscriber's asking. Events may have been missed. */
export class SubscriptionEndedError extends IndigoError {
  /** `"DeliveryFailure"`, `"SourceShuttingDown"`, `"SourceCancelling"`, `"Expired"`, or a URI of the source's own. */
  readonly status: string;

  constructor(status: string, message: string, options?: ErrorOptions) {
    super("SUBSCRIPTION_ENDED", message, options);
    this.status = status;
  }
}
