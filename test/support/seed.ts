import fc from 'fast-check';

fc.configureGlobal({ seed: 1906, numRuns: 50 });
