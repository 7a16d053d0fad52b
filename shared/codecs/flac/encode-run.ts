// Codes a run of packets. Runs do not depend on each other, so any thread can code any of them.
import type { AudioFormat } from '../../model/audio.ts';
import { pcmFrameBytes } from '../packer.ts';
import { createWorkspace, type FlacWorkspace } from './kernels.ts';
import { PACKET_FRAMES, writePacketHeader } from './packet-header.ts';

/**
 * By level. None takes a file out of the streamable subset (RFC 9639, section 7), which hardware players expect. A rate or
 * a depth that a packet's header cannot state does, and so does a channel mask.
 */
const EFFORTS = [
  { order: 0, partitionOrder: 3, allStereo: false, windows: 0 },
  { order: 0, partitionOrder: 5, allStereo: false, windows: 0 },
  { order: 0, partitionOrder: 5, allStereo: true, windows: 0 },
  { order: 4, partitionOrder: 4, allStereo: false, windows: 1 },
  { order: 6, partitionOrder: 5, allStereo: false, windows: 1 },
  { order: 8, partitionOrder: 5, allStereo: false, windows: 1 },
  { order: 8, partitionOrder: 6, allStereo: true, windows: 3 },
  { order: 12, partitionOrder: 6, allStereo: true, windows: 3 },
  { order: 12, partitionOrder: 8, allStereo: true, windows: 6 },
];

/** The part of a packet that each window covers. A predictor from a part can miss a transient that would spoil it. */
const WINDOW_SPANS = [
  [0, 1],
  [0, 1 / 2],
  [1 / 2, 1],
  [0, 1 / 3],
  [1 / 3, 2 / 3],
  [2 / 3, 1],
];

export interface Run {
  /** Whole packets, unless the stream ends with it. */
  pcm: Uint8Array;
  firstPacket: number;
}

export interface Settings extends Pick<AudioFormat, 'channels' | 'bitsPerSample' | 'sampleRate'> {
  level: number;
}

export interface CodedRun {
  /** Valid until this thread codes another run. */
  bytes: Uint8Array;
  leastPacketBytes: number;
  mostPacketBytes: number;
}

/** The most PCM of a run, and the room that it can need when coded: a bit more for each sample, and the headers. */
export const RUN_BYTES = 1 << 19;
export const CODED_RUN_BYTES = 1.25 * RUN_BYTES;

/** Tukey windows: flat in the middle half, with a raised cosine at each end. */
function fillWindows(rows: Float64Array, frames: number): void {
  rows.fill(0);
  WINDOW_SPANS.slice(0, rows.length / frames).forEach((span, row) => {
    const [start, end] = span.map((part) => row * frames + Math.round(part * frames));
    const slope = (end - start) >> 2;
    rows.fill(1, start, end);
    for (let at = 0; at < slope; at++) {
      rows[start + at] = rows[end - 1 - at] = 0.5 - 0.5 * Math.cos((Math.PI * (at + 0.5)) / slope);
    }
  });
}

class RunEncoder {
  readonly #workspace: FlacWorkspace = createWorkspace();
  readonly #input = this.#workspace.allocate(PACKET_FRAMES * 8 * 4 + 128);
  readonly #output = this.#workspace.allocate(CODED_RUN_BYTES);
  readonly #windows = this.#workspace.allocate(WINDOW_SPANS.length * PACKET_FRAMES * 8);
  #prepared = { frames: 0, level: 0 };

  encode({ pcm, firstPacket }: Run, settings: Settings): CodedRun {
    const { view, kernels } = this.#workspace;
    const { channels, bitsPerSample, sampleRate, level } = settings;
    const frameBytes = pcmFrameBytes(settings);
    let [start, leastPacketBytes, mostPacketBytes] = [this.#output, Infinity, 0];
    for (let at = 0, number = firstPacket; at < pcm.length; at += PACKET_FRAMES * frameBytes, number++) {
      const part = pcm.subarray(at, at + PACKET_FRAMES * frameBytes);
      const header = { number, frames: part.length / frameBytes, assignment: 0, sampleRate, bitsPerSample };
      this.#prepare(header.frames, level);
      view.set(part, this.#input);
      const body = writePacketHeader(view, start, header);
      const result = kernels.encodeSubframes(this.#input, header.frames, channels, bitsPerSample, body);
      header.assignment = result & 15;
      writePacketHeader(view, start, header);
      let end = body + (result >> 4);
      const crc = kernels.crc16(start, end - start);
      view[end++] = crc >> 8;
      view[end++] = crc;
      leastPacketBytes = Math.min(leastPacketBytes, end - start);
      mostPacketBytes = Math.max(mostPacketBytes, end - start);
      start = end;
    }
    return { bytes: view.subarray(this.#output, start), leastPacketBytes, mostPacketBytes };
  }

  #prepare(frames: number, level: number): void {
    if (frames === this.#prepared.frames && level === this.#prepared.level) return;
    const { order, partitionOrder, allStereo, windows } = EFFORTS[level];
    fillWindows(this.#workspace.doubles(this.#windows, windows * frames), frames);
    this.#workspace.kernels.setEffort(order, partitionOrder, allStereo, this.#windows, windows);
    this.#prepared = { frames, level };
  }
}

/** It keeps nothing between runs, so one serves a whole thread. */
let encoder: RunEncoder | undefined;

export const encodeRun = (run: Run, settings: Settings): CodedRun =>
  (encoder ??= new RunEncoder()).encode(run, settings);
