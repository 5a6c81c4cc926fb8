// Acorn's two date bytes. The year's top three bits, above the day, are the extension that reaches past 1996.

export interface CalendarDate {
  year: number;
  /** From 1. */
  month: number;
  day: number;
}

export const FIRST_YEAR = 1981;
export const LAST_YEAR = FIRST_YEAR + 127;

/** A year out of range becomes the nearest that fits. */
export function packDate({ year, month, day }: CalendarDate): number {
  const years = Math.min(Math.max(year, FIRST_YEAR), LAST_YEAR) - FIRST_YEAR;
  return day | ((years >> 4) << 5) | (month << 8) | ((years & 0x0f) << 12);
}

export function unpackDate(date: number): CalendarDate {
  return { year: FIRST_YEAR + (((date >> 5) & 0x07) << 4) + (date >> 12), month: (date >> 8) & 0x0f, day: date & 0x1f };
}

/** The local date at a moment given in milliseconds since 1970. */
export function dateAt(timeMs: number): number {
  const time = new Date(timeMs);
  return packDate({ year: time.getFullYear(), month: time.getMonth() + 1, day: time.getDate() });
}
