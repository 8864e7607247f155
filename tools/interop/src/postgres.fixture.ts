import { randomUUID } from "node:crypto";
import pg from "pg";

export const POSTGRES_URL = process.env.INDIGO_POSTGRES_URL ?? "";

export const POSTGRES = {
  name: "PostgreSQL",
  probe: ["test", "-n", POSTGRES_URL],
  install: "apt-get install postgresql, and then in bash: source .ci/postgres.sh",
};

export const newSchema = () => `test_${randomUUID().replaceAll("-", "")}`;

export async function query(text) {
  const client = new pg.Client(POSTGRES_URL);
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows;
}
