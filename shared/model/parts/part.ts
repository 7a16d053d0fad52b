import * as z from 'zod/mini';
import type { AudioChange } from '../audio-change.ts';
import type { AudioFormat } from '../audio.ts';
import type { Loss } from '../loss.ts';
import type { Metadata } from './values.ts';

/** What a part knows while it follows a change of the audio. */
export interface Following {
  change: AudioChange;
  before: Metadata;
  /** The parts above this one in the table have already followed. */
  after: Metadata;
  /** The markers that an AIFF's loops point at. */
  loopMarkerIds: readonly number[];
  /** `asked` says that the change itself calls for the loss. The empty list lets a `flatMap` drop its item. */
  lose(kind: Loss['kind'], message: string, asked?: boolean): [];
}

/** Something that only the carrier holds, in words. */
export interface CarriedItem {
  what: string;
  /** Whether other programs see an altered version of it, rather than none. */
  altered: boolean;
}

/** One key of `Metadata`. */
export interface MetadataPart<Value> {
  /** A function, so that a command starts without building any schema. */
  schema(): z.ZodMiniType<Value>;
  /** Its value in a file that says nothing of it. */
  default(): Value;
  /** Rows of a label and a text, as `earmark info` prints them. */
  fields(value: Value, metadata: Metadata, format: AudioFormat): [label: string, text: string][];
  /** Its keys in `earmark info --json`, if not its name with its value. */
  json?(value: Value, metadata: Metadata, format: AudioFormat): object;
  /** Its value after a change of the audio. */
  retime(value: Value, following: Following): Value;
  /** Makes the carrier store the part whole where a container cannot, and says what other programs then miss. */
  carried?(value: Value, standard: Value): CarriedItem[];
}

/** Builds a schema when it is first needed. */
export function once<Schema>(build: () => Schema): () => Schema {
  let schema: Schema | undefined;
  return () => (schema ??= build());
}

export const count = once(() => z.int().check(z.minimum(0)));
export const between = (lowest: number, highest: number): z.ZodMiniInt =>
  z.int().check(z.minimum(lowest), z.maximum(highest));
export const signed16 = (): z.ZodMiniInt => between(-32768, 32767);
