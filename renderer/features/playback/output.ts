// The way to the speakers: one audio context, its volume, and the device that it plays on.
import { shallowRef, watch } from 'vue';
import { preferences } from '../../services/preferences.ts';
import workletUrl from './worklet.ts?worker&url';

/** The rates that an audio context takes. For a rate outside them, the engine resamples. */
const CONTEXT_RATES = { least: 3000, most: 768_000 };
const IDLE_MS = 5000;
const VOLUME_GLIDE_SECONDS = 0.01;
/** Names that Chromium gives to whichever device the system has chosen. */
const ALIASES = ['', 'default', 'communications'];

export interface Output {
  context: AudioContext;
  /** Sounds connect to this. */
  volume: GainNode;
}

/** Chromium's, which TypeScript's library lacks. */
type Routable = AudioContext & { setSinkId(id: string): Promise<void> };

export interface Device {
  id: string;
  name: string;
}

export const devices = shallowRef<Device[]>([]);

let current: { output: Output; deviceId: string; ready: Promise<unknown> } | null = null;
let idleTimer: ReturnType<typeof setTimeout> | undefined;
let onLoss: (message: string) => void = () => {};

export const onDeviceLost = (listener: typeof onLoss): void => void (onLoss = listener);

function closeOutput(): void {
  void current?.output.context.close().catch(() => {});
  current = null;
}

/** The next sound goes to the system's own choice of device. */
function loseDevice(): void {
  const name = preferences.outputDevice?.name;
  closeOutput();
  preferences.outputDevice = null;
  onLoss(
    `The sound output ${name ? `“${name}” ` : ''}is gone or has failed. Play again to use the system’s default, or choose another under Playback, Listening.`,
  );
}

export async function listDevices(wanted: 'audioinput' | 'audiooutput'): Promise<Device[]> {
  const found = await navigator.mediaDevices.enumerateDevices();
  return found
    .filter(({ kind, deviceId }) => kind === wanted && !ALIASES.includes(deviceId))
    .map(({ deviceId, label }, index) => ({ id: deviceId, name: label || `Device ${index + 1}` }));
}

export async function findDevices(): Promise<void> {
  devices.value = await listDevices('audiooutput');
  const chosen = preferences.outputDevice;
  if (!chosen || devices.value.some(({ id }) => id === chosen.id)) return;
  // A device's id can change from run to run, but not its name.
  const same = devices.value.find(({ name }) => name === chosen.name);
  if (same) preferences.outputDevice = same;
  else loseDevice();
}

/** Hearing is about logarithmic, and a cube comes close while it still reaches silence. */
const gainOf = (volume: number): number => (volume / 100) ** 3;

function openOutput(sampleRate: number, deviceId: string): NonNullable<typeof current> {
  const context = new AudioContext({ sampleRate }) as Routable;
  const volume = new GainNode(context, { gain: gainOf(preferences.volume) });
  const onFailure = (): void => void (current?.output.context === context && loseDevice());
  volume.connect(context.destination);
  context.addEventListener('error', onFailure);
  const ready = Promise.all([
    context.audioWorklet.addModule(workletUrl),
    deviceId && context.setSinkId(deviceId).catch(onFailure),
  ]);
  return { output: { context, volume }, deviceId, ready };
}

/** An output that takes `rate` frames a second, or the nearest that it can. Chromium resamples it for the device. */
export async function outputFor(rate: number): Promise<Output> {
  const sampleRate = Math.max(CONTEXT_RATES.least, Math.min(CONTEXT_RATES.most, Math.round(rate)));
  clearTimeout(idleTimer);
  if (preferences.outputDevice && devices.value.length === 0) await findDevices();
  const deviceId = preferences.outputDevice?.id ?? '';
  if (current?.output.context.sampleRate !== sampleRate || current.deviceId !== deviceId) {
    closeOutput();
    current = openOutput(sampleRate, deviceId);
  }
  const { output, ready } = current;
  await ready;
  void output.context.resume().catch(() => {});
  return output;
}

/** A running context keeps the sound device awake. */
export function restOutput(): void {
  clearTimeout(idleTimer);
  idleTimer = setTimeout(() => void current?.output.context.suspend(), IDLE_MS);
}

navigator.mediaDevices.addEventListener('devicechange', () => void findDevices());
watch(
  () => preferences.volume,
  (value) => current?.output.volume.gain.setTargetAtTime(gainOf(value), 0, VOLUME_GLIDE_SECONDS),
);
