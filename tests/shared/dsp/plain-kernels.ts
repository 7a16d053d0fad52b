// What the SIMD kernels compute, a sample at a time. The tests hold the kernels to these.
import { floatPcm, integerPcm } from '../../../shared/codecs/pcm.ts';
import type { Kernels } from '../../../shared/dsp/kernels.ts';

const widthOf = (layout) => layout & 15;
const formatOf = (layout) => ({ littleEndian: (layout & 16) !== 0, unsigned: (layout & 32) !== 0 });
const finite = (value) => (Number.isFinite(value) ? value : 0);

/** In steps, between -1 and 1. */
function ditherAt(index) {
  let hash = Math.imul(index + 1, 0x7feb352d);
  hash = Math.imul(hash ^ (hash >>> 15), 0x846ca68b);
  hash ^= hash >>> 16;
  return ((hash >> 16) + ((hash << 16) >> 16) + 1) / 65536;
}

export function plainKernels(buffer: ArrayBuffer): Kernels {
  const bytes = (address, count) => new Uint8Array(buffer, address, count);
  const doubles = (address, count?) => new Float64Array(buffer, address, count);

  function decode(codec, source, count, layout) {
    const samples = new Float64Array(count);
    const decoder = codec(8 * widthOf(layout)).createDecoder(formatOf(layout));
    decoder.decode(bytes(source, count * widthOf(layout)), samples);
    return samples;
  }

  function encode(codec, samples, target, layout) {
    const encoder = codec(8 * widthOf(layout)).createEncoder(formatOf(layout));
    encoder.encode(samples, bytes(target, samples.length * widthOf(layout)));
  }

  function round(samples, bits, dither, firstIndex) {
    const scale = 2 ** (bits - 1);
    return samples.map((sample, index) => {
      const steps = Math.floor((sample || 0) * scale + (0.5 + (dither ? ditherAt(firstIndex + index) : 0)));
      return Math.max(-scale, Math.min(scale - 1, steps)) / scale;
    });
  }

  return {
    repack(source, target, count, from, to) {
      for (let index = 0; index < count; index++) {
        const stored = [...bytes(source + index * widthOf(from), widthOf(from))];
        if (formatOf(from).littleEndian) stored.reverse();
        if (formatOf(from).unsigned !== formatOf(to).unsigned) stored[0] ^= 0x80;
        const moved = Array.from({ length: widthOf(to) }, (_, rank) => stored[rank] ?? 0);
        bytes(target + index * widthOf(to), widthOf(to)).set(formatOf(to).littleEndian ? moved.reverse() : moved);
      }
    },
    narrow(source, target, count, from, to, bits, dither, firstIndex) {
      encode(integerPcm, round(decode(integerPcm, source, count, from), bits, dither, firstIndex), target, to);
    },
    decodeIntegers: (source, target, count, from) => doubles(target).set(decode(integerPcm, source, count, from)),
    decodeFloats: (source, target, count, from) => doubles(target).set(decode(floatPcm, source, count, from)),
    encodeIntegers(source, target, count, to, gain, bits, dither, firstIndex) {
      const samples = doubles(source, count).map((sample) => sample * gain);
      encode(integerPcm, round(samples, bits, dither, firstIndex), target, to);
      return samples.filter((sample) => Math.abs(sample) > 1).length;
    },
    encodeFloats(source, target, count, to, gain) {
      const samples = doubles(source, count).map((sample) => sample * gain);
      encode(floatPcm, samples, target, to);
    },
    mixDown(source, target, frames, channels) {
      for (let frame = 0; frame < frames; frame++) {
        doubles(target)[frame] = doubles(source + frame * channels * 8, channels).reduce((a, b) => a + b, 0) / channels;
      }
    },
    copyUp(source, target, frames, channels, width) {
      for (let index = 0; index < frames * channels; index++) {
        bytes(target + index * width, width).set(bytes(source + Math.floor(index / channels) * width, width));
      }
    },
    peak: (source, count) => doubles(source, count).reduce((peak, value) => Math.max(peak, Math.abs(finite(value))), 0),
    fftPass(data, count, radix, stride) {
      const [before, after] = [doubles(data, 2 * count).slice(), doubles(data, 2 * count).fill(0)];
      for (let index = 0; index < count; index++) {
        const [butterfly, output] = [index % stride, Math.floor(index / stride) % radix];
        for (let input = 0; input < radix; input++) {
          const at = 2 * (index + (input - output) * stride);
          const angle = (-2 * Math.PI * output * (input * stride + butterfly)) / (radix * stride);
          after[2 * index] += before[at] * Math.cos(angle) - before[at + 1] * Math.sin(angle);
          after[2 * index + 1] += before[at] * Math.sin(angle) + before[at + 1] * Math.cos(angle);
        }
      }
    },
    joinSignals(real, imaginary, step, target, count) {
      for (let index = 0; index < 2 * count; index++) {
        doubles(target)[index] = finite(doubles((index % 2 ? imaginary : real) + (index >> 1) * step)[0]);
      }
      return this.peak(target, 2 * count);
    },
    filterBins(source, target, count, places, gains) {
      new Uint32Array(buffer, places, count).forEach((place, index) => {
        const pair = doubles(source + place * 16, 2).map((part) => part * doubles(gains)[index]);
        doubles(target).set(pair, 2 * index);
      });
    },
    splitSignals(source, places, count, real, imaginary, step, floor) {
      new Uint32Array(buffer, places, count).forEach((place, index) => {
        const pair = doubles(source + place * 16, 2).map((part) => (Math.abs(part) > floor ? part : 0));
        doubles(imaginary + index * step)[0] = pair[1];
        doubles(real + index * step)[0] = pair[0];
      });
    },
    interpolate(source, sourceStart, target, targetStart, frames, channels, step, table, taps, phases) {
      for (let index = 0; index < frames * channels; index++) {
        const position = (targetStart + Math.floor(index / channels)) * step;
        const phase = (position - Math.floor(position)) * phases;
        const rows = doubles(table + Math.floor(phase) * taps * 8);
        const samples = doubles(source + ((Math.floor(position) - sourceStart) * channels + (index % channels)) * 8);
        let sum = 0;
        for (let tap = 0; tap < taps; tap++) {
          sum += samples[tap * channels] * (rows[tap] + (rows[taps + tap] - rows[tap]) * (phase % 1));
        }
        doubles(target)[index] = sum;
      }
    },
  };
}
