import { expect, test } from 'vitest';
import { hannWindow, sineWindow, Stft, stftModule } from '../../../shared/dsp/stft/stft.ts';
import { KernelWorkspace } from '../../../shared/io/kernel-module.ts';
import { noise, spectrum } from './signals.ts';

test.each([32, 64, 128, 256])('a frame of %i has the bins of the Fourier transform', (size) => {
  const workspace = new KernelWorkspace(stftModule);
  const stft = new Stft(workspace, size, 1, () => 1);
  const samples = noise(size);
  stft.analyse(workspace.store(Float32Array.from(samples)));
  const [real, imaginary] = [0, stft.rowBytes].map((row) => workspace.floats(stft.spectrum + row, stft.bins));
  const errors = real.map((part, bin) => {
    const [x, y] = spectrum(samples, bin / size).map((value) => value / Math.sqrt(size));
    return Math.hypot(part - x, imaginary[bin] - y);
  });
  expect(Math.max(...errors)).toBeLessThan(1e-6);
});

test.each([
  [2, sineWindow],
  [4, hannWindow],
])('frames that overlap %i times add up to the samples', (overlap, shape) => {
  const workspace = new KernelWorkspace(stftModule);
  const stft = new Stft(workspace, 512, overlap, shape);
  const samples = noise(2048);
  const [input, output] = [Float32Array.from(samples), new Float32Array(2048)].map((each) => workspace.store(each));
  for (let start = 0; start <= 1536; start += stft.hop) {
    stft.analyse(input + 4 * start);
    stft.addTo(output + 4 * start);
  }
  const errors = workspace.floats(output, 2048).map((sample, index) => Math.abs(sample - samples[index]));
  expect(Math.max(...errors.subarray(512, 1536))).toBeLessThan(1e-6);
});
