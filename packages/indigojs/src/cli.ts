import { main } from "@indigojs/cli";

process.exitCode = await main(process.argv.slice(2));
