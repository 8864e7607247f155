/**
 * A resource's participation in one transaction, until it is prepared. Either `prepare` or `abandon` is called, once.
 */
export interface Enlistment<Connection = unknown> {
  /** The connection that the application uses within the transaction. */
  readonly connection: Connection;
  /**
   * Makes the work durable without committing it, so that `commit` is certain to succeed eventually. Reject to vote no.
   */
  prepare(): Promise<void>;
  /**
   * Rolls back the work. The application may still be using the connection, and nothing that it does may take effect.
   */
  abandon(): Promise<void>;
}

/** A participant in two-phase commit, such as a database. */
export interface TransactionResource<Connection = unknown> {
  /** The resource's name in the transaction log. It must be the same after a restart. */
  readonly name: string;
  /**
   * Starts work under an id of at most 64 ASCII characters. The transaction ends within `timeoutMs` unless it is
   * prepared.
   */
  begin(id: string, timeoutMs: number): Promise<Enlistment<Connection>>;
  /**
   * Commits prepared work, possibly after a restart. It is retried until it succeeds, so an unknown id is not an error.
   */
  commit(id: string): Promise<void>;
  /** Rolls back prepared work. An unknown id is not an error. */
  rollback(id: string): Promise<void>;
  /** Lists the ids of all prepared work that start with the prefix. */
  recover(prefix: string): Promise<string[]>;
}

/** The state that a transaction manager needs to recover a transaction after a crash. */
export interface TransactionRecord {
  /** Identifies this manager's part of the transaction. The ids given to its resources end with this key. */
  readonly key: string;
  /** The address of the manager. */
  readonly manager: string;
  /** The transaction's identifier, which all its participants share. */
  readonly id: string;
  /** `"prepared"`: in doubt, until its coordinator answers. `"committing"`: decided, and not yet confirmed by all. */
  readonly state: "prepared" | "committing";
  /** The addresses and names of the parties that the transaction is waiting for, for display to an operator. */
  readonly waitsFor: string;
  /** The protocol's state, which is opaque to the log. It contains the secrets that participants use to vote. */
  readonly protocol: string;
  readonly since: Date;
}

/** Stores transactions between the two phases of a commit. Dialog stores have one. */
export interface TransactionLog {
  /** Resolves when the record is durable. Writing the same record again is not an error. */
  write(record: TransactionRecord): Promise<void>;
  remove(key: string): Promise<void>;
  /** Lists the records of all managers, oldest first. */
  list(): Promise<TransactionRecord[]>;
}
