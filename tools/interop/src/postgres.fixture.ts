import { randomUUID } from "node:crypto";

export const POSTGRES_URL = process.env.INDIGO_POSTGRES_URL ?? "";

export const POSTGRES = {
  name: "PostgreSQL",
  probe: ["test", "-n", POSTGRES_URL],
  install: "apt-get install postgresql, and then in bash: source .ci/postgres.sh",
};

export const newSchema = () => `test_${randomUUID().replaceAll("-", "")}`;
