// The SIMD kernels of the repairs, in AssemblyScript. ../kernels.ts says what each does.
export { addFrame, analyseFrame, binPowers, scaleBins } from '../../../dsp/stft/assembly/index';
export { burg, cappedMagnitude, correlate, dot, multiply, solveToeplitz } from './prediction';
export { blendRows, shrinkGains, smoothRow, wienerGains } from './rows';
export { addTone } from './tones';
