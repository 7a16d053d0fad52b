// Walks the table of steps: each gives the same bytes and the same losses in the window, the command line and the library.
import { readFileSync } from 'node:fs';
import { exportFile } from '../../electron/jobs/export.ts';
import { describeFile } from '../../electron/jobs/open.ts';
import { AudioEditor } from '../../shared/index.ts';
import { DEFAULT_INSTRUMENT, emptyBroadcast } from '../../shared/model/metadata.ts';
import { printStep } from '../../shared/model/step.ts';
import { hasForm } from '../../shared/steps/kind.ts';
import { STEPS } from '../../shared/steps/table.ts';
import { earmark } from '../support/command.ts';
import { expect, test } from './editor.ts';
import { makeFile, marker, RATE, tone } from './recordings.ts';

const FRAMES = 2 * RATE;
const RANGE = { start: 9000, end: 70_000 };

const NAMES = Object.keys(STEPS);
const ON_PART = NAMES.filter((name) => STEPS[name].range !== 'no');
/** Those that take no range, those that change what describes all of the audio, and one of each group. */
const ON_WHOLE = NAMES.filter((name) => [undefined, 'no'].includes(STEPS[name].range)).filter((name, index, all) => {
  const { range, group } = STEPS[name];
  return range === 'no' || group === 'Time and pitch' || group !== STEPS[all[index - 1]]?.group;
});

/** Three channels with a layout, which have a pause, an offset, hum, clicks, clipped peaks and quiet ends. */
function recording() {
  return Float64Array.from({ length: 3 * FRAMES }, (_, at) => {
    const [frame, channel] = [Math.floor(at / 3), at % 3];
    if (frame < 2000 || frame > FRAMES - 2000) return 0;
    const voice = frame > 20_000 && frame < 62_000 ? 0 : 0.55 * Math.sin((2 * Math.PI * frame * (channel + 1)) / 200);
    const faults = 0.0004 + 0.001 * Math.sin((2 * Math.PI * 50 * frame) / RATE) + 0.0003 * Math.sin(at * at);
    return Math.max(-0.5, Math.min(0.5, voice + faults)) - (frame === 12_345 ? 0.4 : 0);
  });
}

/** A value for each parameter that must have one, and that changes the audio. */
function valuesFor(name, file) {
  const byType = { file, channels: '2,1', points: '0.3s:0,1s:-12' };
  const required = Object.entries(STEPS[name].params).filter(([, { required }]) => required);
  return required.map(([key, { type, default: usual, min, choices }]) => {
    const isNeutral = type === 'number' && !choices && (usual === 0 || usual === 1);
    return [key, byType[type] ?? (isNeutral ? (min < 0 ? -3 : 1.25) : (usual ?? choices?.[0] ?? min))];
  });
}

async function applyInWindow(editor, name, values) {
  const kind = STEPS[name];
  await editor.menu(`step:${name}`);
  if (!hasForm(kind)) return;
  const form = editor.page.getByRole('region', { name: `${kind.label} settings` });
  for (const [key, value] of values) {
    const { type, label, choices } = kind.params[key];
    if (type === 'file') {
      await editor.answer(value);
      await form.getByRole('button', { name: /^Choose/ }).click();
      await expect(form).toContainText(value);
    } else await form.getByLabel(label, { exact: true })[choices ? 'selectOption' : 'fill'](String(value));
  }
  await form.getByRole('button', { name: 'Apply' }).dispatchEvent('click');
}

for (const onPart of [false, true]) {
  test(`every step is the same in all three, on ${onPart ? 'a range and a channel' : 'the whole'}`, async ({
    at,
    start,
  }) => {
    const metadata = {
      channelMask: 0b111,
      markers: [marker(1, 10_000, 'word'), marker(2, 80_000, 'end')],
      loops: [{ start: 72_000, end: 78_030, mode: 'forward' }],
      tempo: { bpm: 100, beats: null, metre: null },
      instrument: { ...DEFAULT_INSTRUMENT, rootNote: 57 },
      broadcast: { ...emptyBroadcast(), description: 'Take' },
    };
    const input = await makeFile(at('in.wav'), { container: 'wav', channels: 3 }, recording(), metadata);
    const other = await makeFile(
      at('other.wav'),
      { container: 'wav' },
      tone(5000).map((sample) => sample / 4),
    );
    const described = await describeFile({ path: input });
    const editor = await start(input);
    await editor.drawn();
    const names = onPart ? ON_PART : ON_WHOLE;
    const unchanged = [];
    if (onPart) {
      await editor.select(RANGE.start, RANGE.end);
      await editor.press('c');
    }

    for (const name of names) {
      const values = valuesFor(name, other);
      const place = onPart && { range: RANGE, channels: STEPS[name].channels === 'no' ? undefined : [1] };
      const step = { step: name, ...Object.fromEntries(values), ...place };
      // In the window that is the cursor, unless it is typed.
      if ('at' in STEPS[name].params) step.at = onPart ? RANGE.start : 0;
      const text = printStep(step);

      await applyInWindow(editor, name, values);
      const command = earmark(['convert', input, at('command.wav'), '--step', text, '--force', '--json']).json();
      const edits = AudioEditor.of(described).step(step).edits;
      const library = await exportFile({ input, output: at('library.wav'), edits, force: true });

      const said = editor.page.locator('.status-bar .said, .notice').filter({ hasNotText: 'Undid' });
      await expect(said.filter({ hasText: STEPS[name].label }).first()).toBeVisible();
      const isEdited = await editor.unsaved.isVisible();
      await editor.press('Mod+e');
      await expect(editor.dialog.locator('[aria-busy=false]')).toContainText('Size');
      const ofEdit = (await said.filter({ hasText: STEPS[name].label }).allTextContents()).join(' ');
      await expect(editor.dialog).not.toContainText('Checking the audio');
      const ofExport = await editor.field('Loss report').textContent();
      await editor.answer(at('window.wav'));
      await editor.button('Export…').click();
      // The command lowers audio that would clip, where the window asks first.
      if (/lowered/.test(ofExport)) await editor.button('Lower the level').click();
      await expect(editor.dialog).toHaveCount(0);

      const bytes = readFileSync(at('command.wav'));
      expect.soft(bytes.equals(readFileSync(at('window.wav'))), `${text}: the window's bytes`).toBe(true);
      expect.soft(bytes.equals(readFileSync(at('library.wav'))), `${text}: the library's bytes`).toBe(true);
      if (bytes.equals(readFileSync(input))) unchanged.push(name);

      const messagesOf = ({ losses }) => losses.map(({ message }) => message).sort();
      const messages = messagesOf(command);
      expect.soft(messagesOf(library), `${text}: the library's losses`).toEqual(messages);
      for (const message of messages)
        expect
          .soft(`${ofEdit} ${ofExport}`.toLowerCase(), `${text}: the window's losses`)
          .toContain(message.toLowerCase());
      const others = messages.reduce((rest, message) => rest.replace(message, ''), ofEdit);
      expect.soft(others, `${text}: losses that only the window has`).not.toMatch(/(Dropped|Changed):[; ]*\w/);
      if (isEdited) await editor.press('Mod+z');
    }
    expect(unchanged.filter((name) => STEPS[name].group !== 'Repair').length, `${unchanged} did nothing`).toBeLessThan(
      names.length / 4,
    );
  });
}
