/** A resource's share of one transaction, until it is prepared. Either `prepare` or `abandon` is called, once. */
export interface Enlistment<Connection = unknown> {
  /** What the application works with. */
  readonly connection: Connection;
  /** Makes the work durable without committing it, so that `commit` cannot fail for good. To reject is to vote no. */
  prepare(): Promise<void>;
  /** Undoes the work. The application may still be using the connection, and nothing it does may take effect. */
  abandon(): Promise<void>;
}

/** Something that takes part in two-phase commit, such as a database. */
export interface TransactionResource<Connection = unknown> {
  /** Names it in the log. It must be the same after a restart. */
  readonly name: string;
  /** Begins work under an id of at most 64 ASCII characters. The transaction ends within `timeoutMs`, unless prepared. */
  begin(id: string, timeoutMs: number): Promise<Enlistment<Connection>>;
  /** Commits prepared work, perhaps after a restart. It is called until it succeeds, so an unknown id is no error. */
  commit(id: string): Promise<void>;
  /** Undoes prepared work. An unknown id is no error. */
  rollback(id: string): Promise<void>;
  /** The ids of all prepared work that begin with the prefix. */
  recover(prefix: string): Promise<string[]>;
}

/** What a transaction manager must remember of a transaction through a crash. */
export interface TransactionRecord {
  /** Names this manager's part of the transaction. The ids that its resources know end with it. */
  readonly key: string;
  /** The address of the manager. */
  readonly manager: string;
  /** The transaction's identifier, which all its participants share. */
  readonly id: string;
  /** `"prepared"`: in doubt, until its coordinator answers. `"committing"`: decided, and not yet confirmed by all. */
  readonly state: "prepared" | "committing";
  /** The addresses and names of those that it waits for, for an operator. */
  readonly waitsFor: string;
  /** The protocol's state, which means nothing to the log. It holds the secrets by which participants vote. */
  readonly protocol: string;
  readonly since: Date;
}

/** Keeps transactions between the two phases. The dialog stores have one. */
export interface TransactionLog {
  /** Resolves when the record is durable. To write it again is no error. */
  write(record: TransactionRecord): Promise<void>;
  remove(key: string): Promise<void>;
  /** The records of all managers, the oldest first. */
  list(): Promise<TransactionRecord[]>;
}
