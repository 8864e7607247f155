/** The AMQP headers that Indigo adds. The broker's own begin with `x-`. */
export const HEADERS = {
  /** How many attempts have failed. */
  attempts: "indigo-attempts",
  /** When the time to live ends, in ms since 1970. A message loses AMQP's own expiry on its way through a retry. */
  expires: "indigo-expires",
  /** Why the last attempt failed. */
  reason: "indigo-reason",
  /** The queue in which it failed. */
  queue: "indigo-queue",
} as const;
