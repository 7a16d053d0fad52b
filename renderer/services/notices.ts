import { shallowRef } from 'vue';
import { EarmarkError, withoutFlags } from '../../shared/errors.ts';

const STATUS_MS = 6000;
const MAX_NOTICES = 4;

interface Notice {
  tone: 'error' | 'warning' | 'info';
  text: string;
  /** The document that could not be saved. The notice goes once it is. */
  unsaved?: number;
}

/** These stay until they are dismissed. */
export const notices = shallowRef<Notice[]>([]);
/** A passing line in the status bar. */
export const status = shallowRef('');
let statusTimer: ReturnType<typeof setTimeout> | undefined;

export function say(text: string): void {
  status.value = text;
  clearTimeout(statusTimer);
  statusTimer = setTimeout(() => (status.value = ''), STATUS_MS);
}

export function notify({ text, ...rest }: Notice): void {
  const notice = { ...rest, text: withoutFlags(text) };
  notices.value = [...notices.value.filter(({ text }) => text !== notice.text), notice].slice(-MAX_NOTICES);
}

export function dismiss(notice: Notice): void {
  notices.value = notices.value.filter((other) => other !== notice);
}

export const isCancellation = (error: unknown): boolean => error instanceof EarmarkError && error.code === 'cancelled';

/** An error's message as a sentence. One that starts with a path keeps its letter case. */
export function explain(error: unknown): string {
  const { file, message: withFlags } = EarmarkError.from(error);
  const message = withoutFlags(withFlags);
  return (file ? message : message.charAt(0).toUpperCase() + message.slice(1)).replace(/\.?$/, '.');
}

export function reportProblem(error: unknown): void {
  if (isCancellation(error)) say('Cancelled');
  else notify({ tone: 'error', text: explain(error) });
}
