// The phase vocoder's kernels, in AssemblyScript. ../kernels.ts says what each does.
export { fftPass } from '../../../dsp/assembly/fft';
export { addFrame, addPowers, addWeights, divideFrames, rotateBins, takeRoots, windowFrame } from './frames';
export { findPeaks, followPeaks, makeRotors } from './peaks';
