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

/** The two calls, with the same values going in and coming out for every library. */
export interface Calls {
  add(n1: number, n2: number): Promise<number>;
  echo(items: Item[]): Promise<Item[]>;
}

/** One library on one stack. */
export interface Contender {
  /** Starts a server on loopback, and gives its address. */
  serve(): Promise<string>;
  connect(address: string): Promise<Calls>;
}
