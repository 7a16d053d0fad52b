import { onScopeDispose, shallowRef, type ShallowRef } from 'vue';
import type { Sampler } from './sampler.ts';

const [NOTE_OFF, NOTE_ON, CONTROL_CHANGE] = [0x80, 0x90, 0xb0];
const [SUSTAIN_PEDAL, ALL_SOUND_OFF, ALL_NOTES_OFF] = [64, 120, 123];

type Player = Pick<Sampler, 'press' | 'release' | 'sustain' | 'releaseAll'>;

/** On any channel. A note that begins with no velocity ends. */
export function playMessage(player: Player, [status, number, value]: Iterable<number>): void {
  const kind = status & 0xf0;
  if (kind === NOTE_ON && value > 0) player.press(number, value);
  else if (kind === NOTE_ON || kind === NOTE_OFF) player.release(number);
  else if (kind !== CONTROL_CHANGE) return;
  else if (number === SUSTAIN_PEDAL) player.sustain(value >= 64);
  else if (number === ALL_SOUND_OFF || number === ALL_NOTES_OFF) player.releaseAll();
}

/** Listens to every MIDI input while the component lives, also to those plugged in later. Gives their names. */
export function useMidi(player: Player): ShallowRef<string[]> {
  const names = shallowRef<string[]>([]);
  let access: MIDIAccess | undefined;
  let isOver = false;

  function connect(): void {
    const inputs = [...(access?.inputs.values() ?? [])].filter(({ state }) => state === 'connected');
    if (inputs.length < names.value.length) player.releaseAll();
    names.value = inputs.map(({ name }) => name ?? 'MIDI');
    for (const input of inputs) input.onmidimessage = ({ data }) => data && playMessage(player, data);
  }
  navigator.requestMIDIAccess().then(
    (granted) => {
      if (isOver) return;
      access = Object.assign(granted, { onstatechange: connect });
      connect();
    },
    // A system without MIDI has no inputs, which the pane says.
    () => {},
  );
  onScopeDispose(() => {
    isOver = true;
    if (access) access.onstatechange = null;
    // Windows gives an input to one program at a time.
    for (const input of access?.inputs.values() ?? []) void Object.assign(input, { onmidimessage: null }).close();
  });
  return names;
}
