// The phase vocoder's kernels, in AssemblyScript. ../kernels.ts says what each does.
export { addFrame, analyseFrame, binPowers, scaleBins } from '../../../dsp/stft/assembly/index';
export { findPeaks, followPeaks, makeRotors } from './peaks';
export { addRow, divideChannel, rotateBins, takeChannel, takeMagnitudes } from './rows';
