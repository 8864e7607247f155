// Property tests draw the same values in every run, so that a failure can be repeated. `SEED` chooses other values.
import fc from "fast-check";

fc.configureGlobal({ seed: Number(process.env.SEED ?? 1) });
