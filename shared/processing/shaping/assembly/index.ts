// The SIMD kernels of the filters and the dynamics, in AssemblyScript. ../kernels.ts says what each does.
export { filterPair, filterSymmetric } from './filters';
export { applyGains, findTickPeaks, raiseToTruePeaks } from './ticks';
