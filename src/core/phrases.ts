// Counts and lists as they stand in messages, whatever the machine's locale.

/** Rounded to a whole number, as in "4,656". */
export function formatCount(count: number): string {
  return String(Math.round(count))
    .replace(/\B(?=(\d{3})+$)/g, ",")
    .replace(/^-/, "−");
}

/** "1 event", "4,656 events". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatCount(count)} ${count === 1 ? singular : plural}`;
}

/** "a", "a and b", "a, b and c"; beyond `most` items, "a, b and 7 more". */
export function listed(items: readonly string[], conjunction: "and" | "or" = "and", most = Infinity): string {
  if (items.length > most) return `${items.slice(0, most).join(", ")} and ${items.length - most} more`;
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
