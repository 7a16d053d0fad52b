/** Leaves room for a number and an extension within the 255 bytes that disks allow. */
const MAX_STEM_BYTES = 200;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|com[\d¹²³]|lpt[\d¹²³]) *(\.|$)/i;

/** Names that macOS or Windows takes for the same file have the same key. */
export const nameKey = (name: string): string => name.normalize('NFC').toUpperCase().toLowerCase();

/** Any text as a file name, without extension, that is safe on every system. It may come out empty. */
export function safeStem(text: string): string {
  const characters = [
    ...text
      .slice(0, MAX_STEM_BYTES)
      .normalize('NFC')
      .replace(/[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069<>:"/\\|?*]/gu, '_'),
  ];
  while (new TextEncoder().encode(characters.join('')).length > MAX_STEM_BYTES) characters.pop();
  // A leading dot hides a file, a leading dash reads as an option, and Windows drops trailing dots and spaces.
  const stem = characters
    .join('')
    .replace(/^[.\s]+|[.\s]+$/g, '')
    .replace(/^-/, '_');
  return WINDOWS_DEVICE.test(stem) ? `_${stem}` : stem;
}

/** Hands out names that differ on every system. */
export class UniqueNames {
  readonly #taken = new Set<string>();
  readonly #counts = new Map<string, number>();

  /** `stem + extension` if that is free, or else with the next number between them. */
  take(stem: string, extension: string): string {
    const key = nameKey(stem + extension);
    for (let count = this.#counts.get(key) ?? 1; ; count++) {
      const name = count === 1 ? stem + extension : `${stem}-${count}${extension}`;
      if (this.#taken.has(nameKey(name))) continue;
      this.#taken.add(nameKey(name));
      this.#counts.set(key, count);
      return name;
    }
  }
}
