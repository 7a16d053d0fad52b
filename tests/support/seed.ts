import fc from 'fast-check';

fc.configureGlobal({ seed: Number(process.env.EARMARK_SEED ?? 1904), numRuns: Number(process.env.EARMARK_RUNS ?? 60) });
