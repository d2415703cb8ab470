export const DAY_MS = 86_400_000;

/** A date literal, with its parts captured: ISO 8601, or with a space for the T. */
export const DATE_PATTERN =
  /(\d{4})-(\d\d?)-(\d\d?)(?!\d)(?:[T ](\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?(?:([+-])(\d\d):(\d\d))?)?Z?/;

const WHOLE_DATE = new RegExp(`^${DATE_PATTERN.source}$`);

/** Milliseconds since 1970 (UTC unless the text has an offset); undefined unless the text is a date that exists. */
export function parseDate(text: string): number | undefined {
  const match = WHOLE_DATE.exec(text.trim());
  if (!match) return undefined;
  const parts = match.slice(1).map((part) => Number(part ?? 0));
  const [year, month, day, hours, minutes, seconds, , offsetHours, offsetMinutes] = parts;
  // Date.UTC would take the years 0 to 99 for 1900 to 1999.
  const midnight = new Date(0);
  midnight.setUTCFullYear(year, month - 1, day);
  if (midnight.getUTCMonth() !== month - 1 || midnight.getUTCDate() !== day) return undefined;
  if (hours > 23 || minutes > 59 || seconds >= 60 || offsetHours > 23 || offsetMinutes > 59) return undefined;
  const offset = (match[7] === "-" ? -1 : 1) * (offsetHours * 60 + offsetMinutes);
  return midnight.getTime() + (hours * 60 + minutes - offset) * 60_000 + seconds * 1000;
}

/** The shortest literal for an instant, to the millisecond. */
export function formatDate(milliseconds: number): string {
  return new Date(Math.round(milliseconds)).toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, "");
}
