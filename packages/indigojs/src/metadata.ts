export * from "@indigojs/metadata";
