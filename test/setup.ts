import fc from "fast-check";

fc.configureGlobal({ seed: 2024, numRuns: Number(process.env.PROPERTY_RUNS ?? 100) });
