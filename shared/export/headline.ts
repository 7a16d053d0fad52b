// The one line of a report that matters most.
import { counted } from '../model/describe.ts';
import type { Loss } from '../model/export.ts';

const MAX_NAMED = 3;
const ABOUT_THE_LEVEL = /\b(loudness is|level|clipped|peak)\b/;
/** A line of carrier/describe.ts about one item, or a count of them. */
const UNSEEN_ITEMS = /^(the lengths? of )?(?:the (?:\w+ (?=loop))?|(\d+) )(marker|region|comment|loop)s?\b/;

/** What the carried lines name, with the items of a sort counted. Comments' times are too slight to head a report. */
function unseenThings(carried: readonly Loss[]): string[] {
  const counts = new Map<string, number>();
  const others: string[] = [];
  for (const { message } of carried) {
    const what = message.replace(/^only Earmark will see /, '');
    if (what.startsWith('the time')) continue;
    const [whole, ofLength, count = 1, noun] = UNSEEN_ITEMS.exec(what) ?? [];
    const sort = ofLength ? "region's end" : noun;
    if (whole) counts.set(sort, (counts.get(sort) ?? 0) + Number(count));
    else others.push(what.replace(/ \(.*\)/, ''));
  }
  const named = ([sort, count]: [string, number]): string =>
    count === 1 && sort === 'loop' ? 'the loop' : counted(count, count > 1 ? sort.replace("'s", '') : sort);
  return [...[...counts].map(named), ...new Set(others)];
}

function listed(things: readonly string[]): string {
  const named = things.length > MAX_NAMED ? [...things.slice(0, MAX_NAMED), 'more'] : things;
  return named.length > 1 ? `${named.slice(0, -1).join(', ')} and ${named.at(-1)}` : named[0];
}

/**
 * A level that is not the wanted one, or else what is dropped, what other programs will not see, or another change.
 * `unasked` are the losses that the options did not call for. Undefined if there is nothing to warn of.
 */
export function headlineOf(losses: readonly Loss[], unasked: readonly Loss[]): string | undefined {
  const [dropped, changed] = ['dropped', 'changed'].map((kind) => unasked.filter((loss) => loss.kind === kind));
  const level = changed.find(({ message }) => ABOUT_THE_LEVEL.test(message.replace(/".*"/s, '')));
  if (level) return level.message;
  if (dropped.length > 0) return dropped.length > 1 ? `${dropped.length} items will be lost` : dropped[0].message;
  const unseen = unseenThings(losses.filter(({ kind }) => kind === 'carried'));
  return unseen.length > 0 ? `other programs will not see ${listed(unseen)}` : changed.at(0)?.message;
}
