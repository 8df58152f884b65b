import fc from "fast-check";

// The same inputs on every run. Set CBACO_SEED to explore others.
fc.configureGlobal({ seed: Number(process.env.CBACO_SEED ?? 2021) });
