/** The options of `compositeDuplex()`. */
export interface CompositeDuplexOptions {
  /**
   * The address at which the service calls the client. Each channel appends a unique path. Default: a free port on the
   * network interface that reaches the service.
   */
  readonly clientBaseAddress?: string | undefined;
  /** The address on which the client listens, if it differs from `clientBaseAddress`, as behind NAT or a proxy. */
  readonly clientListenAddress?: string | undefined;
  /** How many client addresses a service caches. The least recently used is evicted first. Default 16,384. */
  readonly maxDestinations?: number | undefined;
}
