import { EarmarkError } from '../errors.ts';
import { CONTAINER_TABLE } from '../formats/capabilities.ts';
import type { EditList } from '../model/edit-list.ts';
import type { ExportOptions } from '../model/export.ts';
import { speakersAfter } from '../model/parts/channel-layout.ts';
import type { ExportInput } from './input.ts';
import type { LossReport } from './loss-report.ts';
import type { OutputFormat } from './output-format.ts';

/** The list, mixed by its speakers if the output has fewer. A plain mean and copies of mono are left to the recipe, which is quicker. */
export async function withOutputChannels(
  { metadata }: ExportInput,
  list: EditList,
  { container, format: { channels } }: OutputFormat,
  options: ExportOptions,
  report: LossReport,
): Promise<EditList> {
  const asked = options.channels ?? list.channels;
  const reason = asked === channels ? '' : `, as Earmark writes no more in ${CONTAINER_TABLE[container].name}`;
  if (channels < Math.max(asked, list.channels)) {
    const count = Math.max(asked, list.channels);
    report.add('changed', `${count} channels are mixed down to ${channels === 1 ? 'one' : 'stereo'}${reason}`, !reason);
  }
  if (channels === list.channels || list.channels === 1) return list;
  if (channels > 2) {
    const message = `its ${list.channels} channels can be mixed down to 1 or 2, but not made into ${channels}; pick some (--pick-channels)`;
    throw new EarmarkError('unsupported', message);
  }
  const speakers = speakersAfter(metadata, list.channelOrigins);
  if (channels === 1 && (!speakers || list.channels === 2)) return list;
  return (await import('../audio/edits/channels.ts')).remix(list, speakers, { channels });
}
