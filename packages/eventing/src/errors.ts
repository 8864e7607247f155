import { IndigoError } from "@indigojs/core";

/** Reports that a subscription ended without being unsubscribed. Events may have been missed. */
export class SubscriptionEndedError extends IndigoError {
  /** `"DeliveryFailure"`, `"SourceShuttingDown"`, `"SourceCancelling"`, `"Expired"`, or a URI defined by the source. */
  readonly status: string;

  constructor(status: string, message: string, options?: ErrorOptions) {
    super("SUBSCRIPTION_ENDED", message, options);
    this.status = status;
  }
}
