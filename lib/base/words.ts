const numbers = new Intl.NumberFormat("en");
const lists = new Intl.ListFormat("en-GB");

export const showNumber = (value: number): string => numbers.format(value);

/** "1 group", "1,200 groups" */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${showNumber(count)} ${count === 1 ? one : many}`;
}

export const countedPeople = (count: number): string => counted(count, "person", "people");

/** "a, b and c" */
export const listed = (words: string[]): string => lists.format(words);

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** Someone's own text inside a message: quoted, and cut short enough to leave the message readable. */
export function quoted(text: string): string {
  const visible = text.replace(/\p{Cc}/gu, "\ufffd");
  return `“${visible.length > 120 ? `${visible.slice(0, 117)}…` : visible}”`.toWellFormed();
}
