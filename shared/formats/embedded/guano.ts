// GUANO's chunk: lines `Key: value` in UTF-8. An edit changes only its own line.
import { latin1, latin1Bytes } from '../../io/bytes.ts';
import { GUANO_VERSION, guanoField, guanoName, normalizeGuano, outdatedFields } from '../../model/parts/guano.ts';
import type { Guano } from '../../model/parts/values.ts';
import { decodeUtf8OrWindows, utf8Bytes } from '../../text/decode.ts';
import { expect, type EmbeddedKind } from './kind.ts';

export const EMPTY_GUANO = latin1Bytes(`${GUANO_VERSION}: 1.0\n`);

/** All up to the value, the value, and the line's end. The text has a character for each byte. */
const LINE = /^([^:\r\n\0]+:[ \t]*)([^\r\n\0]*)(\r?\n?)/gm;

const decoded = (bytes: string): string => decodeUtf8OrWindows(latin1Bytes(bytes)).trim();
const encoded = (text: string): string => latin1(utf8Bytes(text.replace(/\r\n|[\r\n]/g, '\\n')));
const nameOf = (front: string): string => guanoName(decoded(front.slice(0, front.indexOf(':'))));

/** Of two lines with one name, the first counts. */
function fieldsOf(text: string): Guano {
  const fields = new Map<string, string>();
  for (const [, front, value] of text.matchAll(LINE)) {
    const name = nameOf(front);
    if (name !== '' && !fields.has(name))
      fields.set(name, name === 'Note' ? decoded(value).replaceAll('\\n', '\n') : decoded(value));
  }
  return Object.fromEntries(fields);
}

/** Null removes a field's line. New lines go before the padding that recorders leave. */
function withFields(text: string, values: ReadonlyMap<string, string | null>): string {
  const added = new Map(values);
  const edited = text.replace(LINE, (line, front: string, _value: string, end: string) => {
    const name = nameOf(front);
    const value = values.get(name);
    added.delete(name);
    return value === undefined ? line : value === null ? '' : front + encoded(value) + end;
  });
  const lines = [...added].flatMap(([name, value]) => (value ? `\n${encoded(name)}: ${encoded(value)}` : []));
  let end = edited.length;
  while (end > 0 && ' \t\r\n\0'.includes(edited[end - 1])) end--;
  return edited.slice(0, end) + lines.join('') + edited.slice(end);
}

export const guano: EmbeddedKind = {
  ids: ['guan'],
  read(body) {
    const text = latin1(body);
    return { guano: text.includes(GUANO_VERSION) ? normalizeGuano(fieldsOf(text)) : null };
  },
  update(body, { change, unedited, metadata, lose }) {
    const original = latin1(body);
    expect(original.includes(GUANO_VERSION), 'it states no GUANO version');
    const values = new Map<string, string | null>(Object.entries(outdatedFields(fieldsOf(original), change)));
    if (values.get('Timestamp') === '')
      lose('dropped', "GUANO's time stamp cannot be read, so it cannot follow the audio and is cleared");
    for (const name of Object.keys({ ...unedited.guano, ...metadata.guano })) {
      const value = guanoField(metadata.guano, name);
      if (value !== guanoField(unedited.guano, name)) values.set(name, value || null);
    }
    const text = withFields(original, values);
    return text === original ? body : latin1Bytes(text.length % 2 === 0 ? text : `${text}\n`);
  },
};
