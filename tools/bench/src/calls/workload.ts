/** The record that the echo carries. */
export interface Item {
  Id: number;
  Name: string;
  Email: string;
  Price: number;
  Quantity: number;
  Active: boolean;
  Created: Date;
}

export const ITEMS: Item[] = Array.from({ length: 100 }, (_, index) => ({
  Id: 1000 + index,
  Name: `Customer number ${index}`,
  Email: `customer${index}@example.com`,
  Price: 19.99 + index,
  Quantity: index * 3,
  Active: index % 2 === 0,
  Created: new Date(Date.UTC(2024, 0, 1 + index, 12, 30, 15, 123)),
}));

/** A record as the protobuf peers carry it. */
export type WireItem = Omit<Item, "Created"> & { Created: number };

export function toWire({ Id, Name, Email, Price, Quantity, Active, Created }: Item): WireItem {
  return { Id, Name, Email, Price, Quantity, Active, Created: Created.getTime() };
}

export function fromWire({ Id, Name, Email, Price, Quantity, Active, Created }: WireItem): Item {
  return { Id, Name, Email, Price, Quantity, Active, Created: new Date(Created) };
}

/** The calls, with the same values going in and coming out for every library. */
export interface Calls {
  add(n1: number, n2: number): Promise<number>;
  echo(items: Item[]): Promise<Item[]>;
  /** Sends a one-way message. */
  put?(text: string): Promise<void>;
  /** How many one-way messages the service has handled. */
  count?(): Promise<number>;
}

/** One library on one stack. */
export interface Contender {
  /** Starts a server on loopback, and gives its address. */
  serve(): Promise<string>;
  connect(address: string): Promise<Calls>;
}
