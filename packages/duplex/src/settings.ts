/** The options of `compositeDuplex()`. */
export interface CompositeDuplexOptions {
  /**
   * Where the service reaches a client. Each channel adds a path of its own. By default it is a free port on the
   * interface that leads to the service.
   */
  readonly clientBaseAddress?: string | undefined;
  /** Where a client listens, when that is not `clientBaseAddress`, as behind NAT or a proxy. */
  readonly clientListenAddress?: string | undefined;
  /** The clients whose addresses a service remembers. For one more, the longest unused is forgotten. Default 16,384. */
  readonly maxDestinations?: number | undefined;
}
