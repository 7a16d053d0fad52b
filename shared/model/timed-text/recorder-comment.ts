// An AudioMoth states when it began in a comment: `Recorded at 22:00:00 01/05/2024 (UTC+1) by AudioMoth ...`.
const RECORDED_AT = /^Recorded at (\d\d:\d\d:\d\d)(\.\d{3})? (\d\d)\/(\d\d)\/(\d{4})(?= \(UTC)/;

/** The comment of a recording that starts `seconds` later, and by how many seconds the field then falls short of that. */
export function laterComment(text: string, seconds: number): { text: string; shortfall: number } {
  const [whole, clock, fraction = '', day, month, year] = RECORDED_AT.exec(text) ?? [];
  const date = new Date(Date.parse(`${year}-${month}-${day}T${clock}${fraction}Z`) + Math.round(1000 * seconds));
  if (!whole || Number.isNaN(date.getTime())) return { text, shortfall: 0 };
  const iso = date.toISOString();
  const stated = `${iso.slice(11, 19 + fraction.length)} ${iso.slice(0, 10).split('-').reverse().join('/')}`;
  return {
    text: text.replace(whole, `Recorded at ${stated}`),
    shortfall: fraction ? 0 : date.getUTCMilliseconds() / 1000,
  };
}
