import { shallowRef } from 'vue';
import { EarmarkError } from '../../../shared/errors.ts';
import { Turns } from '../../../shared/io/turns.ts';
import { request } from '../../services/bridge.ts';
import { preferences } from '../../services/preferences.ts';
import { listDevices, type Device } from '../playback/output.ts';

/** Left on, these change the level and the sound, and make it mono. */
const UNPROCESSED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false, channelCount: 2 };

/** One opening must not take the permission away from the next. */
const openings = new Turns();

export const inputs = shallowRef<Device[]>([]);

export async function findInputs(): Promise<void> {
  inputs.value = await listDevices('audioinput');
}

/** No other device stands in for one that is gone, as the user may not notice until the take is over. */
async function chosenInput(): Promise<Device | null> {
  await findInputs();
  const chosen = preferences.inputDevice;
  if (!chosen) return null;
  // A device's id can change from run to run, but not its name.
  const found =
    inputs.value.find(({ id }) => id === chosen.id) ?? inputs.value.find(({ name }) => name === chosen.name);
  if (!found)
    throw new EarmarkError('io', `the input “${chosen.name}” is not connected. Connect it, or choose another`);
  return found;
}

async function openChosen(): Promise<MediaStreamTrack> {
  const device = await chosenInput();
  const refusal = await request('allowInput', true);
  try {
    const audio = { ...UNPROCESSED, ...(device && { deviceId: { exact: device.id } }) };
    return (await navigator.mediaDevices.getUserMedia({ audio })).getAudioTracks()[0];
  } catch (error) {
    const reasons: Partial<Record<string, string>> = {
      NotAllowedError: refusal,
      NotFoundError: 'no microphone or other sound input is connected',
    };
    const reason =
      reasons[(error as Error).name] ?? 'the sound input cannot be opened. Another program may be using it';
    throw new EarmarkError('io', reason, { cause: error });
  } finally {
    void request('allowInput', false);
  }
}

export const openMicrophone = (): Promise<MediaStreamTrack> => openings.take(openChosen);
