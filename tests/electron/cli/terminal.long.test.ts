import { mkdirSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { addMarkers, setTag } from '../../../electron/index.ts';
import { LIST_FORMATS } from '../../../shared/marker-lists/list-formats.ts';
import { edited } from '../../support/audio.ts';
import { cliPath, earmark } from '../../support/command.ts';
import { has, python } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';
import { data, fmt, wav } from '../../support/spec-bytes.ts';

const CODES = 'a\x1b]0;x\x07\x9b2Jb';
const onTerminal = (args) =>
  String(python('import pty, sys; pty.spawn(sys.argv[1:])', process.execPath, cliPath, ...args))
    // Our own line of progress.
    .replaceAll('\x1b[K', '');

describe.skipIf(process.platform === 'win32' || !has('python3'))('escape codes in a file and in its name', () => {
  let bytes;
  beforeAll(async () => {
    const named = (metadata) => addMarkers(setTag(metadata, 'title', CODES), [{ position: 5, name: CODES }]);
    bytes = await edited(wav(fmt(), data()), named);
  });
  function argsOf(command) {
    const at = scratch();
    const paths = { FOLDER: at('d'), FILE: at('d', `${CODES}.wav`), OUT: at('out.au'), BAD: `--${CODES}` };
    mkdirSync(at('d'));
    writeFileSync(paths.FILE, bytes);
    return command.split(' ').map((word) => paths[word] ?? word);
  }

  test.each([
    ...LIST_FORMATS.map((format) => `markers list FILE --as ${format}`),
    ...['table list FOLDER', 'info FILE', 'convert FILE OUT', 'batch FOLDER OUT --to au --dry-run'].flatMap(
      (command) => [command, `${command} --json`],
    ),
    ...['markers list FILE', 'markers list FOLDER', 'analyze FILE', 'loops check FILE', 'checksum verify FILE'],
    ...['split FILE OUT', 'table rename FOLDER {title}', 'info FILE BAD'],
  ])('are shown as text on a terminal by %s', (command) => {
    const shown = onTerminal(argsOf(command));
    expect(shown).toMatch(/2Jb/);
    expect(shown).not.toMatch(/[^\P{Cc}\t\r\n]/u);
  });

  test('do not reach a terminal inside audio', () => {
    expect(onTerminal(argsOf('convert FILE - --to au'))).toMatch(/^earmark: audio is not written to a terminal/);
  });

  test.each(['table list FOLDER', 'markers list FILE --as csv'])('reach a pipe exactly from %s', (command) => {
    expect(earmark(argsOf(command)).out).toContain(`,${CODES},`);
  });
});
