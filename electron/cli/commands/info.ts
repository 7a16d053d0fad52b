import type { Command } from 'commander';
import { EarmarkError } from '../../../shared/errors.ts';
import { CONTAINER_TABLE } from '../../../shared/formats/capabilities.ts';
import { counted } from '../../../shared/model/describe.ts';
import type { DocumentSummary } from '../../../shared/model/document.ts';
import { formatClock } from '../../../shared/model/position.ts';
import { textEncodingFlag } from '../flags.ts';
import type { RunContext } from '../run-context.ts';
import { complain, EXIT, print, printJson, printWarnings, table } from '../terminal.ts';

function infoJson(path: string, document: DocumentSummary): object {
  const { container, track, encodingName, decodable, metadata, warnings } = document;
  const { encoding, sampleRate, channels, bitsPerSample } = track.format;
  const { markers, loops, instrument, comments, tags, broadcast, channelMask } = metadata;
  const vendorChunks = document.vendorChunks.map(({ id, family, size }) => ({ id, family, size }));
  const audio = {
    format: container,
    encoding,
    encodingName,
    decodable,
    sampleRate,
    channels,
    bitsPerSample,
    frames: track.frames,
  };
  return { path, ...audio, markers, loops, instrument, comments, tags, broadcast, channelMask, vendorChunks, warnings };
}

function infoLines(
  path: string,
  { container, track, encodingName, decodable, metadata, vendorChunks }: DocumentSummary,
): string[] {
  const { sampleRate, channels } = track.format;
  const { instrument, broadcast, channelMask } = metadata;
  const rows = [
    [
      'format',
      `${CONTAINER_TABLE[container].name}, ${encodingName}${decodable ? '' : ', which Earmark cannot decode'}`,
    ],
    [
      'audio',
      `${sampleRate} Hz, ${counted(channels, 'channel')}${channelMask === null ? '' : ` (mask 0x${channelMask.toString(16)})`}`,
    ],
    [
      'length',
      `${counted(track.frames, 'frame')}${sampleRate > 0 ? `, ${formatClock(track.frames / sampleRate)}` : ''}`,
    ],
    ...Object.entries(metadata.tags),
    ...metadata.markers.map(({ id, position, length, name }) => [
      `marker ${id}`,
      `${position}${length > 0 ? `..${position + length}` : ''}  ${name}`,
    ]),
    ...metadata.loops.map(({ start, end, mode }) => ['loop', `${start}..${end}  ${mode}`]),
    ...metadata.comments.map(({ text, markerId }) => [
      markerId === null ? 'comment' : `comment on ${markerId}`,
      text.replace(/\s*\n\s*/g, ' / '),
    ]),
  ];
  if (instrument) {
    const { rootNote, detune, lowNote, highNote, lowVelocity, highVelocity, gain } = instrument;
    rows.push([
      'instrument',
      `root note ${rootNote}, ${detune} cents, keys ${lowNote}-${highNote}, velocities ${lowVelocity}-${highVelocity}, ${gain} dB`,
    ]);
  }
  if (broadcast) {
    const { originator, originationDate, originationTime, timeReference } = broadcast;
    rows.push([
      'broadcast',
      [originator, originationDate, originationTime, `time reference ${timeReference}`].filter(Boolean).join(', '),
    ]);
  }
  if (vendorChunks.length > 0) rows.push(['other chunks', vendorChunks.map(({ id }) => id).join(', ')]);
  return [path, ...table(rows).map((line) => `  ${line}`)];
}

export function addInfo(program: Command, run: RunContext): void {
  program
    .command('info')
    .description('show what files hold')
    .argument('<file...>')
    .option('--json', 'print one JSON object a file, each on one line')
    .addOption(textEncodingFlag())
    .action(async (paths: string[], { json, textEncoding }: { json?: boolean; textEncoding?: string }) => {
      const { describeFile } = await import('../../jobs/open.ts');
      for (const path of paths) {
        if (run.signal.aborted) return;
        try {
          const document = await describeFile({ path, textEncoding });
          if (json) printJson(infoJson(path, document));
          else print(infoLines(path, document));
          printWarnings(path, document.warnings);
        } catch (error) {
          if (EarmarkError.from(error).code === 'usage') throw error;
          complain(EarmarkError.from(error, path).message);
          run.status = EXIT.failed;
        }
      }
    });
}
